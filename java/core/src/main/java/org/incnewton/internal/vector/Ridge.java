package org.incnewton.internal.vector;

import org.incnewton.internal.Nullable;

/** Σ l2 × factorⱼ × βⱼ² / 2, over a run for each class that holds its intercept and then β. */
public interface Ridge {
  int columns();

  double l2();

  /** Null where all are 1. */
  @Nullable
  double[] ridgeFactors();

  /** Adds its gradient at a point, and returns its value. */
  double addRidge(double[] point, double[] gradient);
}
