package org.incnewton.io.internal.design;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.formula.Arithmetic;

/** A run of rows of a table, by the names of its columns: what a formula is computed from. */
final class RawColumns {
  /** A number of rows whose columns stay in the cache. */
  static final int RUN = 4096;

  /** The rows that have weight 0 or lack a value. Whatever they hold does no harm. */
  final BitSet idle;

  /** Whether a level that the fit never saw adds nothing, where otherwise it is an error. */
  boolean ignoresUnseenLevels;

  private final TableSchema table;
  private final Batch batch;
  private final int from;
  private final int to;
  private final Design design;
  private final Map<String, Integer> numberPositions = new HashMap<>();
  private final Map<String, Integer> categoryPositions = new HashMap<>();

  /** Those that have been asked for. The others are never copied. */
  private final Map<String, double[]> numbers = new HashMap<>();

  /** The batch was encoded under the {@code table}, in which no category has a reference level. */
  RawColumns(TableSchema table, Batch batch, int from, int to) {
    this.table = table;
    this.batch = batch;
    this.from = from;
    this.to = to;
    LabelledRows rows = LabelledRows.of(batch.dataset());
    idle = batch.incomplete().get(from, to);
    for (int row = from; rows.weights() != null && row < to; row++) {
      if (rows.weight(row) == 0) {
        idle.set(row - from);
      }
    }
    design = rows.design();
    numbers.put(table.roles().target(), slice(batch.labels()));
    table.numbers().forEach(name -> numberPositions.put(name, numberPositions.size()));
    table.categories().forEach(one -> categoryPositions.put(one.name(), categoryPositions.size()));
  }

  int rows() {
    return to - from;
  }

  /** These rows' part of a column of the batch. It is not copied if that is all of it. */
  double[] slice(double[] column) {
    return rows() == column.length ? column : Arrays.copyOfRange(column, from, to);
  }

  int[] slice(int[] column) {
    return rows() == column.length ? column : Arrays.copyOfRange(column, from, to);
  }

  double[] numbers(String column) {
    return numbers.computeIfAbsent(column, this::fetch);
  }

  private double[] fetch(String column) {
    int position = Objects.requireNonNull(numberPositions.get(column));
    if (design instanceof CodedColumns coded) {
      return slice(coded.numbers()[position]);
    }
    double[] values = new double[rows()];
    double[] cell = new double[1];
    for (int row = from; row < to; row++) {
      ((DenseRows) design).readColumns(row, position, 1, cell);
      values[row - from] = cell[0];
    }
    return values;
  }

  /** Each row's position among a category's levels, or −1 for a level that the fit never saw. */
  int[] levels(String column) {
    int position = Objects.requireNonNull(categoryPositions.get(column));
    return slice(((CodedColumns) design).codes()[position]);
  }

  /** The value in each row, whatever it is. The array may be the table's own. */
  double[] values(Arithmetic value) {
    return value.values(rows(), this::input);
  }

  private double[] input(Arithmetic.Input input) {
    String level = input.level();
    if (level == null) {
      return numbers(input.column());
    }
    int wanted = table.levelsOf(input.column()).position(level);
    return input.column().equals(table.roles().target())
        ? Arrays.stream(numbers(input.column()))
            .map(label -> Double.isNaN(label) ? label : label == wanted ? 1 : 0)
            .toArray()
        : Arrays.stream(levels(input.column()))
            .mapToDouble(position -> position == wanted ? 1 : 0)
            .toArray();
  }

  /** Refuses a row that counts and has no position among a term's levels. */
  void requireKnown(String term, int[] positions, IntFunction<String> problem) {
    for (int row = 0; row < positions.length && !ignoresUnseenLevels; row++) {
      if (positions[row] < 0 && !idle.get(row)) {
        throw new InvalidInputException(
            batch.source()
                + ": "
                + batch.places().describe(from + row)
                + ": in "
                + Wording.quote(term)
                + ", "
                + problem.apply(row));
      }
    }
  }

  /** Refuses a row that counts and in which the value is NaN. */
  void requireDefined(Arithmetic value) {
    double[] values = values(value);
    for (int row = 0; row < values.length; row++) {
      if (Double.isNaN(values[row]) && !idle.get(row)) {
        throw fault(value, row, values[row], "");
      }
    }
  }

  /** The same, where it has to be finite in each row that counts; in the others it becomes so. */
  double[] finiteValues(Arithmetic value) {
    double[] values = values(value);
    for (int row = 0; row < values.length; row++) {
      if (!Double.isFinite(values[row]) && !idle.get(row)) {
        throw fault(value, row, values[row], "");
      } else if (!Double.isFinite(values[row])) {
        values[row] = 0;
      }
    }
    return values;
  }

  /** A copy of the same for a prediction, with NaN where it cannot be computed. */
  double[] observedValues(Arithmetic value) {
    double[] values = values(value).clone();
    for (String name : value.columns()) {
      double[] input = numbers(name);
      Arrays.setAll(
          values, row -> Double.isFinite(input[row] + values[row]) ? values[row] : Double.NaN);
    }
    return values;
  }

  /** The error for a value that a row may not have. It ends with the {@code rule}. */
  InvalidInputException fault(Arithmetic value, int row, double result, String rule) {
    StringBuilder message = new StringBuilder(batch.source() + ": ");
    message.append(batch.places().describe(from + row)).append(": ");
    message.append(Wording.quote(value.title())).append(" is ").append(result);
    String joint = ", where ";
    for (String column : value.isColumn() ? List.<String>of() : value.columns()) {
      message
          .append(joint)
          .append(Wording.quote(column))
          .append(" is ")
          .append(numbers(column)[row]);
      joint = " and ";
    }
    return new InvalidInputException(message + rule);
  }
}
