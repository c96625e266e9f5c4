package org.incnewton.internal.proof;

import org.incnewton.internal.glm.SlopeChange;

/**
 * Some rows, whose slopes can be moved as a step in the coefficients would move them to first
 * order. Vectors are in scaled coordinates.
 */
public interface SlopeCorrection {

  /**
   * Solves in place with the rows' curvature and the ridge, on the coordinates of a face. The other
   * entries are 0 before and after.
   */
  void solve(boolean[] face, double[] vector);

  SlopeChange apply(double[] step);

  /** About Σ |slope × z|, to which the rounding of that entry of the gradient is proportional. */
  double size(int coordinate);
}
