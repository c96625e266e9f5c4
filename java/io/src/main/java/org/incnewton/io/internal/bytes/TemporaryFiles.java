package org.incnewton.io.internal.bytes;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Makes files in the folder that TMPDIR names, or else in Java's temporary folder. */
public final class TemporaryFiles {
  private TemporaryFiles() {}

  public static Path folder() {
    String chosen = System.getenv("TMPDIR");
    return Path.of(
        chosen == null || chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen);
  }

  public static Path create(String suffix) throws IOException {
    try {
      return Files.createTempFile(folder(), "incnewton-", suffix);
    } catch (IOException failure) {
      throw unusable(failure);
    }
  }

  /** Restates a failure to make or write such a file. */
  public static IOException unusable(IOException failure) {
    String reason =
        failure instanceof FileSystemException ? "no file can be made there" : failure.getMessage();
    return new IOException(
        "the temporary cache in " + folder() + ": " + reason + "; TMPDIR chooses another folder",
        failure);
  }
}
