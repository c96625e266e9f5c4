package org.incnewton.internal.solve;

import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.RowRange;

/** A point with the whole objective's value and gradient there. */
public final class Iterate {
  public final double[] point;
  public final double[] gradient;
  public double value = Double.NaN;
  public Evaluation sums = Evaluation.ZERO;

  /** Shares the array. */
  public Iterate(double[] point) {
    this.point = point;
    gradient = new double[point.length];
  }

  /** One pass at the point as it now stands. */
  public Iterate evaluate(Objective objective) {
    sums = objective.evaluate(RowRange.all(objective.components()), point, gradient);
    value = sums.loss() + objective.addPenalty(point, gradient);
    return this;
  }

  public boolean isFinite() {
    return Double.isFinite(value + Vectors.largest(gradient));
  }

  public void copyFrom(Iterate other) {
    Vectors.copy(other.point, point);
    Vectors.copy(other.gradient, gradient);
    value = other.value;
    sums = other.sums;
  }
}
