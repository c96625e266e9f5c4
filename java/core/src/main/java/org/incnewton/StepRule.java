package org.incnewton;

import org.incnewton.internal.StepSchedule;
import org.incnewton.internal.data.Checks;

/**
 * How the incremental method chooses its step α in cycle k. H grows with k, so the step that counts
 * is the normalised one, γ = α / k.
 *
 * <p>The two variable rules keep 1 ≤ α ≤ max(1, α*), where α* is known only once the cycle has run.
 * A cycle that breaks the bound is run again from the same point and the same H. The bound needs C:
 * see {@link IncrementalNewton#withHessianBound}.
 */
public final class StepRule {
  private final StepSchedule schedule;

  private StepRule(StepSchedule schedule) {
    this.schedule = schedule;
  }

  /** α = 1. It solves a sum of quadratics in one cycle, and is sublinear on anything else. */
  public static StepRule unit() {
    return new StepRule(StepSchedule.UNIT);
  }

  /**
   * α = γk. A small enough γ converges linearly if the components share a minimiser; otherwise it
   * reaches a neighbourhood of the optimum that shrinks with γ.
   *
   * @throws InvalidInputException unless gamma is finite and above 0
   */
  public static StepRule constant(double gamma) {
    return new StepRule(new StepSchedule.Constant(Checks.positive("gamma", gamma)));
  }

  /** The variable rule with η = 0.1: each cycle tries α = k, and halves it until it is allowed. */
  public static StepRule adaptive() {
    return adaptive(StepSchedule.DEFAULT_CONTROL, StepSchedule.DEFAULT_SHRINK);
  }

  /**
   * The variable rule with bisection: each cycle tries α = k, and then max(1, τα) until it is
   * allowed.
   *
   * @param eta η, between 0 and 1; α* is proportional to 1 − η
   * @param tau τ, above 0 and at most 0.99
   * @throws InvalidInputException if a constant is out of its range
   */
  public static StepRule adaptive(double eta, double tau) {
    if (!(tau > 0 && tau <= 0.99)) {
      throw new InvalidInputException("tau must be above 0 and at most 0.99, but is " + tau);
    }
    return new StepRule(new StepSchedule.Bisection(Checks.fraction("eta", eta), tau));
  }

  /**
   * α = νκk where that is at least 1 and is allowed; otherwise 1.
   *
   * @param eta η, between 0 and 1; α* is proportional to 1 − η
   * @param nu ν, between 0 and 1
   * @param kappa κ, above 0
   * @throws InvalidInputException if a constant is out of its range
   */
  public static StepRule linearGrowth(double eta, double nu, double kappa) {
    double rate = Checks.fraction("nu", nu) * Checks.positive("kappa", kappa);
    return new StepRule(new StepSchedule.LinearGrowth(Checks.fraction("eta", eta), rate));
  }

  StepSchedule schedule() {
    return schedule;
  }

  @Override
  public String toString() {
    return schedule.toString();
  }
}
