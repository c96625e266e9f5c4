package org.incnewton.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.testing.Textbook;

/** The matrix kernels, vector and scalar, against plain loops on sizes that straddle every tile. */
class CurvatureTest {
  private static List<CpuBackend> backends() {
    return List.of(CpuBackend.open(3), CpuBackend.scalar(1));
  }

  private static double[][] randomRows(int count, int n) {
    SplittableRandom random = new SplittableRandom(31L * count + n);
    double[][] rows = new double[count][];
    Arrays.setAll(rows, i -> random.doubles(n, -1, 1).toArray());
    return rows;
  }

  private static double[] ridge(int n) {
    return new SplittableRandom(n).doubles(n, 5, 9).toArray();
  }

  /** (Σ z zᵀ + ridge)⁻¹ × the first row. */
  private static double[] plainSolve(double[][] rows, int n) {
    double[][] matrix = new double[n][n];
    for (int i = 0; i < n; i++) {
      matrix[i][i] = ridge(n)[i];
      for (double[] row : rows) {
        for (int j = 0; j < n; j++) {
          matrix[i][j] += row[i] * row[j];
        }
      }
    }
    return Textbook.solve(matrix, rows[0].clone());
  }

  private static double[] solved(Curvature curvature, double[] vector) {
    double[] copy = vector.clone();
    curvature.solve(copy);
    return copy;
  }

  @Property(tries = 30, seed = "1")
  void rankUpdateCholeskyAndSolveMatchPlainLoops(
      @ForAll @IntRange(min = 1, max = 260) int n,
      @ForAll @IntRange(min = 1, max = 450) int count,
      @ForAll Precision precision) {
    double[][] rows = randomRows(count, n);
    double[] expected = plainSolve(rows, n);
    for (CpuBackend backend : backends()) {
      try (backend;
          Curvature curvature = backend.curvature(n, precision)) {
        curvature.addRows(rows, count);
        assertThat(curvature.factor(ridge(n))).isEqualTo(Curvature.FACTORED);
        assertThat(solved(curvature, rows[0]))
            .containsExactly(expected, within(precision == Precision.FLOAT32 ? 1e-5 : 1e-13));
      }
    }
  }

  @Property(tries = 30, seed = "2")
  void aFactorUpdateMatchesAFreshFactorisation(
      @ForAll @IntRange(min = 1, max = 130) int n,
      @ForAll @IntRange(min = 1, max = 220) int count,
      @ForAll @IntRange(min = 1, max = 120) int blockSize) {
    double[][] rows = randomRows(count, n);
    for (CpuBackend backend : backends()) {
      try (backend;
          Curvature updated = backend.curvature(n, Precision.FLOAT64);
          Curvature fresh = backend.curvature(n, Precision.FLOAT64)) {
        updated.resetFactor(ridge(n));
        for (int from = 0; from < count; from += blockSize) {
          int to = Math.min(count, from + blockSize);
          updated.updateFactor(Arrays.copyOfRange(rows, from, to), to - from);
        }
        fresh.addRows(rows, count);
        fresh.factor(ridge(n));
        double[] expected = new double[n];
        double[] actual = new double[n];
        fresh.multiplyFactor(rows[0], expected);
        updated.multiplyFactor(rows[0], actual);
        assertThat(actual).containsExactly(expected, within(1e-11));
        assertThat(solved(updated, rows[0])).containsExactly(plainSolve(rows, n), within(1e-13));
      }
    }
  }

  @Property(tries = 20, seed = "3")
  void anIndefiniteMatrixNamesItsPivot(
      @ForAll @IntRange(min = 1, max = 260) int n, @ForAll Precision precision) {
    double[] shift = ridge(n);
    shift[n * 2 / 3] = -1;
    try (CpuBackend backend = CpuBackend.open(2);
        Curvature curvature = backend.curvature(n, precision)) {
      assertThat(curvature.factor(shift)).isEqualTo(n * 2 / 3);
    }
  }
}
