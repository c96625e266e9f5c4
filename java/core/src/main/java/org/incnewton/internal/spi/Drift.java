package org.incnewton.internal.spi;

/**
 * How far the curvature weights h = w ℓ″ of the last evaluation are from those, h₀, that each row
 * had when it was last offered to a Hessian, kept or left out by sampling. It covers every output
 * of the rows that have been offered. Float32 is precise enough for h₀.
 *
 * @param mean Σ |h − h₀| / Σ h
 * @param overstatement the largest h₀ / h where h₀ &gt; h, and at least 1; possibly infinite
 */
public record Drift(double mean, double overstatement) {
  public static final Drift NONE = new Drift(0, 1);
  public static final Drift UNKNOWN = new Drift(1, Double.POSITIVE_INFINITY);

  /** From one set of weights to another, each by output and row. */
  public static Drift between(double[][] before, double[][] now) {
    double change = 0;
    double total = 0;
    double overstatement = 1;
    for (int k = 0; k < now.length; k++) {
      for (int row = 0; row < now[k].length; row++) {
        change += Math.abs(now[k][row] - before[k][row]);
        total += now[k][row];
        if (before[k][row] > overstatement * now[k][row]) {
          overstatement = before[k][row] / now[k][row];
        }
      }
    }
    return new Drift(change == 0 ? 0 : change / total, overstatement);
  }
}
