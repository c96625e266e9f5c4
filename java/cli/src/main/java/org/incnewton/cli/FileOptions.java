package org.incnewton.cli;

import java.nio.file.Path;
import org.incnewton.internal.Nullable;
import org.incnewton.io.DataReader;
import picocli.CommandLine.Option;

/** {@link TextOptions} for a command that also reads NumPy matrices. */
final class FileOptions extends TextOptions {
  @Option(names = "--labels", paramLabel = "FILE.npy", description = "The labels of a .npy matrix.")
  @Nullable
  Path labels;

  @Override
  DataReader reader(Terminal terminal) {
    DataReader reader = super.reader(terminal);
    return labels == null ? reader : reader.withLabels(labels);
  }
}
