package org.incnewton.tests.backends;

import java.util.Objects;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.incnewton.RowView;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rows as a linear map, apart from any loss. */
class DesignProductsTest extends Conformance {
  private static final int ROWS = 70;

  @ParameterizedTest
  @CsvSource({"DOUBLES, 1", "FLOATS, 5", "SPARSE, 1", "CODED, 2"})
  void theProductsAreThoseOfTheRows(Problems.Layout layout, int outputs) {
    GlmProblem problem = Problems.classifier(layout, ROWS, 37, outputs);
    double[] point = Problems.point(problem, 1);
    double[][] slopes = Problems.matrix(outputs, ROWS, 2);
    double[][] margins = new double[outputs][ROWS];
    double[] sums = new double[point.length];
    for (int row = 0; row < ROWS; row++) {
      double[] x = withOne(problem, row);
      for (int at = 0; at < point.length; at++) {
        margins[at / x.length][row] += x[at % x.length] * point[at];
        sums[at] += x[at % x.length] * slopes[at / x.length][row];
      }
    }
    try (DesignWorkspace rows = backend.open(problem)) {
      double[][] found = new double[outputs][ROWS];
      double[] product = new double[point.length];
      rows.multiply(point, found);
      rows.multiplyTransposed(slopes, product);
      assertClose(found, margins, 1e-12);
      assertClose(product, sums, 1e-12);
    }
  }

  @Test
  void curvaturesMayBeGiven() {
    GlmProblem problem = Problems.classifier(Problems.Layout.DOUBLES, ROWS, 4, 1);
    double[] curvatures = new Random(3).doubles(ROWS).toArray();
    double[] expected = new double[problem.width()];
    for (int row = 0; row < ROWS; row++) {
      double[] x = withOne(problem, row);
      for (int j = 0; j < x.length; j++) {
        double z =
            j == 0
                ? 1
                : (x[j] - problem.scaling().centers()[j - 1]) * problem.scaling().scales()[j - 1];
        expected[j] += Objects.requireNonNull(problem.weights())[row] * curvatures[row] * z * z;
      }
    }
    try (DesignWorkspace rows = backend.open(problem)) {
      double[] found = new double[expected.length];
      rows.setCurvatures(new double[][] {curvatures});
      rows.accumulateDiagonal(RowRange.all(ROWS), found);
      assertClose(found, expected, 1e-12);
    }
  }

  /** With H = I + v vᵀ, Sherman and Morrison give zᵀH⁻¹z = ‖z‖² − (v·z)² / (1 + ‖v‖²). */
  @ParameterizedTest
  @CsvSource({"DOUBLES, 53", "SPARSE, 57", "CODED, 37"})
  void inverseFormsAreThoseOfTheScaledRows(Problems.Layout layout, int columns) {
    GlmProblem problem = Problems.classifier(layout, ROWS, columns, 1);
    double[] v = Problems.matrix(1, problem.width(), 4)[0];
    double[] expected = new double[ROWS];
    for (int row = 0; row < ROWS; row++) {
      double[] z = withOne(problem, row);
      for (int j = 1; j < z.length; j++) {
        z[j] = (z[j] - problem.scaling().centers()[j - 1]) * problem.scaling().scales()[j - 1];
      }
      expected[row] =
          Textbook.dot(z, z) - Math.pow(Textbook.dot(v, z), 2) / (1 + Textbook.dot(v, v));
    }
    try (DesignWorkspace rows = backend.open(problem);
        Curvature factor = backend.curvature(v.length, Precision.FLOAT64)) {
      factor.addRows(new double[][] {v}, 1);
      factor.factor(DoubleStream.generate(() -> 1).limit(v.length).toArray());
      double[] found = new double[ROWS];
      rows.inverseForms(factor, found);
      assertClose(found, expected, 1e-12);
    }
  }

  private static double[] withOne(GlmProblem problem, int row) {
    double[] x = new double[problem.width()];
    x[0] = 1;
    RowView.of(LabelledRows.of(problem.design(), problem.labels()))
        .forEachEntry(row, (column, value) -> x[1 + column] = value);
    return x;
  }
}
