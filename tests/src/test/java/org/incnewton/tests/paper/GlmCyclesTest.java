package org.incnewton.tests.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.tests.paper.Dense.dot;
import static org.incnewton.tests.paper.Dense.plus;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.Cycle;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.GlmModel;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.Status;
import org.incnewton.StepRule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The paper's iteration on models, whose components are a penalty and blocks of rows. */
class GlmCyclesTest {
  private static final int ROWS = 24;
  private static final int COLUMNS = 7;
  private static final IncrementalNewton SOLVER = IncrementalNewton.create().withDiagnostics(true);

  private final Random random = new Random(3);
  private final double[][] rows = new double[ROWS][];
  private final double[] labels = new double[ROWS];

  GlmCyclesTest() {
    Arrays.setAll(rows, i -> Term.gaussian(random, COLUMNS));
    for (int i = 0; i < ROWS; i++) {
      rows[i][0] = 2 + rows[i][0] / 8;
      labels[i] = rows[i][1] + random.nextGaussian() > 0 ? 1 : 0;
    }
  }

  /** Blocks of 1 update the factor, and blocks of 5 refactor. C is derived. */
  @ParameterizedTest
  @ValueSource(ints = {1, 5})
  void aPenalisedLogisticModelFollowsTheLiteralMethod(int blockSize) {
    List<Term> terms = new ArrayList<>();
    terms.add(Term.quadratic(Dense.identity(COLUMNS, 3), new double[COLUMNS]));
    double bound = 3;
    for (int from = 0; from < ROWS; from += blockSize) {
      int[] block = IntStream.range(from, Math.min(ROWS, from + blockSize)).toArray();
      terms.add(
          Term.sumOf(
              Arrays.stream(block).mapToObj(i -> Term.logistic(rows[i], labels[i])).toList()));
      bound =
          Math.max(bound, Arrays.stream(block).mapToDouble(i -> dot(rows[i], rows[i])).sum() / 4);
    }
    GlmFit fit =
        Glm.binomial()
            .withL2(3)
            .withIntercept(false)
            .withSolver(
                SOLVER.withStep(StepRule.adaptive()).withBlockSize(blockSize).withCycles(12))
            .fit(Dataset.dense(rows, labels));

    assertThat(fit.summary().trace()).hasSize(12);
    LiteralMethod literal = LiteralMethod.at(new double[COLUMNS], new double[COLUMNS][COLUMNS]);
    for (Cycle cycle : fit.summary().trace()) {
      literal = literal.variableCycle(terms, cycle.number(), a -> Math.max(1, a / 2), 0.9 / bound);
      literal.assertMatches(cycle, terms);
    }
    assertThat(fit.model().coefficients()).containsExactly(literal.x(), within(1e-12));
  }

  /** The solver centres and scales its columns; α* and e must be in the user's units even so. */
  @Test
  void theTraceOfAModelWithAnInterceptIsInTheUsersUnits() {
    List<Term> terms = new ArrayList<>();
    for (int from = 0; from < ROWS; from += 12) {
      List<Term> block = new ArrayList<>();
      for (int i = from; i < from + 12; i++) {
        double[] a = Arrays.copyOf(rows[i], COLUMNS + 1);
        double y = labels[i];
        a[COLUMNS] = 1;
        block.add(
            new Term(
                x -> Math.pow(dot(a, x) - y, 2) / 2,
                x -> Dense.times(dot(a, x) - y, a),
                x -> Dense.outer(1, a)));
      }
      terms.add(Term.sumOf(block));
    }
    IncrementalNewton solver =
        SOLVER.withStep(StepRule.constant(0.3)).withBlockSize(12).withHessianBound(9).withCycles(8);
    GlmModel zero =
        GlmModel.of(Family.gaussian(), new double[0], new double[1], new double[1][COLUMNS]);
    GlmFit fit = Glm.gaussian().withStart(zero).withSolver(solver).fit(Dataset.dense(rows, labels));

    assertThat(fit.summary().trace()).hasSize(8);
    int n = COLUMNS + 1;
    LiteralMethod literal = LiteralMethod.at(new double[n], new double[n][n]);
    for (Cycle cycle : fit.summary().trace()) {
      literal = literal.cycle(terms, 0.3 * cycle.number(), 0.1, 0);
      literal.assertMatches(cycle, terms);
    }
  }

  /** With one block and α = 1 the cycle is a Newton step, whose gradient error is zero. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aMultinomialModelInOneBlockHasNoGradientError(boolean intercept) {
    double[] classes = IntStream.range(0, ROWS).mapToDouble(i -> i % 3).toArray();
    Glm glm = Glm.multinomial().withIntercept(intercept);
    IncrementalNewton solver = SOLVER.withStep(StepRule.unit()).withCycles(3);
    Dataset data = Dataset.dense(rows, classes);
    assertThat(glm.withSolver(solver).fit(data).summary().trace())
        .hasSize(3)
        .allMatch(cycle -> cycle.gradientError() < 1e-10 && cycle.stepBound() > 0);
    assertThat(glm.withSolver(solver.withBlockSize(6)).fit(data).summary().trace())
        .allMatch(cycle -> cycle.gradientError() > 1e-3);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 100})
  void leastSquaresEndsInOneCycleInAnyOrder(int blockSize) {
    double[][] gram = Dense.identity(COLUMNS, 0.5);
    double[] moments = new double[COLUMNS];
    for (int i = 0; i < ROWS; i++) {
      gram = plus(gram, 1, Dense.outer(1, rows[i]));
      moments = plus(moments, labels[i], rows[i]);
    }
    GlmFit fit =
        Glm.gaussian()
            .withL2(0.5)
            .withIntercept(false)
            .withSolver(SOLVER.withStep(StepRule.unit()).withBlockSize(blockSize).withShuffle(2))
            .fit(Dataset.dense(rows, labels));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().iterations()).isEqualTo(1);
    assertThat(fit.model().coefficients())
        .containsExactly(Dense.solve(gram, moments), within(1e-12));
  }

  @Test
  void aFamilyWithUnboundedCurvatureNeedsCForAVariableRuleOnly() {
    Dataset data = Dataset.dense(rows, labels);
    Glm glm = Glm.poisson().withL2(1);
    IncrementalNewton adaptive = SOLVER.withStep(StepRule.adaptive()).withCycles(2);
    assertThatThrownBy(() -> glm.withSolver(adaptive).fit(data))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("withHessianBound");
    assertThat(glm.withSolver(adaptive.withHessianBound(50)).fit(data).status())
        .isEqualTo(Status.CYCLES_DONE);
    assertThat(glm.withSolver(adaptive.withStep(StepRule.unit())).fit(data).summary().trace())
        .hasSize(2)
        .allMatch(cycle -> Double.isNaN(cycle.stepBound()));
  }
}
