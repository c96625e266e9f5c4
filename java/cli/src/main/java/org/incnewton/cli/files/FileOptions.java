package org.incnewton.cli.files;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.incnewton.InvalidInputException;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.io.DataFormat;
import org.incnewton.io.DataReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a data file was saved, for when its content does not show it. */
public final class FileOptions {
  enum Missing {
    ERROR,
    DROP
  }

  enum Decimal {
    POINT,
    COMMA
  }

  @Option(
      names = "--missing",
      paramLabel = "error|drop",
      description = "What becomes of a row that lacks a value. Default: error.")
  Missing missing = Missing.ERROR;

  @Option(
      names = "--missing-values",
      paramLabel = "A,B",
      description = "The texts that mean no value. Default: NA, NaN, ?, null and the like.")
  @Nullable String missingValues;

  @Option(
      names = "--format",
      paramLabel = "table|libsvm|npy",
      description = "The kind of file. Default: recognised.")
  @Nullable DataFormat format;

  @Option(
      names = "--separator",
      paramLabel = "CHAR",
      description = "A character, tab or space. Default: recognised.")
  @Nullable String separator;

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "The decimal mark. Default: recognised.")
  @Nullable Decimal decimal;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as Shift_JIS. Default: UTF-8, UTF-16 or Windows-1252.")
  @Nullable
  public String encoding;

  @Option(names = "--header", description = "The first row names the columns.")
  boolean header;

  @Option(names = "--no-header", description = "The first row is data.")
  boolean noHeader;

  @Option(names = "--skip", paramLabel = "LINES", description = "Title lines above the table.")
  @Nullable Integer skip;

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      description = "The sheet of an .xlsx workbook. Default: the first with a table.")
  @Nullable String sheet;

  @Option(
      names = "--labels",
      paramLabel = "FILE.npy",
      description =
          "The labels of a matrix: an array, or text with one to a line. Several columns are many targets.")
  @Nullable
  public Path labels;

  /** A reader with these options, whose notes go to the terminal. */
  public DataReader reader(Terminal terminal) {
    return reader(terminal, labels);
  }

  /** For a file that was saved in the same way, but has other labels. */
  public DataReader reader(Terminal terminal, @Nullable Path itsLabels) {
    if (header && noHeader) {
      throw new InvalidInputException("give --header or --no-header, not both");
    }
    DataReader reader =
        DataReader.create()
            .withNotes(terminal::note)
            .withWarnings(terminal::warn)
            .withMissingDropped(missing == Missing.DROP);
    if (missingValues != null) {
      reader = reader.withMissingValues(List.of(missingValues.split(",")));
    }
    if (decimal != null) {
      reader = reader.withDecimalMark(decimal == Decimal.POINT ? '.' : ',');
    }
    reader = itsLabels == null ? reader : reader.withLabels(itsLabels);
    reader = sheet == null ? reader : reader.withSheet(sheet);
    reader = format == null ? reader : reader.withFormat(format);
    reader = separator == null ? reader : reader.withSeparator(character(separator));
    reader = encoding == null ? reader : reader.withCharset(charset(encoding));
    reader = header || noHeader ? reader.withHeader(header) : reader;
    return skip == null ? reader : reader.withSkippedLines(skip);
  }

  private static char character(String separator) {
    String spelled =
        switch (separator) {
          case "tab", "\\t" -> "\t";
          case "space" -> " ";
          default -> separator;
        };
    if (spelled.length() != 1) {
      throw new InvalidInputException("--separator takes one character, tab or space");
    }
    return spelled.charAt(0);
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      throw new InvalidInputException("--encoding: Java knows no encoding named " + name);
    }
  }
}
