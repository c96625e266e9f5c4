package org.incnewton.io.internal.numpy;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.bytes.Signature;
import org.incnewton.io.internal.bytes.Source;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.NumberParser;

/** A file with a number or a text for each row of a matrix: an array, or lines of text. */
abstract class RowValues implements Closeable {
  final Origin origin;
  final NumberParser parser;

  private RowValues(Origin origin, ReadOptions options) {
    this.origin = origin;
    parser =
        new NumberParser(
            Objects.requireNonNullElse(options.decimalMark, '.'), options.decimalMark != null);
  }

  /**
   * Opens the values for a matrix that has {@code rows} rows.
   *
   * @param events whether each row has two numbers, a time and an event
   * @param noun what a value is, for the error if their count is wrong
   */
  static RowValues open(Path file, long rows, boolean events, String noun, ReadOptions options)
      throws IOException {
    Origin origin = new Origin(file.toString(), options.notes);
    Content content = Content.openLabels(Source.of(file), origin);
    try {
      if (content.signature() == Signature.TEXT && !events) {
        List<String> lines = LineList.read(content, rows, noun, options, origin);
        content.close();
        return new Lines(lines, origin, options);
      }
      NpyArray array = NpyArray.of(content, true, origin);
      if (array.columns != (events ? 2 : 1) || array.rows != rows) {
        throw origin.error(
            "the matrix needs "
                + Wording.count(rows, noun)
                + (events ? " in two columns, of times and events" : " in one column")
                + ", but this array is "
                + array.rows
                + " by "
                + array.columns);
      } else if (events && array.holdsText()) {
        throw origin.error("times and events must be numbers, but this array holds text");
      }
      return new Array(content, array, options);
    } catch (IOException | RuntimeException failed) {
      content.close();
      throw failed;
    }
  }

  abstract boolean holdsText();

  /** The next value, where they are texts. A missing one is empty. */
  abstract String nextText() throws IOException;

  /** The next values, where they are numbers. A missing one is NaN. */
  abstract double[] nextNumbers(int count) throws IOException;

  /** All {@code count} values as texts, whatever they look like. */
  List<String> allAsWritten(int count) throws IOException {
    List<String> texts = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      texts.add(
          holdsText() ? nextText() : Double.toString(nextNumbers(1)[0]).replaceFirst("\\.0$", ""));
    }
    return texts;
  }

  /** All the numbers, by column. */
  abstract double[][] allColumns() throws IOException;

  InvalidInputException error(long row, String problem) {
    return origin.error("row " + row + " (from 0): " + problem);
  }

  private static final class Array extends RowValues {
    private final Content content;
    private final NpyArray array;

    Array(Content content, NpyArray array, ReadOptions options) {
      super(array.origin, options);
      this.content = content;
      this.array = array;
    }

    @Override
    boolean holdsText() {
      return array.holdsText();
    }

    @Override
    String nextText() throws IOException {
      return array.text(array.read(1), 0);
    }

    @Override
    double[] nextNumbers(int count) throws IOException {
      ByteBuffer elements = array.read(count);
      return IntStream.range(0, count).mapToDouble(i -> array.number(elements, i)).toArray();
    }

    @Override
    double[][] allColumns() throws IOException {
      double[][] columns = new double[array.columns][Math.toIntExact(array.rows)];
      for (long at = 0; at < columns.length * array.rows; at++) {
        long column = array.header.byColumn() ? at / array.rows : at % array.columns;
        long row = array.header.byColumn() ? at % array.rows : at / array.columns;
        columns[(int) column][(int) row] = array.number(array.read(1), 0);
      }
      return columns;
    }

    @Override
    public void close() throws IOException {
      content.close();
    }
  }

  /** As in a table, a text among numbers is a typo. */
  private static final class Lines extends RowValues {
    private final List<String> lines;
    private final List<String> missing;
    private final boolean texts;
    private int next;

    Lines(List<String> lines, Origin origin, ReadOptions options) {
      super(origin, options);
      this.lines = lines;
      missing = Cells.missingValues(options.missingValues);
      texts =
          2L
                  * lines.stream()
                      .filter(line -> NumberParser.looksNumeric(line) || missing.contains(line))
                      .count()
              < lines.size();
    }

    @Override
    boolean holdsText() {
      return texts;
    }

    @Override
    String nextText() {
      String line = lines.get(next++);
      return missing.contains(line) ? "" : line;
    }

    @Override
    double[] nextNumbers(int count) {
      double[] numbers = new double[count];
      for (int i = 0; i < count; i++) {
        String line = nextText();
        numbers[i] = line.isEmpty() ? Double.NaN : parser.parse(line);
        if (Double.isNaN(numbers[i]) && !line.isEmpty()) {
          throw error(next - 1L, parser.explain(line, ""));
        }
      }
      return numbers;
    }

    @Override
    List<String> allAsWritten(int count) {
      return lines;
    }

    @Override
    double[][] allColumns() {
      return new double[][] {nextNumbers(lines.size())};
    }

    @Override
    public void close() {}
  }
}
