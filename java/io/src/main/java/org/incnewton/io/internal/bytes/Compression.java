package org.incnewton.io.internal.bytes;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.incnewton.io.internal.Origin;
import org.tukaani.xz.MemoryLimitException;
import org.tukaani.xz.XZInputStream;

/** Undoes gzip, bzip2, xz and zstd. A file may be several such streams, one after another. */
final class Compression {
  private static final int BUFFER_BYTES = 1 << 16;

  private Compression() {}

  static InputStream open(Signature kind, InputStream packed, Origin origin) throws IOException {
    InputStream in = new BufferedInputStream(packed, BUFFER_BYTES);
    return switch (kind) {
      case GZIP -> new GzipMembers(in);
      case BZIP2 -> new BZip2CompressorInputStream(in, true);
      case XZ -> new BoundedXz(in, origin);
      case ZSTD -> ZstdFrames.open(in, origin);
      default -> throw new IllegalArgumentException(kind + " is no compression");
    };
  }

  /** Java's own reader takes a damaged later member for the end of the file. */
  private static final class GzipMembers extends FilterInputStream {
    private final InputStream packed;

    GzipMembers(InputStream packed) throws IOException {
      super(new GzipCompressorInputStream(packed));
      this.packed = packed;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int read = in.read(bytes, offset, length);
      while (read < 0 && skipPadding()) {
        in = new GzipCompressorInputStream(packed);
        read = in.read(bytes, offset, length);
      }
      return read;
    }

    /** Tapes and some archivers pad with zeros. Says whether anything else follows. */
    private boolean skipPadding() throws IOException {
      int next;
      do {
        packed.mark(1);
        next = packed.read();
      } while (next == 0);
      packed.reset();
      return next > 0;
    }
  }

  /** A header may ask for a dictionary of gigabytes. */
  private static final class BoundedXz extends FilterInputStream {
    private final Origin origin;

    BoundedXz(InputStream packed, Origin origin) throws IOException {
      super(
          new XZInputStream(
              packed,
              (int) Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 2 >> 10)));
      this.origin = origin;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      try {
        return in.read(bytes, offset, length);
      } catch (MemoryLimitException large) {
        throw origin.error(
            "unpacking it takes "
                + (large.getMemoryNeeded() >> 10)
                + " MB, more than the limit of half the heap; allow more with -Xmx in JAVA_OPTS");
      }
    }
  }
}
