package org.incnewton.internal;

/** What a {@link org.incnewton.StepRule} does: the steps that a cycle tries, in turn. */
public sealed interface StepSchedule {
  double DEFAULT_CONTROL = 0.1;
  double DEFAULT_SHRINK = 0.5;

  StepSchedule UNIT = new Unit();

  /** The first α that this cycle tries. */
  double first(int cycle);

  /** Whether α must keep to 1 ≤ α ≤ max(1, α*). */
  default boolean isVariable() {
    return false;
  }

  /** The α to try after this one broke that bound. */
  default double shorten(double step) {
    return 1;
  }

  /** η, the paper's stepsize control parameter. */
  default double control() {
    return DEFAULT_CONTROL;
  }

  /** α = 1. */
  record Unit() implements StepSchedule {
    @Override
    public double first(int cycle) {
      return 1;
    }
  }

  /** α = γk. */
  record Constant(double normalizedStep) implements StepSchedule {
    @Override
    public double first(int cycle) {
      return normalizedStep * cycle;
    }
  }

  /** α = k, τk, τ²k and so on, down to 1. */
  record Bisection(double control, double shrink) implements StepSchedule {
    @Override
    public double first(int cycle) {
      return cycle;
    }

    @Override
    public boolean isVariable() {
      return true;
    }

    @Override
    public double shorten(double step) {
      return Math.max(1, shrink * step);
    }
  }

  /** α = νκk, and then 1. */
  record LinearGrowth(double control, double rate) implements StepSchedule {
    @Override
    public double first(int cycle) {
      return Math.max(1, rate * cycle);
    }

    @Override
    public boolean isVariable() {
      return true;
    }
  }
}
