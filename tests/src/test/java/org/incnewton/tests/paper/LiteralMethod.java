package org.incnewton.tests.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.tests.paper.Dense.dot;
import static org.incnewton.tests.paper.Dense.norm;
import static org.incnewton.tests.paper.Dense.plus;
import static org.incnewton.tests.paper.Dense.times;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.incnewton.Cycle;

/**
 * The state after a cycle of the paper's method, with each formula copied from the paper.
 *
 * @param bound α*
 * @param error eᵏ, summed term by term as it is defined
 */
record LiteralMethod(
    double[] x, double[][] hessian, double alpha, double bound, double[] error, int rejections) {
  static LiteralMethod at(double[] start, double[][] prior) {
    return new LiteralMethod(start, prior, 0, 0, new double[start.length], 0);
  }

  /** One cycle; {@code share} is (1 − η) / C. */
  LiteralMethod cycle(List<Term> terms, double step, double share, int rejected) {
    double[] inner = x;
    double[][] sum = hessian;
    double[] e = new double[x.length];
    double wandering = 0;
    for (Term term : terms) {
      double[] gradient = term.gradient().apply(inner);
      double[][] curvature = term.hessian().apply(inner);
      wandering += norm(plus(inner, -1, x));
      e = plus(plus(e, 1, gradient), -1, term.gradient().apply(x));
      e = plus(e, 1 / step, times(curvature, plus(x, -1, inner)));
      sum = plus(sum, 1, curvature);
      inner = plus(inner, -step, Dense.solve(sum, gradient));
    }
    double[] d = plus(inner, -1, x);
    double star =
        share * dot(d, times(sum, d)) / (norm(d) * wandering + terms.size() / 2.0 * dot(d, d));
    return new LiteralMethod(inner, sum, step, star, e, rejected);
  }

  /** Tries steps until 1 ≤ α ≤ max(1, α*). */
  LiteralMethod variableCycle(
      List<Term> terms, double first, DoubleUnaryOperator next, double share) {
    LiteralMethod trial = cycle(terms, first, share, 0);
    while (trial.alpha > Math.max(1, trial.bound)) {
      trial = cycle(terms, next.applyAsDouble(trial.alpha), share, trial.rejections + 1);
    }
    return trial;
  }

  void assertMatches(Cycle cycle, List<Term> terms) {
    double value = Term.sumOf(terms).value().applyAsDouble(x);
    assertThat(cycle.step()).as("α in %s", cycle).isCloseTo(alpha, within(1e-13));
    assertThat(cycle.rejections()).as("%s", cycle).isEqualTo(rejections);
    assertThat(cycle.normalizedStep()).isCloseTo(alpha / cycle.number(), within(1e-13));
    assertThat(cycle.stepBound()).as("α* in %s", cycle).isCloseTo(bound, within(1e-8 * bound));
    assertThat(cycle.objective()).isCloseTo(value, within(1e-10 * Math.abs(value)));
    assertThat(cycle.gradientError())
        .as("‖e‖ in %s", cycle)
        .isCloseTo(norm(error), within(1e-8 * norm(error) + 1e-13));
  }
}
