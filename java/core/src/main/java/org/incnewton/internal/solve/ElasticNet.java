package org.incnewton.internal.solve;

/**
 * The penalty Σ l1ⱼ |xⱼ| + l2ⱼ xⱼ² / 2. An infinite l1ⱼ holds a coordinate at 0.
 *
 * @param l1 by coordinate
 * @param l2 by coordinate
 */
public record ElasticNet(double[] l1, double[] l2) {
  public double value(double[] point) {
    double sum = 0;
    for (int j = 0; j < point.length; j++) {
      sum += point[j] == 0 ? 0 : Math.abs(point[j]) * (l1[j] + l2[j] * Math.abs(point[j]) / 2);
    }
    return sum;
  }

  /** The first-order change from one point to another: exact in the L1 term, linear in the rest. */
  double change(double[] gradient, double[] from, double[] to) {
    double sum = 0;
    for (int j = 0; j < from.length; j++) {
      if (to[j] != from[j]) {
        sum += gradient[j] * (to[j] - from[j]) + l1[j] * (Math.abs(to[j]) - Math.abs(from[j]));
      }
    }
    return sum;
  }

  /** Overwrites {@code gradient} with that of the loss and the ridge together. */
  void smoothGradient(Iterate loss, double[] gradient) {
    for (int j = 0; j < gradient.length; j++) {
      gradient[j] = loss.gradient[j] + l2[j] * loss.point[j];
    }
  }
}
