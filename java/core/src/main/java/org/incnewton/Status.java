package org.incnewton;

import java.util.Locale;

/** How a fit ended. {@link Summary#message} gives the figures or the columns behind it. */
public enum Status {
  /** The stopping test was met. */
  CONVERGED,
  /** The cycles that were asked for are done, and the stopping test was not met. */
  CYCLES_DONE,
  /** The limit on iterations came first, or rounding left no step that makes progress. */
  NOT_CONVERGED,
  /** The objective keeps falling as some coefficients grow without bound. A penalty cures it. */
  NO_FINITE_OPTIMUM,
  /** The caller stopped the fit. Its result is the last point reached, and can start another. */
  CANCELLED,
  /** The objective or a derivative was not usable, or the iteration diverged. */
  FAILED;

  /** The name as the command prints it, such as {@code no-finite-optimum}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
