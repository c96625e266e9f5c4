package org.incnewton.io.internal.bytes;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.incnewton.io.internal.Origin;

/** Undoes zstd. The library's own stream takes a later frame that is cut short for the end. */
final class ZstdFrames extends InputStream {
  private static final int BUFFER_BYTES = 1 << 17;

  private final InputStream in;
  private final Origin origin;
  private final ZstdDecompressCtx context = new ZstdDecompressCtx();
  private final byte[] incoming = new byte[BUFFER_BYTES];
  private final ByteBuffer packed = ByteBuffer.allocateDirect(BUFFER_BYTES).limit(0);
  private final ByteBuffer unpacked = ByteBuffer.allocateDirect(BUFFER_BYTES).limit(0);
  private boolean betweenFrames = true;

  private ZstdFrames(InputStream in, Origin origin) {
    this.in = in;
    this.origin = origin;
  }

  static InputStream open(InputStream in, Origin origin) {
    return new ZstdFrames(in, origin);
  }

  @Override
  public int read() throws IOException {
    return fill() ? unpacked.get() & 0xff : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (!fill()) {
      return -1;
    }
    int count = Math.min(length, unpacked.remaining());
    unpacked.get(bytes, offset, count);
    return count;
  }

  private boolean fill() throws IOException {
    while (!unpacked.hasRemaining()) {
      if (!packed.hasRemaining()) {
        packed.clear().put(incoming, 0, Math.max(0, in.read(incoming))).flip();
      }
      boolean ended = !packed.hasRemaining();
      if (ended && betweenFrames) {
        return false;
      }
      decompress();
      if (ended && !betweenFrames && !unpacked.hasRemaining()) {
        throw new EOFException();
      }
    }
    return true;
  }

  private void decompress() {
    try {
      betweenFrames = context.decompressDirectByteBufferStream(unpacked.clear(), packed);
      unpacked.flip();
    } catch (ZstdException failure) {
      if (Math.abs(failure.getErrorCode()) == Zstd.errFrameParameterWindowTooLarge()) {
        throw origin.error(
            "its zstd window is above the limit of 128 MB; unpack it first", failure);
      }
      throw failure;
    }
  }

  @Override
  public void close() {
    context.close();
  }
}
