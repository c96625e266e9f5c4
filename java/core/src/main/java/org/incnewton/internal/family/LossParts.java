package org.incnewton.internal.family;

import org.incnewton.internal.spi.LossBatch;

/** Arithmetic that several families share. */
final class LossParts {
  private LossParts() {}

  /** Fills {@code into} with e^(rate × η) and returns it. */
  static double[] exponential(LossBatch batch, double rate, double[] into) {
    double[] margins = batch.margins[0];
    for (int i = 0; i < batch.count; i++) {
      into[i] = rate * margins[i];
    }
    batch.functions.exp(into, batch.count);
    return into;
  }

  /** With t = |η − shift|, puts e^−t in the curvatures and log(1 + e^−t) in the values. */
  static void logistic(LossBatch batch, double shift) {
    double[] margins = batch.margins[0];
    double[] odds = batch.curvatures[0];
    int count = batch.count;
    for (int i = 0; i < count; i++) {
      odds[i] = -Math.abs(margins[i] - shift);
    }
    batch.functions.exp(odds, count);
    System.arraycopy(odds, 0, batch.values, 0, count);
    batch.functions.log1p(batch.values, count);
  }

  /** x log y, which is 0 where x is. */
  static double timesLog(double x, double y) {
    return x == 0 || y == 1 ? 0 : x * Math.log(y);
  }
}
