package org.incnewton.internal.solve;

import org.incnewton.internal.spi.Drift;

/** What a {@link GroupStep} asks of the curvature, which it takes afresh at every point. */
public interface GroupModel extends CurvatureModel {
  /**
   * Minimises the loss's quadratic model plus the penalty, and returns the reduction that it
   * predicts.
   *
   * @param gradient that of the loss and the ridge
   * @param damping a ridge on the step alone
   * @param negligible a reduction that need not be found
   * @param target overwritten with the minimum, whose zeros are exact
   */
  double minimize(
      double[] point, double[] gradient, double damping, double negligible, double[] target);

  /** The squared length of a move, as the damping measures it. */
  double squaredLength(double[] move);

  @Override
  default Quality quality() {
    return Quality.EXACT;
  }

  @Override
  default double refreshCost(Effort effort) {
    return 0;
  }

  @Override
  default boolean refreshIsFree() {
    return true;
  }

  @Override
  default boolean canImprove() {
    return false;
  }

  @Override
  default Drift drift() {
    return Drift.NONE;
  }
}
