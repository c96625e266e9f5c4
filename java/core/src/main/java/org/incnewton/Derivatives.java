package org.incnewton;

/**
 * Takes a {@link Component}'s gradient and Hessian. Only this library implements the interface.
 *
 * <p>The Hessian is the sum of the parts added, which are copied, and must be positive semidefinite
 * where the component must be convex. A component that adds no part has its Hessian estimated from
 * its gradient; a linear one adds a diagonal of zeros. One that writes no gradient gets that by
 * finite differences. Under {@link Component#over}, n is the number of the component's own
 * unknowns.
 */
public interface Derivatives {
  /** The array to write the gradient into. It starts at zero. */
  double[] gradient();

  /** Whether this call needs the Hessian. If not, the methods below do nothing. */
  boolean wantsHessian();

  /** Adds a symmetric n × n matrix. Only the entries [i][j] with j ≥ i are read. */
  void addDense(double[][] matrix);

  /** Adds weight × v vᵀ. A few of these cost far less than a dense matrix. */
  void addRankOne(double weight, double[] vector);

  /** Adds a diagonal matrix. */
  void addDiagonal(double[] diagonal);
}
