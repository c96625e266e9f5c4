package org.incnewton.internal.solve;

import org.incnewton.internal.spi.Drift;

/**
 * What {@link ProximalNewton} asks of the accumulated Hessian: a definite matrix M, which is the
 * loss's curvature, the ridge and a trace of damping. It stays on the device.
 */
public interface QuadraticModel {
  /** Whether M is only the Hessian's diagonal or its diagonal blocks. */
  boolean isRough();

  boolean isDiagonal();

  /** Changes the ridge, and keeps the curvature. */
  void setRidge(double[] ridge);

  /** Takes the curvature that the rows had at their last evaluation. */
  void refresh();

  /** The same, for a better kind of M or from more rows, where there is such a thing. */
  void strengthen();

  /** What {@link #refresh} costs, in steps. */
  double refreshCost();

  /** What {@link #strengthen} costs, in steps; infinite where it would gain nothing. */
  double strengthenCost();

  /** How far the rows' curvature has moved since M took it. */
  Drift drift();

  /** M's diagonal, to be read only. */
  double[] diagonal();

  /** Overwrites {@code product} with M × vector. */
  void multiply(double[] vector, double[] product);

  /**
   * Solves with the rows and columns of M that are {@code free}, in place. The other entries are 0
   * before and after. It factors only if those coordinates or M have changed.
   */
  void solve(boolean[] free, double[] vector);
}
