package org.incnewton.tests.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.Component;
import org.incnewton.Cycle;
import org.incnewton.Dataset;
import org.incnewton.FiniteSum;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Solution;
import org.incnewton.Status;
import org.incnewton.StepRule;
import org.incnewton.Summary;
import org.incnewton.tests.backends.Emulator;
import org.incnewton.tests.backends.Gpu;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Users' sums and the step rules on the GPU, against the same independent answers as the CPU. */
@Tag(Gpu.TAG)
class DeviceConformanceTest {
  private static final int N = 8;

  private final IncrementalNewton gpu = Gpu.use(IncrementalNewton.create());
  private final double[][] rows = new double[10][];
  private final double[] labels = IntStream.range(0, 10).mapToDouble(i -> i % 2).toArray();
  private final List<Term> terms = new ArrayList<>();

  DeviceConformanceTest() {
    Random random = new Random(4);
    Arrays.setAll(rows, i -> Term.gaussian(random, N));
    terms.add(Term.quadratic(Dense.identity(N, 2), new double[N]));
    IntStream.range(0, rows.length).forEach(i -> terms.add(Term.logistic(rows[i], labels[i])));
  }

  @AfterEach
  void nothingIsLeftOnTheDevice() {
    Emulator.end();
  }

  /** Springs of unit length in a row: each adds 1 to the position and to its variance. */
  @Test
  void componentsThatNameTheirUnknownsTakeBoundsAndGiveErrors() {
    Component spring = (x, derivatives) -> Math.pow(x[1] - x[0] - 1, 2) / 2;
    FiniteSum row =
        FiniteSum.of(4, 3, i -> Component.over(new int[] {i, i + 1}, spring)).withFixed(0, 0);
    Solution free = gpu.minimize(row.withStandardErrors(true), new double[4]);
    assertThat(free.summary().backend()).isEqualTo("cuda");
    assertThat(free.point()).containsExactly(new double[] {0, 1, 2, 3}, within(1e-8));
    assertThat(free.standardErrors().orElseThrow()[3]).isCloseTo(Math.sqrt(3), within(1e-6));
    FiniteSum pressed = row.withBounds(new double[4], new double[] {9, 9, 9, 1.5});
    assertThat(gpu.minimize(pressed, new double[4]).point())
        .containsExactly(new double[] {0, 0.5, 1, 1.5}, within(1e-8));
  }

  /** Each rule as the solver takes it, and as the literal method does with (1 − η) / C = 18. */
  enum Rule {
    UNIT(StepRule.unit()),
    CONSTANT(StepRule.constant(0.3)),
    ADAPTIVE(StepRule.adaptive()),
    LINEAR(StepRule.linearGrowth(0.1, 0.5, 1.8));

    final StepRule rule;

    Rule(StepRule rule) {
      this.rule = rule;
    }

    LiteralMethod cycle(LiteralMethod last, List<Term> terms, int k) {
      return switch (this) {
        case UNIT -> last.cycle(terms, 1, 18, 0);
        case CONSTANT -> last.cycle(terms, 0.3 * k, 18, 0);
        case ADAPTIVE -> last.variableCycle(terms, k, alpha -> Math.max(1, alpha / 2), 18);
        case LINEAR -> last.variableCycle(terms, Math.max(1, 0.9 * k), alpha -> 1, 18);
      };
    }
  }

  private void assertLiteral(Rule rule, Summary summary, double[] point) {
    assertThat(summary.backend()).isEqualTo("cuda");
    assertThat(summary.trace()).hasSize(4);
    LiteralMethod literal = LiteralMethod.at(new double[N], new double[N][N]);
    for (Cycle cycle : summary.trace()) {
      literal = rule.cycle(literal, terms, cycle.number());
      literal.assertMatches(cycle, terms);
    }
    assertThat(point).containsExactly(literal.x(), within(1e-12));
    assertThat(summary.trace().stream().anyMatch(cycle -> cycle.rejections() > 0))
        .isEqualTo(rule == Rule.ADAPTIVE || rule == Rule.LINEAR);
  }

  @ParameterizedTest
  @EnumSource
  void aSumAndAModelFollowTheLiteralMethod(Rule rule) {
    IncrementalNewton solver =
        gpu.withStep(rule.rule)
            .withHessianBound(0.05)
            .withBlockSize(1)
            .withCycles(4)
            .withDiagnostics(true);
    Solution solution = solver.minimize(FiniteSum.of(N, terms), new double[N]);
    assertLiteral(rule, solution.summary(), solution.point());

    GlmFit fit =
        Glm.binomial()
            .withL2(2)
            .withIntercept(false)
            .withSolver(solver)
            .fit(Dataset.dense(rows, labels));
    assertLiteral(rule, fit.summary(), fit.model().coefficients());
  }

  @ParameterizedTest
  @EnumSource
  void bothMethodsTakeEveryFormOfHessian(Form form) {
    List<Component> components = new ArrayList<>();
    for (int i = 0; i < rows.length; i++) {
      double sign = 2 * labels[i] - 1;
      components.add(form.row(i, rows[i], eta -> Form.logistic(eta, sign)));
    }
    FiniteSum sum = FiniteSum.of(N, components).withL2(2);

    Solution solution = gpu.withTolerance(1e-20).minimize(sum, new double[N]);
    assertThat(solution.status()).isEqualTo(Status.CONVERGED);
    assertThat(solution.summary().backend()).isEqualTo("cuda");
    assertThat(solution.point()).containsExactly(Term.sumOf(terms).minimiser(N), within(1e-9));

    LiteralMethod start = LiteralMethod.at(new double[N], new double[N][N]);
    assertThat(gpu.withStep(StepRule.unit()).withCycles(1).minimize(sum, new double[N]).point())
        .containsExactly(start.cycle(terms, 1, 1, 0).x(), within(1e-6));
  }

  @Test
  void aHessianThatStartsSingularStillEndsAtTheOptimumInAnyOrder() {
    List<Term> squares = new ArrayList<>();
    for (int i = 0; i < rows.length; i++) {
      squares.add(Term.quadratic(Dense.outer(1, rows[i]), Dense.times(-labels[i], rows[i])));
    }
    IncrementalNewton solver = gpu.withStep(StepRule.unit()).withShuffle(1).withCycles(1);
    assertThat(solver.minimize(FiniteSum.of(N, squares), new double[N]).point())
        .containsExactly(Term.sumOf(squares).minimiser(N), within(1e-9));
  }

  @Test
  void noMatrixComesBackFromTheDevice() {
    Emulator.begin();
    IncrementalNewton one = gpu.withDevice(0);
    // A device checks itself on its first fit, with vectors of another length.
    one.minimize(FiniteSum.of(N, terms), new double[N]);
    Emulator.set("largest.toHost", 0);
    one.minimize(FiniteSum.of(N, terms), new double[N]);
    one.withStep(StepRule.adaptive()).withCycles(2).minimize(FiniteSum.of(N, terms), new double[N]);
    assertThat(Emulator.get("largest.toHost")).isBetween(1L, (long) N * Double.BYTES);
  }

  @Test
  void aComponentThatFailsIsNamedAndFreesTheDevice() {
    terms.add(Term.quadratic(Dense.identity(N, -0.1), new double[N]));
    Solution solution =
        gpu.withStep(StepRule.unit()).minimize(FiniteSum.of(N, terms), new double[N]);
    assertThat(solution.toString()).startsWith("failed: component 11 has an indefinite Hessian");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Filip", "Longley", "Wampler5"})
  void theHardestLinearProblemsKeepSevenDigits(String name) throws IOException {
    NistLinearTest.assertSevenDigits(name, "--backend", "cuda", "--device", Gpu.option());
  }
}
