package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.incnewton.internal.categories.Elimination;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.spi.Scaling;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Products and solves with large categories, against plain loops over the rows. */
class EliminatedSolvesTest extends Conformance {
  private static final int ROWS = 900;

  private final SplittableRandom random = new SplittableRandom(1);

  /** The border alone; one sparse category; and two, with a small one in the border. */
  @ParameterizedTest
  @ValueSource(strings = {"60", "3 60", "250 300", "200 3 250 300"})
  void solvesWithAnyCategories(String sizes) {
    int[] levels = Arrays.stream(sizes.split(" ")).mapToInt(Integer::parseInt).toArray();
    int[][] codes = new int[levels.length][];
    Arrays.setAll(codes, k -> random.ints(ROWS, -1, levels[k]).toArray());
    check(codes, levels, 1);
  }

  /** The diagonal cannot precondition a chain, so the graph's factor takes over. */
  @Test
  void solvesWhereTheLevelsFormAChain() {
    int[] first = IntStream.range(0, ROWS).map(row -> row / 3).toArray();
    int[] second = IntStream.range(0, ROWS).map(row -> (row + 1) / 3).toArray();
    long iterations = check(new int[][] {first, second}, new int[] {ROWS / 3, ROWS / 3 + 1}, 1e-4);
    assertThat(iterations).isBetween(1L, 100L);
  }

  private long check(int[][] codes, int[] levels, double ridge) {
    CodedColumns design = CodedColumns.of(Problems.matrix(2, ROWS, 2), codes, levels, ROWS);
    double[] centers = new double[design.columns()];
    double[] scales = new double[design.columns()];
    Arrays.setAll(centers, j -> j < 2 ? 0.5 : 0);
    Arrays.setAll(scales, j -> j < 2 ? 3 : 1);
    Scaling scaling = new Scaling(centers, scales, scales);
    double[] weights = random.doubles(ROWS, 0.1, 2).toArray();
    double[] truth = random.doubles(1 + design.columns(), -1, 1).toArray();
    double[] side = product(design, scaling, weights, truth);

    try (Elimination matrix =
        Elimination.open(design, scaling, backend.openSparse(), 2, new AtomicReference<>())) {
      matrix.setWeights(into -> System.arraycopy(weights, 0, into, 0, ROWS));
      assertClose(matrix.multiply(truth), side, 1e-12);
      double[] shift = new double[truth.length];
      Arrays.fill(shift, ridge);
      // The second shift differs in the border alone.
      for (double first : new double[] {1, 50}) {
        shift[1] = first;
        double[] solution = new double[truth.length];
        Arrays.setAll(solution, j -> side[j] + shift[j] * truth[j]);
        assertThat(matrix.factor(shift)).isTrue();
        matrix.solve(solution);
        assertClose(solution, truth, 1e-6 / Math.sqrt(ridge));
      }
      return matrix.iterations();
    }
  }

  private static double[] product(
      CodedColumns design, Scaling scaling, double[] weights, double[] vector) {
    double[] product = new double[vector.length];
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    for (int row = 0; row < ROWS; row++) {
      double[] z = new double[vector.length];
      z[0] = 1;
      for (int k = design.readRow(row, indices, values) - 1; k >= 0; k--) {
        int j = indices[k];
        z[1 + j] = (values[k] - scaling.centers()[j]) * scaling.scales()[j];
      }
      double slope = weights[row] * Textbook.dot(z, vector);
      Arrays.setAll(product, j -> product[j] + slope * z[j]);
    }
    return product;
  }
}
