package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Vector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** H and U on their own. */
class CurvatureTest extends Conformance {
  private static final int N = 37;
  private static final double[][] ROWS = Problems.matrix(50, N, 1);

  private static double[] filled(int n, double value) {
    double[] vector = new double[n];
    Arrays.fill(vector, value);
    return vector;
  }

  private static double[] diagonalOf(double[][] matrix) {
    return IntStream.range(0, matrix.length).mapToDouble(i -> matrix[i][i]).toArray();
  }

  @ParameterizedTest
  @EnumSource(Precision.class)
  void everyWayOfAddingAgrees(Precision precision) {
    Curvature curvature = backend.curvature(N, precision);
    curvature.addDiagonal(filled(N, 9));
    curvature.clear();
    curvature.addRows(ROWS, 20);
    double[][] upper = Textbook.gram(Arrays.copyOf(ROWS, 20), new double[N]);
    IntStream.range(0, N).forEach(i -> Arrays.fill(upper[i], 0, i, Double.NaN));
    curvature.addMatrix(upper);
    curvature.scale(0.5);
    curvature.addRows(ROWS, 0);
    curvature.addDiagonal(ROWS[0]);

    double[][] expected = Textbook.gram(Arrays.copyOf(ROWS, 20), ROWS[0]);
    double[] diagonal = new double[N];
    curvature.diagonal(diagonal);
    assertClose(hessianOf(curvature), expected, tolerance(precision));
    assertClose(diagonal, diagonalOf(expected), tolerance(precision));
  }

  /** Block k holds row k alone, and then a share of the mean. The last has no free coordinate. */
  @ParameterizedTest
  @EnumSource(Precision.class)
  void blocksGainTheirMeanAndSolveOnTheirFreeCoordinates(Precision precision) {
    int count = 3;
    CurvatureBlocks blocks = backend.blocks(count, N, precision);
    boolean[] free = new boolean[count * N];
    double[] shift = new double[free.length];
    double[] expected = new double[free.length];
    for (int at = 0; at < free.length; at++) {
      free[at] = at < 2 * N && at % 3 != 1;
      shift[at] = free[at] ? 5 : 1e20;
      expected[at] = free[at] ? Math.sin(at) : 0;
    }
    // The second round has the first's free coordinates and shift, and another matrix.
    for (double share : new double[] {0, 0.6}) {
      blocks.clear();
      double[] vector = new double[free.length];
      for (int at = 0; at < vector.length; at++) {
        int k = at / N;
        double[] part = Arrays.copyOfRange(expected, k * N, (k + 1) * N);
        for (int i = 0; free[at] && i < count; i++) {
          double weight = (i == k ? 1 : 0) + share / count;
          vector[at] += weight * Textbook.dot(ROWS[i], part) * ROWS[i][at % N];
        }
        vector[at] += shift[at] * expected[at];
      }
      for (int k = 0; k < count; k++) {
        blocks.blocks().get(k).addRows(new double[][] {ROWS[k]}, 1);
      }
      blocks.addMean(share, backend.curvature(N, precision));
      assertThat(blocks.factor(shift, free)).isTrue();
      blocks.solve(Vector.of(vector));
      assertClose(vector, expected, tolerance(precision));
    }
  }

  @ParameterizedTest
  @EnumSource(Precision.class)
  void theFactorSolvesTheShiftedSystem(Precision precision) {
    Curvature curvature = backend.curvature(N, precision);
    curvature.addRows(ROWS, ROWS.length);
    assertThat(curvature.factor(filled(N, 5))).isEqualTo(Curvature.FACTORED);
    double[][] shifted = Textbook.gram(ROWS, filled(N, 5));
    assertClose(factorSquared(curvature), shifted, tolerance(precision));
    assertClose(hessianOf(curvature), Textbook.gram(ROWS, new double[N]), tolerance(precision));

    double[] vector =
        Arrays.stream(shifted).mapToDouble(row -> Textbook.dot(row, ROWS[3])).toArray();
    curvature.solve(vector);
    assertClose(vector, ROWS[3], tolerance(precision));
    curvature.factorDiagonal(vector);
    assertClose(
        new double[] {vector[0]}, new double[] {Math.sqrt(shifted[0][0])}, tolerance(precision));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, -1, Double.NaN, Double.POSITIVE_INFINITY})
  void theFirstBadPivotIsNamed(double pivot) {
    for (Precision precision : Precision.values()) {
      double[] shift = filled(N, 1);
      shift[33] = pivot;
      shift[35] = -1;
      Curvature curvature = backend.curvature(N, precision);
      assertThat(curvature.factor(shift)).isEqualTo(33);
      assertThat(curvature.factor(filled(N, 1))).isEqualTo(Curvature.FACTORED);
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "32, 16", "33, 1", "70, 35", "300, 2", "37, 300"})
  void anUpdateMatchesTheSum(int n, int count) {
    double[][] rows = Problems.matrix(count, n, 2);
    double[] start = IntStream.range(0, n).mapToDouble(j -> j % 3).toArray();
    Curvature curvature = backend.curvature(n, Precision.FLOAT64);
    curvature.factor(filled(n, 4));
    curvature.resetFactor(start);
    curvature.updateFactor(rows, count);
    assertClose(factorSquared(curvature), Textbook.gram(rows, start), 1e-12);
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 300})
  void aFactoredMatrixTakesRowsAndADiagonal(int count) {
    double[][] rows = Problems.matrix(50 + count, N, 1);
    Curvature curvature = backend.curvature(N, Precision.FLOAT64);
    curvature.addRows(rows, 50);
    curvature.factor(new double[N]);
    curvature.updateFactor(Arrays.copyOfRange(rows, 50, rows.length), count);
    double[] diagonal = IntStream.range(0, N).mapToDouble(j -> j % 4).toArray();
    curvature.updateFactorDiagonal(diagonal);
    curvature.updateFactorDiagonal(new double[N]);
    assertClose(factorSquared(curvature), Textbook.gram(rows, diagonal), 1e-12);
  }

  /** Läuchli's matrix: XᵀX rounds to a singular one, and the second pivot is ε√2. */
  @ParameterizedTest
  @CsvSource({"3, 1", "300, 1", "3, 1e200", "3, 1e-200"})
  void anUpdateDoesNotSquareTheCondition(int count, double unit) {
    double[][] rows = new double[count][2];
    rows[0] = new double[] {unit, unit};
    rows[1][0] = 1e-9 * unit;
    rows[2][1] = 1e-9 * unit;
    Curvature curvature = backend.curvature(2, Precision.FLOAT64);
    curvature.updateFactor(rows, count);
    double[] pivots = new double[2];
    curvature.factorDiagonal(pivots);
    assertThat(pivots[1] / unit).isCloseTo(1e-9 * Math.sqrt(2), withinPercentage(1e-4));
  }

  @ParameterizedTest
  @CsvSource({"37, FLOAT32", "37, FLOAT64", "750, FLOAT64"})
  void aTriangleComesBackAsItWasWritten(int n, Precision precision) {
    double[][] upper = Problems.matrix(n, n, 2);
    for (int i = 0; i < n; i++) {
      Arrays.fill(upper[i], 0, i, 0);
      upper[i][i] += 2;
    }
    Curvature curvature = backend.curvature(n, precision);
    curvature.addMatrix(upper);
    assertClose(curvature.readHessian(), upper, tolerance(precision));
    if (precision == Precision.FLOAT64) {
      curvature.resetFactor(filled(n, 5));
      curvature.writeFactor(upper);
      assertClose(curvature.readFactor(), upper, 0);
    }
  }

  @Test
  void aSnapshotCanBeRestoredTwice() {
    Curvature curvature = backend.curvature(N, Precision.FLOAT64);
    curvature.addDiagonal(filled(N, 2));
    curvature.snapshot();
    curvature.factor(filled(N, 1));
    curvature.restore();
    assertClose(factorSquared(curvature), new double[N][N], 0);

    curvature.factor(filled(N, 1));
    curvature.snapshot();
    for (int round = 0; round < 2; round++) {
      curvature.addRows(ROWS, 4);
      curvature.updateFactor(ROWS, 4);
      curvature.restore();
      assertClose(hessianOf(curvature), Textbook.gram(new double[0][], filled(N, 2)), 0);
      assertClose(factorSquared(curvature), Textbook.gram(new double[0][], filled(N, 3)), 1e-15);
    }
  }

  @Test
  void aFactorTakesInAnotherWhichStaysAsItWas() {
    int n = 35;
    double[][] rows = Problems.matrix(40, n, 1);
    double[] ones = new double[n];
    Arrays.fill(ones, 1);
    try (Curvature sum = backend.curvature(n, Precision.FLOAT64);
        Curvature other = backend.curvature(n, Precision.FLOAT64)) {
      sum.resetFactor(ones);
      other.updateFactor(rows, rows.length);
      sum.updateFactor(other);
      assertClose(factorSquared(sum), Textbook.gram(rows, ones), 1e-12);
      assertClose(factorSquared(other), Textbook.gram(rows, new double[n]), 1e-12);
    }
  }
}
