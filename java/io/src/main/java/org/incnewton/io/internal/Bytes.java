package org.incnewton.io.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;

/** A file's bytes, unpacked if gzipped, with a look ahead at how they begin. */
final class Bytes extends PushbackInputStream {
  private static final int LOOK_AHEAD = 64;
  private static final String GZIP_MAGIC = "\u001f\u008b";
  private static final String NPY_MAGIC = "\u0093NUMPY";
  private static final Map<String, String> UNSUPPORTED =
      Map.of(
          "PK\u0003\u0004", "a ZIP archive, an .xlsx workbook or an .npz file",
          "\u00d0\u00cf\u0011\u00e0", "an .xls workbook",
          "PAR1\u0015", "a Parquet file",
          "\u0089HDF", "an HDF5 file",
          "BZh91AY", "compressed with bzip2",
          "\u00fd7zXZ", "compressed with xz",
          "(\u00b5/\u00fd", "compressed with zstd");

  private Bytes(InputStream in) {
    super(in, LOOK_AHEAD);
  }

  static Bytes open(InputStream in, Origin origin) throws IOException {
    Bytes bytes = new Bytes(in);
    if (bytes.beginning().startsWith(GZIP_MAGIC)) {
      bytes = new Bytes(Gzip.open(bytes, origin));
    }
    String beginning = bytes.beginning();
    for (Map.Entry<String, String> kind : UNSUPPORTED.entrySet()) {
      if (beginning.startsWith(kind.getKey())) {
        throw origin.error(
            "this is " + kind.getValue() + "; give CSV, LIBSVM text or .npy, plain or gzipped");
      }
    }
    return bytes;
  }

  boolean isNpy() throws IOException {
    return beginning().startsWith(NPY_MAGIC);
  }

  /** The next few bytes, one character each, left unread. */
  String beginning() throws IOException {
    byte[] first = readNBytes(LOOK_AHEAD);
    unread(first);
    return new String(first, StandardCharsets.ISO_8859_1);
  }

  /**
   * Waits for a byte. Java's gzip reader asks this between the members of a concatenated file, and
   * would take the 0 from a slow pipe for the end of the data.
   */
  @Override
  public int available() throws IOException {
    int next = read();
    if (next < 0) {
      return 0;
    }
    unread(next);
    return 1;
  }
}
