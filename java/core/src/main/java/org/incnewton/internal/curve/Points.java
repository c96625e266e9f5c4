package org.incnewton.internal.curve;

import static org.incnewton.internal.vector.Vectors.combine;
import static org.incnewton.internal.vector.Vectors.largest;

/** Arithmetic on vectors of parameters, which are short enough to make afresh. */
final class Points {
  private Points() {}

  static double[] sum(double[] a, double[] b) {
    double[] sum = new double[a.length];
    combine(a, 1, b, sum);
    return sum;
  }

  static boolean isFinite(double[] values) {
    return Double.isFinite(largest(values));
  }
}
