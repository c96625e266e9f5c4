package org.incnewton.io.internal.bytes;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Origin;

/** A file's bytes, unpacked if gzipped, with a look ahead at how they begin. */
public final class Bytes extends PushbackInputStream {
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

  public static Bytes open(InputStream in, Origin origin) throws IOException {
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

  public boolean isNpy() throws IOException {
    return beginning().startsWith(NPY_MAGIC);
  }

  /** The next few bytes, one character each, left unread. */
  public String beginning() throws IOException {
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

  /** Opens a file that the user named; a wrong name is bad input like any other. */
  public static InputStream open(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new InvalidInputException(file + ": this is a folder, not a file");
    }
    try {
      return Files.newInputStream(file);
    } catch (NoSuchFileException absent) {
      throw new InvalidInputException(file + ": no such file");
    } catch (AccessDeniedException denied) {
      throw new InvalidInputException(file + ": no permission to read it");
    } catch (FileSystemException unusable) {
      throw new InvalidInputException(file + ": " + unusable.getReason());
    }
  }
}
