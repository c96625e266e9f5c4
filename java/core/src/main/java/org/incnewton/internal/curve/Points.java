package org.incnewton.internal.curve;

import static org.incnewton.internal.vector.Vectors.combine;
import static org.incnewton.internal.vector.Vectors.dot;
import static org.incnewton.internal.vector.Vectors.largest;
import static org.incnewton.internal.vector.Vectors.scale;

/** Arithmetic on vectors of parameters, which are short enough to make afresh. */
final class Points {
  private Points() {}

  static double[] sum(double[] a, double[] b) {
    double[] sum = new double[a.length];
    combine(a, 1, b, sum);
    return sum;
  }

  /** The product entry by entry. */
  static double[] times(double[] a, double[] b) {
    double[] product = new double[a.length];
    for (int j = 0; j < a.length; j++) {
      product[j] = a[j] * b[j];
    }
    return product;
  }

  static boolean isFinite(double[] values) {
    return Double.isFinite(largest(values));
  }

  /** ‖diag(scales) v‖, even where its square would overflow or vanish. */
  static double length(double[] scales, double[] v) {
    double[] scaled = times(scales, v);
    double unit = Math.scalb(1.0, -Math.getExponent(largest(scaled)));
    scale(scaled, unit);
    return Math.sqrt(dot(scaled, scaled)) / unit;
  }
}
