package org.incnewton.internal.fit;

import org.incnewton.Summary;
import org.incnewton.internal.solve.Monitor;

/**
 * What a fit found.
 *
 * @param point for each output, the intercept and then the coefficients
 * @param loss the objective without its penalty
 */
public record GlmResult(
    double[] point, Summary summary, double loss, int[] dependentColumns, int[] divergingColumns) {
  /** The same, with one more warning in its summary. */
  public GlmResult warning(String warning) {
    return new GlmResult(
        point, Monitor.withWarning(summary, warning), loss, dependentColumns, divergingColumns);
  }
}
