package org.incnewton;

/**
 * One term fᵢ of a {@link FiniteSum}: a smooth, convex function. It is called on the thread that
 * called the solver.
 */
@FunctionalInterface
public interface Component {
  /**
   * Returns the value at {@code x}, and gives the derivatives there. Outside the function's domain
   * it returns NaN or infinity, and a step that can be shortened is. Neither argument may be kept.
   */
  double evaluate(double[] x, Derivatives derivatives);
}
