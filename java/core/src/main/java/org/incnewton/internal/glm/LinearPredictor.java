package org.incnewton.internal.glm;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.vector.Vectors;

/** η on the host, offsets included, for work that is not a pass of the solver. */
public final class LinearPredictor {
  private static final int BATCH = 256;

  /** With so many outputs, and entries for each column, a transposed copy of the point pays. */
  private static final int MANY_OUTPUTS = 16;

  private final LabelledRows rows;
  private final double[] point;
  private final int width;
  private final int[] indices;
  private final double[] values;

  /** The coefficients by column and output, where many rows meet many outputs; or else none. */
  private double[][] lines = {};

  /** For one thread. The point has, for each output, the intercept and then the coefficients. */
  public LinearPredictor(LabelledRows rows, double[] point) {
    this.rows = rows;
    this.point = point;
    width = rows.columns() + 1;
    indices = new int[rows.design().longestRow()];
    values = new double[indices.length];
  }

  /** By row and output. */
  public static double[][] margins(LabelledRows rows, double[] point, int outputs) {
    LinearPredictor predictor = new LinearPredictor(rows, point);
    if (outputs >= MANY_OUTPUTS
        && rows.design().entries() >= (long) MANY_OUTPUTS * rows.columns()) {
      predictor.transpose(outputs);
    }
    double[][] margins = new double[rows.rows()][outputs];
    double[][] batch = new double[outputs][Math.min(BATCH, margins.length)];
    for (int row = 0; row < margins.length; row++) {
      if (row % BATCH == 0) {
        predictor.fill(row, Math.min(BATCH, margins.length - row), batch);
      }
      for (int output = 0; output < outputs; output++) {
        margins[row][output] = batch[output][row % BATCH];
      }
    }
    return margins;
  }

  /**
   * X β of a model with one output and no intercept. It skips the columns of a sparse β's zeros.
   */
  public static double[] withoutOffsets(LabelledRows rows, double[] point) {
    double[] margins = new double[rows.rows()];
    int[] used = IntStream.range(0, rows.columns()).filter(j -> point[1 + j] != 0).toArray();
    if (rows.design() instanceof DenseRows dense && 2 * used.length < rows.columns()) {
      for (int row = 0; row < margins.length; row++) {
        double sum = 0;
        for (int j : used) {
          sum += dense.entry(row, j) * point[1 + j];
        }
        margins[row] = sum;
      }
    } else {
      new LinearPredictor(LabelledRows.of(rows.design(), rows.labels()), point)
          .fill(0, margins.length, new double[][] {margins});
    }
    return margins;
  }

  /** Overwrites {@code margins}, by output and from place 0, with those of consecutive rows. */
  public void fill(int first, int count, double[][] margins) {
    if (rows.design() instanceof CodedColumns coded) {
      for (int output = 0; output < margins.length; output++) {
        sumColumns(coded, output * width + 1, first, count, margins[output]);
      }
    } else {
      for (int i = 0; i < count; i++) {
        sumRow(first + i, margins, i);
      }
    }
    for (int output = 0; output < margins.length; output++) {
      double[] own = margins[output];
      for (int i = 0; i < count; i++) {
        if (!Double.isFinite(own[i])) {
          rows.checkCells();
          throw InvalidInputException.inRow(first + i, "the linear predictor overflows");
        }
        own[i] = own[i] + point[output * width] + rows.offset(first + i);
      }
    }
  }

  /**
   * Fills a batch with the rows from {@code first}, as far as {@code end}, and evaluates their
   * loss.
   */
  public void evaluate(Loss loss, int first, int end, LossBatch batch) {
    batch.count = Math.min(LossBatch.CAPACITY, end - first);
    System.arraycopy(rows.labels(), first, batch.labels, 0, batch.count);
    fill(first, batch.count, batch.margins);
    loss.evaluate(batch);
  }

  private void transpose(int outputs) {
    lines = new double[width - 1][outputs];
    for (int j = 0; j < lines.length; j++) {
      for (int output = 0; output < outputs; output++) {
        lines[j][output] = point[output * width + 1 + j];
      }
    }
  }

  /**
   * Each output's sum has the order of {@link #sumRow}, but the compiler vectorises across them.
   */
  private double[] sumLines(int count) {
    double[] sums = new double[lines[0].length];
    int k = 0;
    for (; k + 1 < count; k += 2) {
      addTwo(values[k], lines[indices[k]], values[k + 1], lines[indices[k + 1]], sums);
    }
    if (k < count) {
      Vectors.combine(sums, values[k], lines[indices[k]], sums);
    }
    return sums;
  }

  private static void addTwo(double a, double[] first, double b, double[] second, double[] sums) {
    for (int output = 0; output < sums.length; output++) {
      sums[output] = sums[output] + a * first[output] + b * second[output];
    }
  }

  private void sumRow(int row, double[][] margins, int place) {
    int count = rows.design().readRow(row, indices, values);
    if (lines.length > 0) {
      double[] sums = sumLines(count);
      for (int output = 0; output < sums.length; output++) {
        margins[output][place] = sums[output];
      }
      return;
    }
    for (int output = 0, at = 1; output < margins.length; output++, at += width) {
      double sum = 0;
      for (int k = 0; k < count; k++) {
        sum += values[k] * point[at + indices[k]];
      }
      margins[output][place] = sum;
    }
  }

  /** The same sums in the same order, a column at a time. The coefficients begin at {@code at}. */
  private void sumColumns(CodedColumns coded, int at, int first, int count, double[] sums) {
    Arrays.fill(sums, 0, count, 0);
    for (int j = 0; j < coded.numbers().length; j++) {
      double[] column = coded.numbers()[j];
      double coefficient = point[at + j];
      for (int i = 0; i < count; i++) {
        sums[i] += column[first + i] * coefficient;
      }
    }
    for (int k = 0; k < coded.codes().length; k++) {
      int[] codes = coded.codes()[k];
      int levels = at + coded.firstColumns()[k];
      for (int i = 0; i < count; i++) {
        sums[i] += codes[first + i] < 0 ? 0 : point[levels + codes[first + i]];
      }
    }
  }
}
