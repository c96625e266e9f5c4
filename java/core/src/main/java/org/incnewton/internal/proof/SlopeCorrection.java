package org.incnewton.internal.proof;

/**
 * Some rows, whose slopes can be moved as a step in the coefficients would move them to first
 * order. Vectors are in scaled coordinates.
 */
public interface SlopeCorrection {
  /**
   * What a step does to the dual point.
   *
   * @param gradient the change in Σ slope × z
   * @param rowGap at least the rows' part of the duality gap
   * @param length that of the change in the rows' slopes
   */
  record Change(double[] gradient, double rowGap, double length) {}

  /**
   * Solves in place with the rows' curvature and the ridge, on the coordinates of a face. The other
   * entries are 0 before and after.
   */
  void solve(boolean[] face, double[] vector);

  Change apply(double[] step);

  /** About Σ |slope × z|, to which the rounding of that entry of the gradient is proportional. */
  double size(int coordinate);
}
