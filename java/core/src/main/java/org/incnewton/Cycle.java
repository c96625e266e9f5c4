package org.incnewton;

/** One accepted cycle of the incremental method. Only this library implements the interface. */
public interface Cycle {
  /** k, counted from 1. */
  int number();

  /** α. */
  double step();

  /** α*, the bound that the variable rules keep to; NaN where C is unknown. */
  double stepBound();

  /** γ = α / k. */
  double normalizedStep();

  /** How many longer steps were tried and undone first. */
  int rejections();

  /** The objective at the cycle's end. */
  double objective();

  /**
   * ‖e‖, where the whole cycle is the Newton step −α H⁻¹(∇f + e) from its start. It is NaN unless
   * {@link IncrementalNewton#withDiagnostics} asked for it.
   */
  double gradientError();
}
