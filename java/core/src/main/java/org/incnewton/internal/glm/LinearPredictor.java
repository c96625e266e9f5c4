package org.incnewton.internal.glm;

import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;

/** η on the host, for work that is not a pass of the solver. */
public final class LinearPredictor {
  private LinearPredictor() {}

  /**
   * By row and output, offsets included.
   *
   * @param point for each output, the intercept and then the coefficients
   */
  public static double[][] margins(LabelledRows rows, double[] point, int outputs) {
    Design design = rows.design();
    int width = point.length / outputs;
    int[] indices = new int[design.longestRow()];
    double[] values = new double[design.longestRow()];
    double[][] margins = new double[design.rows()][outputs];
    for (int row = 0; row < design.rows(); row++) {
      int count = design.readRow(row, indices, values);
      for (int output = 0, first = 0; output < outputs; output++, first += width) {
        double sum = 0;
        for (int k = 0; k < count; k++) {
          sum += values[k] * point[first + 1 + indices[k]];
        }
        if (!Double.isFinite(sum)) {
          rows.checkCells();
          throw InvalidInputException.inRow(row, "the linear predictor overflows");
        }
        margins[row][output] = sum + point[first] + rows.offset(row);
      }
    }
    return margins;
  }
}
