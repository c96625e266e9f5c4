package org.incnewton.internal.categories;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.testing.Careers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The elimination, against plain loops over the rows and Gram-Schmidt on the columns. */
class EliminationTest {
  private static Elimination open(CodedColumns design, double[] weights, int threads) {
    double[] ones = new double[design.columns()];
    Arrays.fill(ones, 1);
    Elimination matrix =
        Elimination.open(
            design,
            new Scaling(new double[ones.length], ones, ones),
            SparseAlgebra.HOST,
            threads,
            new AtomicReference<>());
    matrix.setWeights(into -> System.arraycopy(weights, 0, into, 0, weights.length));
    return matrix;
  }

  private static double[] draw(int count, SplittableRandom random) {
    return random.doubles(count, 0.1, 2).toArray();
  }

  private static double[] product(CodedColumns design, double[] weights, double[] vector) {
    double[] product = new double[vector.length];
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    for (int row = 0; row < design.rows(); row++) {
      int count = design.readRow(row, indices, values);
      double margin = vector[0];
      for (int k = 0; k < count; k++) {
        margin += values[k] * vector[1 + indices[k]];
      }
      product[0] += weights[row] * margin;
      for (int k = 0; k < count; k++) {
        product[1 + indices[k]] += weights[row] * margin * values[k];
      }
    }
    return product;
  }

  /** Solves for a known vector under a ridge, and returns the error's share of its energy. */
  private static double error(Elimination matrix, CodedColumns design, double[] weights) {
    double[] truth = new SplittableRandom(5).doubles(matrix.dimension(), -1, 1).toArray();
    double[] shift = new double[truth.length];
    Arrays.fill(shift, 1, shift.length, 1e-4);
    double[] side = product(design, weights, truth);
    Arrays.setAll(side, j -> side[j] + shift[j] * truth[j]);
    double[] error = side.clone();
    assertThat(matrix.factor(shift)).isTrue();
    matrix.solve(error);
    Arrays.setAll(error, j -> error[j] - truth[j]);
    double[] image = product(design, weights, error);
    double left = 0;
    double whole = 0;
    for (int j = 0; j < truth.length; j++) {
      left += error[j] * (image[j] + shift[j] * error[j]);
      whole += truth[j] * side[j];
    }
    return left / whole;
  }

  @ParameterizedTest
  @CsvSource({
    "300",
    "300 5",
    "7 300 4",
    "900 700",
    "900 6 700",
    "600 900 3 700",
    "500 600 700 800"
  })
  void solvesWithAnyCategoriesAndGivesTheSameBitsOnMoreThreads(String sizes) {
    SplittableRandom random = new SplittableRandom(1);
    int rows = 6000;
    int[] levels = Arrays.stream(sizes.split(" ")).mapToInt(Integer::parseInt).toArray();
    int[][] codes = new int[levels.length][];
    Arrays.setAll(codes, k -> random.ints(rows, -1, levels[k]).toArray());
    double[][] numbers = {draw(rows, random), draw(rows, random)};
    CodedColumns design = CodedColumns.of(numbers, codes, levels, rows);
    double[] weights = draw(rows, random);
    try (Elimination one = open(design, weights, 1);
        Elimination three = open(design, weights, 3)) {
      assertThat(error(one, design, weights))
          .isLessThan(1e-14)
          .isEqualTo(error(three, design, weights));
    }
  }

  /** Diagonal preconditioning alone takes thousands of iterations on the last two. */
  @ParameterizedTest
  @CsvSource({"0.08, 5000", "0.01, 5000", "0.08, 2", "0.01, 3"})
  void takesFewIterationsHoweverPoorlyFirmsAreConnected(double moving, int reach) {
    Careers panel = Careers.of(20_000, 5000, 10, moving, reach, 2);
    int[][] codes = {panel.worker(), panel.firm()};
    int[] levels = {panel.workers(), panel.firms()};
    CodedColumns design = CodedColumns.of(new double[0][], codes, levels, panel.rows());
    double[] weights = draw(panel.rows(), new SplittableRandom(3));
    try (Elimination matrix = open(design, weights, 1)) {
      assertThat(error(matrix, design, weights)).isLessThan(1e-14);
      assertThat(matrix.iterations()).isBetween(1L, 120L);
    }
  }

  @Test
  void findsTheDependentColumnsThatGramSchmidtDoes() {
    SplittableRandom random = new SplittableRandom(4);
    for (int trial = 0; trial < 60; trial++) {
      CodedColumns design = tangled(random);
      boolean[] fixed = new boolean[1 + design.columns()];
      fixed[0] = trial % 4 == 0;
      boolean[] expected = gramSchmidt(design, !fixed[0]);
      try (Elimination matrix = open(design, draw(design.rows(), random), 1)) {
        assertThat(DependentColumns.mark(matrix, design, fixed)).isTrue();
      }
      assertThat(fixed).as("trial " + trial).isEqualTo(expected);
    }
  }

  /** A disconnected panel with ages, cohorts, and numbers that the categories may explain. */
  private static CodedColumns tangled(SplittableRandom random) {
    Careers panel = Careers.of(90, 60, 4, 0.15, 30, random.nextLong());
    int rows = panel.rows();
    int[] age =
        IntStream.range(0, rows).map(i -> panel.worker()[i] % 5 + panel.year()[i]).toArray();
    List<int[]> pool = new ArrayList<>(List.of(panel.worker(), panel.firm(), panel.year(), age));
    int[][] codes = new int[random.nextInt(1, 5)][];
    int[] levels = new int[codes.length];
    int absorbed = random.nextInt(codes.length + 1);
    for (int k = 0; k < codes.length; k++) {
      int dropped = k < codes.length - absorbed ? random.nextInt(2) : 0;
      int[] chosen = pool.remove(random.nextInt(pool.size()));
      codes[k] = Arrays.stream(chosen).map(code -> code - dropped).toArray();
      levels[k] = Arrays.stream(codes[k]).max().orElseThrow() + 1;
    }
    double[][] numbers = {draw(rows, random), new double[rows], new double[rows]};
    Arrays.setAll(numbers[1], i -> Math.sin(panel.worker()[i]) + Math.cos(panel.firm()[i]));
    Arrays.setAll(numbers[2], i -> 2 * numbers[0][i] + panel.year()[i]);
    return CodedColumns.of(numbers, codes, levels, rows).absorbing(absorbed);
  }

  private static boolean[] gramSchmidt(CodedColumns design, boolean intercept) {
    double[][] columns = new double[1 + design.columns()][design.rows()];
    Arrays.fill(columns[0], intercept ? 1 : 0);
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    for (int row = 0; row < design.rows(); row++) {
      for (int k = design.readRow(row, indices, values) - 1; k >= 0; k--) {
        columns[1 + indices[k]][row] = values[k];
      }
    }
    boolean[] dependent = new boolean[columns.length];
    List<double[]> basis = new ArrayList<>();
    for (int step = 0; step < columns.length; step++) {
      int j = step == 0 ? 0 : 1 + (step - 1 + design.shownColumns()) % design.columns();
      double[] column = columns[j];
      for (double[] unit : basis) {
        double part = dot(unit, column);
        Arrays.setAll(column, i -> column[i] - part * unit[i]);
      }
      double length = Math.sqrt(dot(column, column));
      dependent[j] = length < 1e-8;
      if (!dependent[j]) {
        basis.add(Arrays.stream(column).map(entry -> entry / length).toArray());
      }
    }
    return dependent;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
