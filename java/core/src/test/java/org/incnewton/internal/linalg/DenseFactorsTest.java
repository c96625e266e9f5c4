package org.incnewton.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.vector.Vectors;
import org.junit.jupiter.api.Test;

class DenseFactorsTest {
  private static double[][] outerProducts(List<double[]> terms) {
    int n = terms.get(0).length;
    double[][] matrix = new double[n][n];
    for (double[] z : terms) {
      for (int i = 0; i < n; i++) {
        Vectors.combine(matrix[i], z[i], z, matrix[i]);
      }
    }
    return matrix;
  }

  private static double[][] drawn(int size, int rank) {
    Random random = new Random(size);
    return outerProducts(
        Stream.generate(() -> random.doubles(size, -1, 1).toArray()).limit(rank).toList());
  }

  private static double[] times(double[][] matrix, double[] vector) {
    return Arrays.stream(matrix).mapToDouble(row -> Vectors.dot(row, vector)).toArray();
  }

  @Test
  void anUpdatedFactorSolvesBeforeAndAfterAMemberLeaves() {
    double[][] matrix = drawn(37, 80);
    UpdatedCholesky factor = UpdatedCholesky.of(matrix, new double[37], Kernels.BEST.rows().get());
    double[] expected = new Random(1).doubles(37).toArray();
    double[] vector = times(matrix, expected);
    factor.solve(vector);
    assertThat(vector).containsExactly(expected, within(1e-12));
    factor.remove(0);
    expected[0] = 0;
    vector = Arrays.copyOfRange(times(matrix, expected), 1, 37);
    factor.solve(vector);
    assertThat(vector).containsExactly(Arrays.copyOfRange(expected, 1, 37), within(1e-12));
  }

  @Test
  void aPivotedFactorFindsTheRank() {
    double[][] matrix = drawn(20, 7);
    PivotedCholesky factor = PivotedCholesky.ofGram(matrix);
    assertThat(factor.rank).isEqualTo(7);
    double[][] rebuilt = outerProducts(factor.columns());
    for (int i = 0; i < 20; i++) {
      assertThat(rebuilt[i]).containsExactly(matrix[i], within(1e-13));
    }
  }

  /** The pivots are −4, and then 1 + 1; turning the first gives (2, −1)(2, −1)ᵀ + (0, 2). */
  @Test
  void aPivotedFactorCanTurnNegativePivots() {
    double[][] matrix = {{-4, 2}, {2, 1}};
    double[][] turned = outerProducts(new PivotedCholesky(matrix, new double[2], true).columns());
    assertThat(turned[0]).containsExactly(new double[] {4, -2}, within(1e-14));
    assertThat(turned[1]).containsExactly(new double[] {-2, 3}, within(1e-14));
  }

  /** The matrix of second differences has the eigenvalues 2 − 2 cos(kπ / (n + 1)). */
  @Test
  void findsTheEigenvaluesOfSecondDifferences() {
    double[][] matrix = new double[9][9];
    double[] expected = new double[9];
    for (int i = 0; i < 9; i++) {
      int row = 2 * i % 9;
      Arrays.setAll(matrix[i], j -> 2 * j % 9 == row ? 2 : Math.abs(2 * j % 9 - row) == 1 ? -1 : 0);
      expected[i] = 2 - 2 * Math.cos((i + 1) * Math.PI / 10);
    }
    double[] values = new SymmetricEigen(matrix, 1e-15, Kernels.BEST.rows().get()).values;
    Arrays.sort(values);
    assertThat(values).containsExactly(expected, within(1e-14));
  }

  /** The small eigenvalue is the determinant, −3e24, over the large one, 1e24. */
  @Test
  void jacobiKeepsASmallEigenvalueBesideAHugeOne() {
    double[][] part = new JacobiEigen(new double[][] {{1e24, 2e12}, {2e12, 1}}).negativePart();
    assertThat(part.length).isOne();
    assertThat(Vectors.dot(part[0], part[0])).isCloseTo(3, withinPercentage(1e-12));
  }
}
