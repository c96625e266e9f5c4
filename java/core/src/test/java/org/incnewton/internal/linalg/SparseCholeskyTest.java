package org.incnewton.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.internal.linalg.SparseCholesky.FACTORED;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.vector.Vectors;
import org.junit.jupiter.api.Test;

/** Each matrix is a sum of terms z zᵀ, and answers are held to products with those terms. */
class SparseCholeskyTest {
  private static final Workers SERIAL = new Workers(1);

  private record Term(int[] unknowns, double[] z) {}

  private static final class Matrix {
    final int size;
    final List<Term> terms;
    final SparsePattern pattern;
    final double[] values;

    Matrix(int size, List<Term> terms) {
      this.size = size;
      this.terms = terms;
      List<TreeSet<Integer>> rows =
          IntStream.range(0, size).mapToObj(i -> new TreeSet<>(List.of(i))).toList();
      for (Term term : terms) {
        for (int i : term.unknowns) {
          Arrays.stream(term.unknowns).filter(j -> j > i).forEach(rows.get(i)::add);
        }
      }
      int[] starts = new int[size + 1];
      Arrays.setAll(starts, i -> i == 0 ? 0 : starts[i - 1] + rows.get(i - 1).size());
      pattern =
          SparsePattern.of(
              starts, rows.stream().flatMap(TreeSet::stream).mapToInt(j -> j).toArray());
      values = new double[pattern.entries()];
      for (Term term : terms) {
        for (int a = 0; a < term.z.length; a++) {
          for (int b = a; b < term.z.length; b++) {
            values[pattern.slot(term.unknowns[a], term.unknowns[b])] += term.z[a] * term.z[b];
          }
        }
      }
    }

    double[] times(double[] vector, double shift) {
      double[] product = Arrays.stream(vector).map(entry -> shift * entry).toArray();
      for (Term term : terms) {
        double dot = 0;
        for (int a = 0; a < term.z.length; a++) {
          dot += term.z[a] * vector[term.unknowns[a]];
        }
        for (int a = 0; a < term.z.length; a++) {
          product[term.unknowns[a]] += dot * term.z[a];
        }
      }
      return product;
    }

    double[] all(double value) {
      double[] vector = new double[size];
      Arrays.fill(vector, value);
      return vector;
    }

    SparseCholesky cholesky() {
      return new SparseCholesky(CholeskyPlan.of(pattern), SERIAL);
    }
  }

  /**
   * Points of one to three coordinates, joined at random, and sometimes an unknown in all terms.
   */
  private static Matrix drawn(Random random, int points) {
    int coordinates = 1 + random.nextInt(3);
    int shared = random.nextInt(2);
    List<Term> terms = new ArrayList<>();
    for (int count = random.nextInt(4 * points); count > 0; count--) {
      int[] unknowns =
          IntStream.concat(
                  IntStream.range(0, shared),
                  random
                      .ints(1 + random.nextInt(3), 0, points)
                      .distinct()
                      .flatMap(
                          p ->
                              IntStream.range(0, coordinates)
                                  .map(c -> shared + p * coordinates + c)))
              .toArray();
      terms.add(new Term(unknowns, random.doubles(unknowns.length, -1, 1).toArray()));
    }
    return new Matrix(shared + points * coordinates, terms);
  }

  /** The Laplacian of some separate square grids. */
  private static Matrix grids(int count, int side) {
    List<Term> terms = new ArrayList<>();
    for (int i = 0; i < count * side * side; i++) {
      if (i % side > 0) {
        terms.add(new Term(new int[] {i, i - 1}, new double[] {1, -1}));
      }
      if (i / side % side > 0) {
        terms.add(new Term(new int[] {i, i - side}, new double[] {1, -1}));
      }
    }
    return new Matrix(count * side * side, terms);
  }

  @Test
  void solvesAndMultipliesWithEitherKernels() {
    Random random = new Random(1);
    for (int trial = 0; trial < 60; trial++) {
      Matrix matrix = drawn(random, 1 + trial * trial / 20);
      Kernels kernels = trial % 2 == 0 ? Kernels.BEST : Kernels.scalar("a test");
      SparseCholesky factor = new SparseCholesky(CholeskyPlan.of(matrix.pattern), SERIAL, kernels);
      double[] expected = random.doubles(matrix.size).toArray();
      double[] vector = matrix.times(expected, 0.5);
      assertThat(factor.factor(matrix.values, matrix.all(0.5))).isEqualTo(FACTORED);
      factor.solve(vector);
      assertThat(vector).containsExactly(expected, within(1e-11));
      matrix.pattern.multiply(matrix.values, expected, vector);
      assertThat(vector).containsExactly(matrix.times(expected, 0), within(1e-11));
    }
  }

  @Test
  void countsTheWorkOfEliminatingInItsOrder() {
    Random random = new Random(2);
    for (int trial = 0; trial < 30; trial++) {
      Matrix matrix = drawn(random, 1 + 5 * trial);
      CholeskyPlan plan = CholeskyPlan.of(matrix.pattern);
      BitSet[] rows = new BitSet[matrix.size];
      Arrays.setAll(rows, i -> new BitSet());
      for (Term term : matrix.terms) {
        for (int i : term.unknowns) {
          Arrays.stream(term.unknowns).forEach(rows[i]::set);
        }
      }
      double flops = 0;
      for (int i : plan.tree.unknowns) {
        rows[i].clear(i);
        flops += Math.pow(rows[i].cardinality() + 1, 2);
        for (int j : rows[i].stream().toArray()) {
          rows[j].or(rows[i]);
          rows[j].clear(i);
        }
      }
      assertThat(plan.flops()).isEqualTo(flops);
      assertThat(CholeskyPlan.within(matrix.pattern, flops)).isNotNull();
      assertThat(CholeskyPlan.within(matrix.pattern, flops - 1)).isNull();
    }
  }

  @Test
  void theOrderLeavesATreeWithoutFillAndBeatsTheBandOfAGrid() {
    Random random = new Random(3);
    List<Term> edges = new ArrayList<>();
    for (int i = 1; i < 1000; i++) {
      edges.add(new Term(new int[] {i, random.nextInt(i)}, new double[] {1, -1}));
    }
    assertThat(CholeskyPlan.of(new Matrix(1000, edges).pattern).flops()).isEqualTo(4 * 999 + 1);
    assertThat(CholeskyPlan.of(grids(1, 100).pattern).flops()).isLessThan(Math.pow(100, 4) / 7);
  }

  @Test
  void anyNumberOfThreadsGivesTheSameBits() {
    Matrix matrix = drawn(new Random(11), 1200);
    CholeskyPlan plan = CholeskyPlan.of(matrix.pattern);
    assertThat(plan.flops()).isGreaterThan(30 * FactorSchedule.WORTH_THREADS);
    double[][] solutions = {matrix.all(1), matrix.all(1)};
    for (int k = 0; k < 2; k++) {
      try (Workers workers = new Workers(1 + 2 * k)) {
        SparseCholesky factor = new SparseCholesky(plan, workers);
        factor.factor(matrix.values, matrix.all(1));
        factor.solve(solutions[k]);
      }
    }
    assertThat(solutions[1]).containsExactly(solutions[0]);
    assertThat(matrix.times(solutions[1], 1)).containsExactly(matrix.all(1), within(1e-10));
  }

  @Test
  void findsOneDependentUnknownInEachSeparateGrid() {
    Matrix matrix = grids(3, 12);
    SparseCholesky factor = matrix.cholesky();
    assertThat(factor.factorSemidefinite(matrix.values, matrix.all(0), 1e-10)).isEqualTo(FACTORED);
    assertThat(Arrays.stream(factor.dependent()).map(i -> i / 144)).containsExactly(0, 1, 2);
    double[] middle = IntStream.range(0, 432).mapToDouble(i -> i / 144 == 1 ? 1 : 0).toArray();
    assertThat(factor.nullVector(factor.dependent()[1])).containsExactly(middle, within(1e-10));
    double[] right = matrix.times(new Random(4).doubles(432).toArray(), 0);
    double[] solution = right.clone();
    factor.solve(solution);
    assertThat(matrix.times(solution, 0)).containsExactly(right, within(1e-10));
  }

  @Test
  void anInfiniteShiftLeavesAnUnknownOut() {
    Matrix matrix = grids(1, 10);
    double[] shift = matrix.all(0);
    shift[37] = Double.POSITIVE_INFINITY;
    SparseCholesky factor = matrix.cholesky();
    assertThat(factor.factorSemidefinite(matrix.values, shift, 1e-10)).isEqualTo(FACTORED);
    assertThat(factor.dependent()).isEmpty();
    double[] solution = matrix.all(1);
    factor.solve(solution);
    double[] expected = matrix.all(1);
    expected[37] = -99;
    assertThat(solution[37]).isZero();
    assertThat(matrix.times(solution, 0)).containsExactly(expected, within(1e-10));
  }

  @Test
  void aFailureGivesADirectionOfNegativeCurvature() {
    Random random = new Random(5);
    for (int trial = 0; trial < 60; trial++) {
      Matrix matrix = drawn(random, 2 + 3 * trial);
      double[] values = matrix.values.clone();
      int spoilt = random.nextInt(matrix.size);
      values[matrix.pattern.diagonalSlot(spoilt)] = -0.011;
      SparseCholesky factor = matrix.cholesky();
      assertThat(factor.factorSemidefinite(values, matrix.all(0.01), 1e-10)).isNotEqualTo(FACTORED);
      double[] direction = factor.negativeCurvature();
      double[] product = new double[matrix.size];
      matrix.pattern.multiply(values, direction, product);
      Vectors.combine(product, 0.01, direction, product);
      assertThat(Vectors.dot(direction, product)).isNegative();
    }
  }

  @Test
  void aSaddleWithNoDiagonalIsIndefiniteAndNotDependent() {
    Matrix matrix = new Matrix(2, List.of(new Term(new int[] {0, 1}, new double[] {1, 1})));
    SparseCholesky factor = matrix.cholesky();
    assertThat(factor.factorSemidefinite(new double[] {0, 3, 0}, new double[2], 1e-10))
        .isNotEqualTo(FACTORED);
    double[] direction = factor.negativeCurvature();
    assertThat(direction[0] * direction[1]).isNegative();
    for (double bad : new double[] {Double.NaN, Double.POSITIVE_INFINITY}) {
      assertThat(factor.factor(new double[] {1, bad, 1}, new double[2])).isNotEqualTo(FACTORED);
      assertThat(factor.factor(new double[] {bad, 0, 1}, new double[2])).isZero();
    }
  }

  @Test
  void theInversesDiagonalIsThatOfItsColumns() {
    Random random = new Random(6);
    for (int points : new int[] {1, 7, 40, 150}) {
      Matrix matrix = drawn(random, points);
      SparseCholesky factor = matrix.cholesky();
      factor.factor(matrix.values, matrix.all(0.1));
      double[] diagonal = factor.inverseDiagonal();
      for (int i = 0; i < matrix.size; i++) {
        double[] column = new double[matrix.size];
        column[i] = 1;
        factor.solve(column);
        assertThat(matrix.times(column, 0.1)[i]).isCloseTo(1, within(1e-11));
        assertThat(diagonal[i]).isCloseTo(column[i], within(1e-11));
      }
    }
  }

  @Test
  void anEmptyMatrixWorks() {
    SparseCholesky empty = new Matrix(0, List.of()).cholesky();
    assertThat(empty.factor(new double[0], new double[0])).isEqualTo(FACTORED);
    empty.solve(new double[0]);
  }
}
