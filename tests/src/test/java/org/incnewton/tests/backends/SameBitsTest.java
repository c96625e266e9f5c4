package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.incnewton.internal.data.SparseRowsBuilder;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Sums that many threads add to. The emulator runs blocks and threads in another order at every
 * launch, as a GPU may.
 */
@Tag(Gpu.TAG)
class SameBitsTest {
  @AfterEach
  void end() {
    Emulator.end();
  }

  @ParameterizedTest
  @CsvSource({"SPARSE, 1", "SPARSE, 3", "CODED, 1", "CODED, 2", "DOUBLES, 1"})
  void noSumDependsOnTheOrderOfThreads(Problems.Layout layout, int outputs) {
    GlmLoss loss = outputs == 1 ? GlmLoss.leastSquares() : Problems.MULTINOMIAL;
    GlmProblem problem = Problems.of(layout, 600, 40, loss, outputs);
    assertThat(everySum(problem)).isEqualTo(everySum(problem));
  }

  private static double[] everySum(GlmProblem problem) {
    int n = problem.dimension();
    RowRange all = RowRange.all(problem.rows());
    double[] point = Problems.point(problem, 1);
    double[][] vectors = new double[3][n];
    try (Backend backend = Gpu.open()) {
      RowWorkspace workspace = backend.open(problem);
      double[] loss = {workspace.evaluate(all, point, vectors[0]).loss()};
      workspace.accumulateDiagonal(all, vectors[1]);
      Curvature hessian = backend.curvature(n, Precision.FLOAT64);
      workspace.accumulate(all, ImportanceSampling.NONE, hessian);
      if (problem.outputs() == 1) {
        workspace.evaluateCompensated(point, vectors[2]);
      }
      return Stream.of(new double[][] {loss}, vectors, hessian.readHessian())
          .flatMap(Arrays::stream)
          .flatMapToDouble(Arrays::stream)
          .toArray();
    }
  }

  /** The gradient of least squares at 0 with labels of −1, which is the sum of each column. */
  private static double[] columnSums(double[][] rows, boolean compensated) {
    int p = rows[0].length;
    SparseRowsBuilder builder = new SparseRowsBuilder();
    int[] columns = new int[p];
    Arrays.setAll(columns, j -> j);
    Arrays.stream(rows).forEach(row -> builder.append(columns, row, 0, p));
    double[] labels = new double[rows.length];
    Arrays.fill(labels, -1);
    Scaling unused = new Scaling(new double[p], new double[p], new double[p]);
    double[] gradient = new double[p + 1];
    try (Backend backend = Gpu.open()) {
      RowWorkspace workspace =
          backend.open(
              new GlmProblem(
                  builder.build(p), labels, null, null, GlmLoss.leastSquares(), 1, unused));
      if (compensated) {
        workspace.evaluateCompensated(new double[p + 1], gradient);
      } else {
        workspace.evaluate(RowRange.all(rows.length), new double[p + 1], gradient);
      }
    }
    return Arrays.copyOfRange(gradient, 1, p + 1);
  }

  /** Each column has a size of its own, and terms of both signs over twelve orders of magnitude. */
  @ParameterizedTest
  @CsvSource({"false", "true"})
  void aSumKeepsItsDigitsWhateverTheSizeOfTheOthers(boolean compensated) {
    double[] sizes = {1e-280, 1e-30, 1, 1e290};
    Random random = new Random(1);
    double[][] rows = new double[300][sizes.length];
    for (double[] row : rows) {
      Arrays.setAll(row, j -> sizes[j] * random.nextGaussian() * Math.pow(10, -random.nextInt(12)));
    }
    double[] sums = columnSums(rows, compensated);
    for (int j = 0; j < sizes.length; j++) {
      BigDecimal error = new BigDecimal(-sums[j]);
      for (double[] row : rows) {
        error = error.add(new BigDecimal(row[j]));
      }
      double allowed = compensated ? Math.ulp(sums[j]) / 2 : 8 * Math.ulp(4 * sizes[j]);
      assertThat(error.abs().doubleValue()).isLessThanOrEqualTo(allowed);
    }
  }

  @Test
  void whatIsNotFiniteStaysSo() {
    double infinity = Double.POSITIVE_INFINITY;
    double[][] rows = {{1e308, -1e308, 1}, {1e308, -1e308, 2}};
    assertThat(columnSums(rows, false)).containsExactly(infinity, -infinity, 3);
  }
}
