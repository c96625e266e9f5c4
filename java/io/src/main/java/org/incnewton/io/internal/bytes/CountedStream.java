package org.incnewton.io.internal.bytes;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongConsumer;

/** Counts the bytes that are read, and tells of each reading. It does not close what it wraps. */
final class CountedStream extends InputStream {
  private final InputStream in;
  private final LongConsumer progress;
  private long count;
  private boolean failed;

  CountedStream(InputStream in, LongConsumer progress) {
    this.in = in;
    this.progress = progress;
  }

  long count() {
    return count;
  }

  /** Whether reading itself went wrong, as against what was read. */
  boolean failed() {
    return failed;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    failed = true;
    int read = in.read(bytes, offset, length);
    count += Math.max(read, 0);
    progress.accept(count);
    failed = false;
    return read;
  }
}
