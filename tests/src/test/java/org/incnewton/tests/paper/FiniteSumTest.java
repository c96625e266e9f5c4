package org.incnewton.tests.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.tests.paper.Dense.dot;
import static org.incnewton.tests.paper.Dense.times;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.Component;
import org.incnewton.FiniteSum;
import org.incnewton.IncrementalNewton;
import org.incnewton.Solution;
import org.incnewton.Status;
import org.incnewton.StepRule;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.io.DataReader;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Users' sums, with each form of Hessian, under both methods. */
class FiniteSumTest {
  private static final IncrementalNewton DEFAULT = IncrementalNewton.create();
  private static final IncrementalNewton UNIT = DEFAULT.withStep(StepRule.unit());

  /**
   * heart_scale with a penalty of 1 on all but the intercept, which comes last. The same components
   * go to {@code plain}.
   */
  private static FiniteSum heart(Form form, List<Term> plain) throws IOException {
    LabelledRows data =
        LabelledRows.of(DataReader.create().read(Shared.path("data/libsvm/heart_scale")).dataset());
    double[] penalty = IntStream.range(0, 14).mapToDouble(j -> j < 13 ? 1 : 0).toArray();
    List<Component> components = new ArrayList<>();
    components.add(
        (x, derivatives) -> {
          Arrays.setAll(derivatives.gradient(), j -> penalty[j] * x[j]);
          derivatives.addDiagonal(penalty);
          return dot(derivatives.gradient(), x) / 2;
        });
    double[][] ridge = Dense.identity(14, 1);
    ridge[13][13] = 0;
    plain.add(Term.quadratic(ridge, new double[14]));
    int[] indices = new int[13];
    double[] values = new double[13];
    for (int i = 0; i < data.rows(); i++) {
      double[] a = new double[14];
      a[13] = 1;
      for (int k = data.design().readRow(i, indices, values) - 1; k >= 0; k--) {
        a[indices[k]] = values[k];
      }
      double sign = data.labels()[i] > 0 ? 1 : -1;
      components.add(form.row(i, a, eta -> Form.logistic(eta, sign)));
      plain.add(Term.logistic(a, (sign + 1) / 2));
    }
    return FiniteSum.of(14, components);
  }

  @ParameterizedTest
  @EnumSource
  void aLogisticSumReachesScikitLearnsOptimum(Form form) throws IOException {
    double optimum = 94.6552242173;
    List<Term> plain = new ArrayList<>();
    FiniteSum sum = heart(form, plain);
    for (IncrementalNewton solver : List.of(DEFAULT, DEFAULT.withBlockSize(20))) {
      Solution solution = solver.minimize(sum, new double[14]);
      assertThat(solution.status()).isEqualTo(Status.CONVERGED);
      assertThat(solution.objective()).isCloseTo(optimum, within(1e-10 * optimum));
    }
    Solution cycles = UNIT.withCycles(3).minimize(sum.withPrior(1), new double[14]);
    assertThat(cycles.status()).isEqualTo(Status.CYCLES_DONE);
    LiteralMethod literal = LiteralMethod.at(new double[14], Dense.identity(14, 1));
    for (int cycle = 0; cycle < 3; cycle++) {
      literal = literal.cycle(plain, 1, 1, 0);
    }
    boolean exact = form == Form.DENSE || form == Form.LOW_RANK;
    assertThat(cycles.point()).containsExactly(literal.x(), within(exact ? 1e-11 : 1e-5));
  }

  /** Rank-one Hessians leave H singular at first; one column is huge and one is tiny. */
  @ParameterizedTest
  @CsvSource({"DENSE, 1", "LOW_RANK, 1", "LOW_RANK, 7", "DENSE, 1000"})
  void leastSquaresByRowsEndsInOneCycle(Form form, int blockSize) {
    int n = 12;
    Random random = new Random(5);
    double[] units =
        IntStream.range(0, n).mapToDouble(j -> j == 2 ? 1e6 : j == 5 ? 1e-6 : 1).toArray();
    List<Component> components = new ArrayList<>();
    List<Term> plain = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      double[] row = Term.gaussian(random, n);
      row[0] = i < 100 ? 0 : row[0];
      double y = random.nextGaussian();
      double[] a = IntStream.range(0, n).mapToDouble(j -> row[j] * units[j]).toArray();
      components.add(form.row(i, a, eta -> new double[] {(eta - y) * (eta - y) / 2, eta - y, 1}));
      plain.add(Term.quadratic(Dense.outer(1, row), times(-y, row)));
    }
    double[] optimum = Term.sumOf(plain).minimiser(n);
    for (IncrementalNewton solver : List.of(UNIT.withBlockSize(blockSize).withCycles(1), DEFAULT)) {
      Solution solution = solver.minimize(FiniteSum.of(n, components), new double[n]);
      assertThat(solution.status()).isEqualTo(Status.CONVERGED);
      assertThat(IntStream.range(0, n).mapToDouble(j -> solution.point()[j] * units[j]).toArray())
          .containsExactly(optimum, within(1e-10));
    }
  }

  @Test
  void withoutHessiansGradientGrowthStillGivesALinearRate() {
    List<Component> terms = Term.fiveLogCosh(0).stream().map(Term::withoutHessian).toList();
    Solution solution =
        DEFAULT
            .withStep(StepRule.adaptive())
            .withCycles(50)
            .minimize(FiniteSum.of(3, terms).withEigenvalueBounds(1, 2), new double[] {1, -2, 1});
    assertThat(Dense.norm(solution.point())).isLessThan(1e-11);
  }

  @Test
  void anEstimatesEigenvaluesAreClamped() {
    double[][] axes = {{0.6, 0.8, 0}, {-0.48, 0.36, 0.8}, {0.64, -0.48, 0.6}};
    double[] eigenvalues = {0, 3, 500};
    double[][] matrix = new double[3][3];
    for (int k = 0; k < 3; k++) {
      matrix = Dense.plus(matrix, eigenvalues[k], Dense.outer(1, axes[k]));
    }
    Component term = Term.quadratic(matrix, new double[3]).withoutHessian();
    double[][] estimate =
        UNIT.withCycles(1)
            .withDiagnostics(true)
            .minimize(FiniteSum.of(3, List.of(term)).withEigenvalueBounds(0.5, 10), axes[1])
            .averageHessian()
            .orElseThrow();
    double[] clamped = {0.5, 3, 10};
    for (int k = 0; k < 3; k++) {
      assertThat(times(estimate, axes[k]))
          .containsExactly(times(clamped[k], axes[k]), within(1e-4));
    }
  }

  @Test
  void aPenaltyIsAComponentThatOpensEachCycle() {
    List<Term> terms = new ArrayList<>(Term.fiveLogCosh(1));
    FiniteSum penalised = FiniteSum.of(3, terms).withL2(4);
    terms.add(0, Term.quadratic(Dense.identity(3, 4), new double[3]));
    double[] start = {1, 2, 3};
    LiteralMethod literal = LiteralMethod.at(start, new double[3][3]);

    assertThat(UNIT.withCycles(2).minimize(penalised, start).point())
        .containsExactly(literal.cycle(terms, 1, 1, 0).cycle(terms, 1, 1, 0).x(), within(1e-14));
    assertThat(DEFAULT.withTolerance(1e-20).minimize(penalised, start).point())
        .containsExactly(Term.sumOf(terms).minimiser(3), within(1e-9));
    assertThat(start).containsExactly(1, 2, 3);
  }

  /** Σ (e^xⱼ − bⱼxⱼ), least at log b. An n × n matrix of the larger size would take 13 GB. */
  @ParameterizedTest
  @CsvSource({"100, false", "40000, false", "40000, true"})
  void theDefaultNeedsNoDenseMatrixForManyUnknowns(int n, boolean diagonal) {
    double[] b = IntStream.range(0, n).mapToDouble(j -> 0.5 + j % 9).toArray();
    Component term =
        (x, derivatives) -> {
          double[] powers = Arrays.stream(x).map(Math::exp).toArray();
          Arrays.setAll(derivatives.gradient(), j -> powers[j] - b[j]);
          if (diagonal) {
            derivatives.addDiagonal(powers);
          }
          return Arrays.stream(powers).sum() - dot(b, x);
        };
    Solution solution = DEFAULT.minimize(FiniteSum.of(n, List.of(term)), new double[n]);
    double optimum = Arrays.stream(b).map(v -> v - v * Math.log(v)).sum();
    assertThat(solution.status()).isEqualTo(Status.CONVERGED);
    assertThat(solution.objective()).isCloseTo(optimum, within(1e-10 * Math.abs(optimum)));
  }

  /** logsumexp(x) − p·x has the singular Hessian diag(q) − qqᵀ, and its least value is H(p). */
  @ParameterizedTest
  @ValueSource(doubles = {0, 12})
  void aNegativePartAndASingularHessianAreAllowed(double start) {
    double[] p = {0.2, 0.3, 0.5};
    Component term =
        (x, derivatives) -> {
          double top = Arrays.stream(x).max().orElseThrow();
          double total = Arrays.stream(x).map(v -> Math.exp(v - top)).sum();
          double[] q = Arrays.stream(x).map(v -> Math.exp(v - top) / total).toArray();
          Arrays.setAll(derivatives.gradient(), j -> q[j] - p[j]);
          derivatives.addDiagonal(q);
          derivatives.addRankOne(-1, q);
          return top + Math.log(total) - dot(p, x);
        };
    Solution solution =
        DEFAULT.minimize(FiniteSum.of(3, List.of(term)), new double[] {start, 0, 0});
    assertThat(solution.status()).isEqualTo(Status.CONVERGED);
    assertThat(solution.objective())
        .isCloseTo(-Arrays.stream(p).map(v -> v * Math.log(v)).sum(), within(1e-10));
  }

  @Test
  void theDefaultFindsTheBottomOfRosenbrocksValleyFromGradientsAlone() {
    Component valley =
        (x, derivatives) -> {
          double across = x[1] - x[0] * x[0];
          derivatives.gradient()[0] = -400 * x[0] * across - 2 * (1 - x[0]);
          derivatives.gradient()[1] = 200 * across;
          return 100 * across * across + (1 - x[0]) * (1 - x[0]);
        };
    Solution solution = DEFAULT.minimize(FiniteSum.of(2, List.of(valley)), new double[] {-1.2, 1});
    assertThat(solution.status()).isEqualTo(Status.CONVERGED);
    assertThat(solution.point()).containsExactly(new double[] {1, 1}, within(1e-10));
  }

  @Test
  void badArgumentsAreRefused() {
    FiniteSum sum = FiniteSum.of(3, Term.fiveLogCosh(0));
    assertThatThrownBy(() -> DEFAULT.minimize(sum, new double[2]))
        .hasMessage("there are 2 entries in the point but 3 unknowns");
    assertThatThrownBy(() -> DEFAULT.minimize(sum, new double[] {0, Double.NaN, 0}))
        .hasMessage("entry 1 of the point is NaN");
    assertThatThrownBy(() -> FiniteSum.of(3, List.of())).hasMessageContaining("components");
    assertThatThrownBy(() -> sum.withEigenvalueBounds(2, 1)).hasMessageContaining("below");
    assertThatThrownBy(
            () -> UNIT.minimize(FiniteSum.of(1 << 20, Term.fiveLogCosh(0)), new double[1 << 20]))
        .hasMessageContaining("does not fit in memory");
  }
}
