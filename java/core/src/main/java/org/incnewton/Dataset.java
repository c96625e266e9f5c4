package org.incnewton;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.SparseRowsBuilder;

/**
 * Rows of features with a label each, and optionally a weight and an offset. There may be more than
 * 2³¹ entries in all.
 *
 * <p>A data set shares the arrays that it is given and never writes to them; leave them unchanged
 * while it is in use. Labels, weights and offsets are checked at once, features when a fit starts.
 * Only this library implements the interface.
 */
public interface Dataset {
  /**
   * Dense rows, all of one length.
   *
   * @throws InvalidInputException if the rows differ in length, or lack a finite label each
   */
  static Dataset dense(double[][] rows, double[] labels) {
    int columns = Checks.commonLength(rows.length, row -> rows[row].length);
    return LabelledRows.of(new DoubleRows(rows, columns), labels);
  }

  /**
   * Dense rows in half the memory. As with any rows, a fit may take its earlier steps and its
   * curvature in single precision. Its last pass, which gives the objective and the stopping test,
   * is in double precision.
   *
   * @throws InvalidInputException if the rows differ in length, or lack a finite label each
   */
  static Dataset dense(float[][] rows, double[] labels) {
    int columns = Checks.commonLength(rows.length, row -> rows[row].length);
    return LabelledRows.of(new FloatRows(rows, columns), labels);
  }

  /**
   * Compressed sparse rows: row i holds the entries from {@code rowStarts[i]} to {@code rowStarts[i
   * + 1]}. Indices count from 0, in any order. Beyond 2³¹ entries, use {@link #sparseBuilder}.
   *
   * @throws InvalidInputException if the arrays do not agree, an index is out of range or repeats
   *     in its row, or a label is not finite
   */
  static Dataset sparse(
      int columns, int[] rowStarts, int[] indices, double[] values, double[] labels) {
    Checks.atLeast("the number of columns", columns, 0);
    Checks.sameCount("row starts", rowStarts.length, "are needed", labels.length + 1);
    return LabelledRows.of(SparseRowsBuilder.wrap(columns, rowStarts, indices, values), labels);
  }

  /** Collects sparse rows one at a time. */
  static SparseBuilder sparseBuilder() {
    return new SparseBuilder();
  }

  /**
   * A table stored by column, whose categories are codes that are never expanded. The data set's
   * columns are the numbers and then each category's levels.
   *
   * @param codeColumns for each category and row, a level from 0, or −1 for the reference level,
   *     which has no column
   * @param levelCounts the number of columns that each category stands for
   * @throws InvalidInputException if the columns and labels differ in length, a code is out of
   *     range, or a label is not finite
   */
  static Dataset coded(
      double[][] numberColumns, int[][] codeColumns, int[] levelCounts, double[] labels) {
    return LabelledRows.of(
        CodedColumns.of(numberColumns, codeColumns, levelCounts, labels.length), labels);
  }

  int rows();

  int columns();

  /**
   * Multiplies each row's loss: weight 3 is three copies of the row, and 0 deletes it. The weight
   * of a binomial proportion is its number of trials.
   *
   * @throws InvalidInputException unless there is a finite weight for each row, and none is
   *     negative
   */
  Dataset withWeights(double[] weights);

  /**
   * Adds a known term to each row's linear predictor, such as the logarithm of an exposure.
   *
   * @throws InvalidInputException unless there is a finite offset for each row
   */
  Dataset withOffsets(double[] offsets);

  /**
   * Makes survival data, for {@link Family#cox}. The labels are then the times at which the rows
   * end.
   *
   * @param events 1 where a row ends in the event, and 0 where it is censored
   * @throws InvalidInputException unless there is a 0 or a 1 for each row
   */
  Dataset withEvents(double[] events);

  /**
   * Late entry: a row of survival data is at risk only after its start, and up to its label.
   *
   * @throws InvalidInputException unless there is a finite time for each row
   */
  Dataset withStartTimes(double[] starts);

  /**
   * Rows of survival data with the same number share a baseline hazard, and meet no others.
   *
   * @throws InvalidInputException unless there is one for each row
   */
  Dataset withStrata(int[] strata);

  /**
   * Names the columns in messages.
   *
   * @throws InvalidInputException unless there is a name for each column
   */
  Dataset withColumnNames(List<String> names);

  /**
   * Absorbs the last categories of a {@link #coded} data set, such as workers and firms. Their
   * levels are fitted and predicted with, but get no standard errors, and a column that they
   * explain counts as dependent. See {@link GlmFit#perfectlyFittedRows} too. In a fit each of their
   * levels needs its column, so no code may be −1.
   *
   * @throws InvalidInputException unless the data set is coded, and has so many categories
   */
  Dataset withAbsorbed(int categories);

  /** Collects sparse rows, copying each. */
  final class SparseBuilder {
    private final SparseRowsBuilder rows = new SparseRowsBuilder();
    private double[] labels = new double[16];

    private SparseBuilder() {}

    /**
     * Adds a row. Its indices count from 0, in any order.
     *
     * @throws InvalidInputException if the indices and values do not agree, or an index is negative
     *     or repeats
     */
    public SparseBuilder addRow(int[] indices, double[] values, double label) {
      Checks.sameCount("values", values.length, "indices", indices.length);
      return addRow(indices, values, indices.length, label);
    }

    /**
     * Adds a row from the first {@code count} entries of two arrays that the caller reuses.
     *
     * @throws InvalidInputException if the indices and values do not agree, or an index is negative
     *     or repeats
     */
    public SparseBuilder addRow(int[] indices, double[] values, int count, double label) {
      int row = rows.rows();
      rows.append(indices, values, 0, count);
      if (row == labels.length) {
        labels = Arrays.copyOf(labels, (int) Math.min(Integer.MAX_VALUE - 8, 2L * row));
      }
      labels[row] = label;
      return this;
    }

    /**
     * The rows so far.
     *
     * @throws InvalidInputException if an index is beyond the columns, or a label is not finite
     */
    public Dataset build(int columns) {
      Checks.atLeast("the number of columns", columns, 0);
      return LabelledRows.of(rows.build(columns), Arrays.copyOf(labels, rows.rows()));
    }
  }
}
