package org.incnewton.cli.files;

import java.nio.file.Path;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.io.DataReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@link TextOptions} for a command that also reads matrices. */
public final class FileOptions extends TextOptions {
  @Option(
      names = "--labels",
      paramLabel = "FILE.npy",
      description = "The labels of a .npy, .npz or .safetensors matrix.")
  @Nullable
  public Path labels;

  @Override
  public DataReader reader(Terminal terminal) {
    return reader(terminal, labels);
  }

  /** For a file that was saved in the same way, but has other labels. */
  public DataReader reader(Terminal terminal, @Nullable Path itsLabels) {
    DataReader reader = super.reader(terminal);
    return itsLabels == null ? reader : reader.withLabels(itsLabels);
  }
}
