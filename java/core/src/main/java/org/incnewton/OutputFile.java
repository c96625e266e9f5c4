package org.incnewton;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import org.incnewton.internal.AtomicFile;

/**
 * A file of results, written as models and checkpoints are: whatever goes wrong, it holds the old
 * contents or the new.
 */
public final class OutputFile {
  /** Writes a file's text, and leaves {@code out} open. */
  public interface Text {
    void writeTo(Writer out) throws IOException;
  }

  private final Path file;

  private OutputFile(Path file) {
    this.file = file;
  }

  /**
   * Checks the place now, so that no work is spent on a result that cannot be kept.
   *
   * @throws InvalidInputException if it cannot be written
   */
  public static OutputFile at(Path file) {
    AtomicFile.requireWritable(file);
    return new OutputFile(file);
  }

  /**
   * Replaces the file with UTF-8 text, once all of that is written.
   *
   * @throws IOException if it cannot be written, in which case an existing file stays as it was
   */
  public void write(Text text) throws IOException {
    AtomicFile.writeText(file, text::writeTo);
  }
}
