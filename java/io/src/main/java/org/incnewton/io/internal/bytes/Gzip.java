package org.incnewton.io.internal.bytes;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.incnewton.io.internal.Origin;

/** Unpacks a gzipped file, and names that file if it is damaged. */
final class Gzip extends GZIPInputStream {
  private static final String DAMAGED = "the gzip data is damaged or cut short";

  private final Origin origin;

  private Gzip(InputStream in, Origin origin) throws IOException {
    super(in, 1 << 16);
    this.origin = origin;
  }

  static InputStream open(InputStream in, Origin origin) throws IOException {
    try {
      return new Gzip(in, origin);
    } catch (ZipException | EOFException damaged) {
      throw origin.error(DAMAGED);
    }
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    try {
      return super.read(bytes, offset, length);
    } catch (ZipException | EOFException damaged) {
      throw origin.error(DAMAGED);
    }
  }
}
