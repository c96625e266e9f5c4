package org.incnewton.cli.files;

import java.nio.file.Path;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.io.DataFormat;
import org.incnewton.io.DataReader;
import org.incnewton.io.Encoding;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The offsets of a matrix's rows, for a saved model. A table has them in a column. */
public final class OffsetOption {
  @Option(
      names = "--offset",
      paramLabel = "FILE",
      description = "The offsets of a matrix, if the model was fitted with offsets.")
  public @Nullable Path file;

  public DataReader applyTo(DataReader reader) {
    return file == null ? reader : reader.withOffset(file.toString());
  }

  public void check(Encoding encoding) {
    Usage.require(
        file == null || encoding.format() == DataFormat.NPY,
        "--offset is for a matrix; a table's offsets come from the column that the model names");
  }
}
