package org.incnewton.cli.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.incnewton.InvalidInputException;
import org.incnewton.OutputFile;
import org.jspecify.annotations.Nullable;

/** Checks where results are to go, before any time is spent on them. */
public final class OutputFiles {
  private static final Path STANDARD_INPUT = Path.of("/dev/stdin");

  private OutputFiles() {}

  /** Refuses an output that cannot be written, or that would replace one of the other files. */
  public static void check(String option, @Nullable Path output, @Nullable Path... others)
      throws IOException {
    if (output == null) {
      return;
    }
    if (output.toString().equals("-")) {
      throw new InvalidInputException(option + " takes the name of a file, not -");
    }
    OutputFile.at(output);
    for (Path other : others) {
      boolean redirected = String.valueOf(other).equals("-");
      if (other != null && isSameFile(output, redirected ? STANDARD_INPUT : other)) {
        Object name = redirected ? "the file on standard input" : other;
        throw new InvalidInputException(
            option + " would overwrite " + name + "; choose another name");
      }
    }
  }

  /** Whether two names are of one regular file, or would be once it exists. */
  public static boolean isSameFile(Path first, Path second) throws IOException {
    if (Files.exists(first) && Files.exists(second)) {
      return Files.isRegularFile(first) && Files.isSameFile(first, second);
    }
    return first.toAbsolutePath().normalize().equals(second.toAbsolutePath().normalize());
  }
}
