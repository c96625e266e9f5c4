package org.incnewton.internal.hessian;

import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vector;

/** The rows' curvature in one {@link HessianForm}, in scaled coordinates. */
public interface Hessian extends AutoCloseable {

  void clear();

  void add(RowRange rows, ImportanceSampling sampling);

  /** Adds the damping that its form wants after a step of this length, and says if that is any. */
  default boolean dampAfter(double move) {
    return false;
  }

  /** Overwrites {@code diagonal} with the matrix's. */
  void diagonal(double[] diagonal);

  /** Factors the matrix plus diag(shift), and says whether that is positive definite. */
  boolean factor(double[] shift);

  void solve(double[] vector);

  /** The same, where the vector lies if this form can. */
  default void solve(Vector vector) {
    solve(vector.edit());
  }

  /** What the last solve cost beyond its form's {@link HessianForm#stepCost}, in the same unit. */
  default double unplannedWork() {
    return 0;
  }

  @Override
  void close();
}
