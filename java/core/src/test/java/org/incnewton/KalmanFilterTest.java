package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.incnewton.CurveTest.points;
import static org.incnewton.CurveTest.values;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** EKF and EKF-S, against the paper's formulas written out on a plain 2 × 2 matrix. */
class KalmanFilterTest {
  private static final int ROWS = 12;
  private static final double[] X = values(ROWS, i -> 2 * Math.sin(2.4 * i));
  private static final double[] Y = values(ROWS, i -> Math.sin(0.8 * X[i] + 0.3));
  private static final double[] START = {0.6, 0.1};
  private static final Curve WAVE = Curve.of("sin(a*x + b)", "a", "b");
  private static final IncrementalNewton FILTER =
      IncrementalNewton.create().withMethod(Method.INCREMENTAL);

  /** x, the entries of H, and Σ ‖xᵢ − x₁‖ over the last cycle. */
  private record State(double a, double b, double aa, double ab, double bb, double wandering) {
    static State first() {
      State sum = new State(START[0], START[1], 0, 0, 0, 0).step(0, ROWS, 0);
      return new State(sum.a, sum.b, sum.aa / ROWS, sum.ab / ROWS, sum.bb / ROWS, 0);
    }

    State step(int from, int to, double alpha) {
      double[] h = {aa, ab, bb};
      double[] g = new double[2];
      for (int i = from; i < to; i++) {
        double slope = Math.cos(a * X[i] + b);
        double residual = Math.sin(a * X[i] + b) - Y[i];
        h[0] += slope * slope * X[i] * X[i];
        h[1] += slope * slope * X[i];
        h[2] += slope * slope;
        g[0] += residual * slope * X[i];
        g[1] += residual * slope;
      }
      double share = alpha / (h[0] * h[2] - h[1] * h[1]);
      double nextA = a - share * (h[2] * g[0] - h[1] * g[1]);
      return new State(nextA, b - share * (h[0] * g[1] - h[1] * g[0]), h[0], h[1], h[2], 0);
    }

    State cycle(int size, double alpha) {
      State now = this;
      double sum = 0;
      for (int from = 0; from < ROWS; from += size) {
        sum += Math.hypot(now.a - a, now.b - b);
        now = now.step(from, Math.min(ROWS, from + size), alpha);
      }
      return new State(now.a, now.b, now.aa, now.ab, now.bb, sum);
    }

    double stepBound(State start, int components, double hessianBound) {
      double da = a - start.a;
      double db = b - start.b;
      double length = Math.hypot(da, db);
      double form = aa * da * da + 2 * ab * da * db + bb * db * db;
      return 0.9 / hessianBound * form / (length * wandering + components * length * length / 2);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 12})
  void unitStepsAreTheExtendedKalmanFilter(int size) {
    State state = State.first();
    for (int k = 0; k < 4; k++) {
      state = state.cycle(size, 1);
    }
    CurveFit fit =
        WAVE.withSolver(FILTER.withBlockSize(size).withCycles(4)).fit(points(X, Y), START);
    assertThat(fit.status()).isEqualTo(Status.CYCLES_DONE);
    assertThat(fit.parameters()).containsExactly(new double[] {state.a, state.b}, within(1e-14));
  }

  @Test
  void theVariableRuleBisectsAndRestores() {
    IncrementalNewton solver =
        FILTER.withBlockSize(1).withStep(StepRule.adaptive()).withHessianBound(5).withCycles(40);
    List<Cycle> trace = WAVE.withSolver(solver).fit(points(X, Y), START).summary().trace();
    State state = State.first();
    for (Cycle cycle : trace) {
      double alpha = cycle.number();
      while (alpha > 1 && alpha > state.cycle(1, alpha).stepBound(state, ROWS, 5)) {
        alpha = Math.max(1, alpha / 2);
      }
      State next = state.cycle(1, alpha);
      assertThat(cycle.step()).isEqualTo(alpha);
      assertThat(cycle.stepBound())
          .isCloseTo(next.stepBound(state, ROWS, 5), withinPercentage(1e-6));
      state = next;
    }
    assertThat(trace).hasSize(40).anyMatch(cycle -> cycle.step() > 1 && cycle.rejections() > 0);
  }

  @Test
  void withoutNoiseEkfSConvergesLinearlyAndEkfDoesNot() {
    IncrementalNewton solver = FILTER.withBlockSize(4).withCycles(400);
    CurveFit plain = WAVE.withSolver(solver).fit(points(X, Y), START);
    CurveFit variable =
        WAVE.withSolver(solver.withStep(StepRule.adaptive())).fit(points(X, Y), START);
    assertThat(variable.status()).isEqualTo(Status.CONVERGED);
    assertThat(variable.parameters()).containsExactly(new double[] {0.8, 0.3}, within(1e-13));
    assertThat(plain.status()).isEqualTo(Status.CYCLES_DONE);
    assertThat(Math.abs(plain.parameters()[0] - 0.8)).isBetween(1e-7, 1e-3);
  }

  @Test
  void aLinearModelTakesOneCycle() {
    Dataset data = points(new double[] {0, 1, 2, 3}, new double[] {1, 3, 4, 8});
    CurveFit fit =
        Curve.of("a + b*x", "a", "b").withSolver(FILTER.withBlockSize(1)).fit(data, 0, 0);
    assertThat(fit.summary().iterations()).isEqualTo(1);
    assertThat(fit.parameters()).containsExactly(new double[] {0.7, 2.2}, within(1e-12));
  }

  @Test
  void leavingTheDomainOrSittingOnAPlateauIsReported() {
    Dataset data = points(values(ROWS, i -> i), x -> Math.log(x + 0.001));
    assertThat(Curve.of("log(x + b)", "b").withSolver(FILTER).fit(data, 50).status())
        .isEqualTo(Status.FAILED);
    assertThat(Curve.of("exp(-(x - b)^2)", "b").withSolver(FILTER).fit(data, 500).status())
        .isEqualTo(Status.NOT_CONVERGED);
  }
}
