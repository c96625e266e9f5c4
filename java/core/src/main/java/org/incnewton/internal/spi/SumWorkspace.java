package org.incnewton.internal.spi;

import java.util.Optional;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.internal.vector.Vector;

/**
 * A {@link SumProblem} on a device. {@link #evaluate} keeps the second derivatives of the block
 * that it visits, and H in the other methods is the Hessian of that block at that point.
 */
public interface SumWorkspace extends AutoCloseable {
  /**
   * Sums the components from {@code from} to {@code to}, and overwrites {@code gradient} with their
   * gradient. A value or a slope that is not finite shows in the results. A second derivative that
   * is not finite, as at the tip of a cone, is kept as 0.
   */
  double evaluate(int from, int to, double[] point, Components.Order order, double[] gradient);

  /** Overwrites {@code product} with H × vector, without forming H. */
  void multiply(double[] vector, double[] product);

  /** Where vectors should lie to be near these components. It lasts until this is closed. */
  default SparseAlgebra algebra() {
    return SparseAlgebra.HOST;
  }

  /** The same product for such vectors. */
  default void multiply(Vector vector, Vector product) {
    multiply(vector.read(), product.edit());
  }

  /** A place for H's entries on a device, until this is closed; empty on the host. */
  default Optional<AssembledHessian> openHessian(SumPattern pattern) {
    return Optional.empty();
  }

  /**
   * Overwrites {@code diagonal} with that of H, without forming H. It serves as a scale, so it may
   * leave out the terms in which a dot and another variable read the same unknown.
   */
  void diagonal(double[] diagonal);

  /**
   * Overwrites {@code entries} with H, in the pattern's order.
   *
   * @param share below 1, a part that {@link SumPattern#canSample} may be estimated from this share
   *     of its components
   */
  void assemble(SumPattern pattern, double share, double[] entries);

  /** Adds H to a float64 matrix of the same back end. */
  default void addTo(SumPattern pattern, Curvature matrix) {
    double[] entries = new double[pattern.entries()];
    assemble(pattern, 1, entries);
    matrix.addMatrix(pattern.toDense(entries, new double[matrix.dimension()][matrix.dimension()]));
  }

  /** Whether every component's own Hessian is known to be positive semidefinite, to rounding. */
  default boolean isSemidefinite() {
    return false;
  }

  @Override
  void close();
}
