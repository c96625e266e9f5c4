package org.incnewton.internal.minimize;

import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.vector.Vectors;

/** The unknowns, with the whole objective's value and gradient there. */
final class Point {
  final double[] x;
  final double[] gradient;
  double value = Double.NaN;

  /** The kind of second derivatives that went with the last evaluation. */
  Order order = Order.EXACT;

  Point(int unknowns) {
    x = new double[unknowns];
    gradient = new double[unknowns];
  }

  boolean isFinite() {
    return Double.isFinite(value + Vectors.largest(gradient));
  }

  /** What summing may have lost of the value. */
  double noise() {
    return 1e-14 * Math.abs(value);
  }

  /** A typical size of a change in an unknown, where no curvature says better. */
  double reach(int unknown) {
    return Math.max(1, Math.abs(x[unknown]));
  }
}
