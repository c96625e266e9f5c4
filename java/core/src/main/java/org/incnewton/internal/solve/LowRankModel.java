package org.incnewton.internal.solve;

/** A {@link QuadraticModel}'s M as D + ZᵀW Z, for diagonal D and W and a Z with few rows. */
public interface LowRankModel {
  /** W's entries, which are positive, to be read only. */
  double[] weights();

  /** D's entries, likewise. */
  double[] shifts();

  /** Z × vector. */
  double[] multiplyRows(double[] vector);

  /** Zᵀ × a value for each row. */
  double[] sumRows(double[] byRow);

  /** Solves in place with W⁻¹ + Z D⁻¹Zᵀ, of which only the {@code free} columns are taken. */
  void solveRows(boolean[] free, double[] byRow);
}
