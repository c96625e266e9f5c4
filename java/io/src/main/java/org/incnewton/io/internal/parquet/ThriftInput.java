package org.incnewton.io.internal.parquet;

import java.io.IOException;
import shaded.parquet.org.apache.thrift.TBase;
import shaded.parquet.org.apache.thrift.TConfiguration;
import shaded.parquet.org.apache.thrift.TException;
import shaded.parquet.org.apache.thrift.protocol.TCompactProtocol;
import shaded.parquet.org.apache.thrift.transport.TTransport;
import shaded.parquet.org.apache.thrift.transport.TTransportException;

/**
 * Feeds a range of a file to the parser of Parquet's metadata. Unlike the library's own transport
 * it needs no logger, and it lets no damaged length ask for more than the range holds.
 */
final class ThriftInput extends TTransport {
  private static final int AT_A_TIME = 1 << 10;

  private final ParquetPart file;
  private final long end;
  private final byte[] buffer = new byte[AT_A_TIME];
  private int next;
  private int filled;
  private long position;

  private ThriftInput(ParquetPart file, long from, long end) {
    this.file = file;
    this.end = end;
    position = from;
  }

  /** Fills a structure from the file, and returns where it ends. */
  static long read(TBase<?, ?> structure, ParquetPart file, long from, long end)
      throws IOException {
    ThriftInput input = new ThriftInput(file, from, end);
    try {
      structure.read(new TCompactProtocol(input, end - from, end - from));
    } catch (TException | StackOverflowError damaged) {
      throw new IOException(damaged);
    }
    return input.position;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws TTransportException {
    if (next == filled) {
      checkReadBytesAvailable(1);
      next = 0;
      filled = (int) Math.min(AT_A_TIME, end - position);
      try {
        file.read(position, buffer, filled);
      } catch (IOException failure) {
        throw new TTransportException(failure);
      }
    }
    int count = Math.min(length, filled - next);
    System.arraycopy(buffer, next, bytes, offset, count);
    next += count;
    position += count;
    return count;
  }

  @Override
  public void checkReadBytesAvailable(long count) throws TTransportException {
    if (count > end - position) {
      throw new TTransportException(TTransportException.END_OF_FILE);
    }
  }

  @Override
  public TConfiguration getConfiguration() {
    return TConfiguration.DEFAULT;
  }

  @Override
  public boolean isOpen() {
    return true;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void updateKnownMessageSize(long size) {}

  @Override
  public void open() {}

  @Override
  public void close() {}
}
