package org.incnewton;

import org.incnewton.internal.sum.LocalComponent;

/**
 * One term fᵢ of a {@link FiniteSum}: a smooth function, which must be convex unless the sum has
 * components made by {@link #over}. It is called on the thread that called the solver, unless the
 * sum is {@link FiniteSum#withParallel parallel}.
 */
@FunctionalInterface
public interface Component {
  /**
   * Returns the value at {@code x}, and gives the derivatives there. Outside the function's domain
   * it returns NaN or infinity, and a step that can be shortened is. Neither argument may be kept.
   */
  double evaluate(double[] x, Derivatives derivatives);

  /**
   * A component that touches only these unknowns, and costs only those. The function's {@code x},
   * gradient and Hessian have an entry for each of them, in this order, so one function can serve
   * many components.
   *
   * @param unknowns from 1 to 1,000 places in the sum's point; they are copied
   * @throws InvalidInputException if there are no unknowns, or too many
   */
  static Component over(int[] unknowns, Component function) {
    return new LocalComponent(unknowns, function);
  }
}
