package org.incnewton.internal.vector;

/**
 * The map x = T u from the coefficients u of centred, scaled columns to the user's. It keeps some
 * coefficients at 0, and each column's summing to 0 over the classes.
 */
public interface Centring {
  double[] centers();

  double[] scales();

  /** Whether the coefficients at this place in a class's run are kept at 0. */
  boolean isFixed(int coordinate);

  /** How many places are; it only grows. */
  int fixedCount();

  /** g ← Tᵀg. */
  void gradientToScaled(double[] gradient);

  /** u ← T u. */
  void stepToUser(double[] step);
}
