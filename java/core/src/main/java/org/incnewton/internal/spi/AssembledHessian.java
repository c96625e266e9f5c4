package org.incnewton.internal.spi;

import org.incnewton.internal.vector.Vector;

/**
 * The entries of a {@link SumWorkspace}'s H in one {@link SumPattern}, kept where they are made.
 */
public interface AssembledHessian {
  /** Takes the workspace's present H. See {@link SumWorkspace#assemble}. */
  void assemble(double share);

  /** The entries on the host, until the next assembly. From a device they cross. */
  double[] entries();

  /** Overwrites {@code diagonal} with that of H. */
  void diagonal(double[] diagonal);

  /** Overwrites {@code product} with H × vector. Both are of the workspace's algebra. */
  void multiply(Vector vector, Vector product);

  /** Adds H to a float64 matrix of the same back end. */
  void addTo(Curvature matrix);
}
