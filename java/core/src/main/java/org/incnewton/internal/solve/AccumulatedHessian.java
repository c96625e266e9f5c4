package org.incnewton.internal.solve;

import java.util.Arrays;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.vector.Vectors;

/**
 * The paper's H, the sum of every Hessian met so far, with the components that feed it. Vectors are
 * in the objective's own coordinates.
 */
public interface AccumulatedHessian extends AutoCloseable {
  /** m. Together the components are the whole objective, so a penalty is one of them. */
  int components();

  /** Whether component 0 is a penalty, which opens each cycle even when the rest are shuffled. */
  boolean opensWithPenalty();

  /**
   * H += ∇²fᵢ(point), and overwrites {@code gradient} with ∇fᵢ(point).
   *
   * @return false if the component is not finite there, which leaves H undefined
   */
  boolean absorb(int component, double[] point, double[] gradient);

  /** Replaces {@code vector} by H⁻¹ × vector; by NaN if H is not positive definite. */
  void solve(double[] vector);

  /**
   * Overwrites {@code product} with U × vector, where UᵀU = H. A Hessian that overrides both {@link
   * #multiply} and {@link #quadraticForm} is never asked.
   */
  default void multiplyRoot(double[] vector, double[] product) {
    throw new IllegalStateException("this Hessian keeps no root");
  }

  /**
   * C, a bound on the norm of every component's Hessian; NaN if the problem has none. It is asked
   * for before the first cycle and after each, so it may grow with the Hessians met.
   */
  double bound();

  /** Keeps a copy of H, in place of any earlier one. */
  void snapshot();

  /** Returns H to the last snapshot, which stays. */
  void restore();

  @Override
  void close();

  /** Saves H between cycles. A problem that keeps no checkpoint is never asked. */
  default void save(SavedState state) {}

  /** Takes H from what {@link #save} wrote. */
  default void restore(SavedState state) {}

  /** Overwrites {@code product} with H × vector. From U that costs n products: for diagnostics. */
  default void multiply(double[] vector, double[] product) {
    double[] root = new double[vector.length];
    multiplyRoot(vector, root);
    double[][] columns = rootColumns(vector.length);
    Arrays.setAll(product, j -> Vectors.dot(columns[j], root));
  }

  /** vᵀHv. */
  default double quadraticForm(double[] vector) {
    double[] root = new double[vector.length];
    multiplyRoot(vector, root);
    return Vectors.dot(root, root);
  }

  /** The columns of U, at the price of n products. For diagnostics only. */
  default double[][] rootColumns(int dimension) {
    double[][] columns = new double[dimension][dimension];
    double[] unit = new double[dimension];
    for (int j = 0; j < dimension; j++) {
      unit[j] = 1;
      multiplyRoot(unit, columns[j]);
      unit[j] = 0;
    }
    return columns;
  }
}
