package org.incnewton.internal.lasso;

import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Outcome;

/**
 * A proximal fit of some of a problem's coordinates, with all others at 0. It moves the whole
 * problem's point, which is in scaled coordinates.
 */
interface WorkingSet extends AutoCloseable {
  /** In rising order. */
  int[] coordinates();

  Outcome solve(Penalty penalty, Goal goal);

  /** Whether turning to other coordinates costs only by those that change. */
  boolean isCheapToChange();

  /**
   * Brings the gradient of all coordinates up to date after a fit, at least wherever a slope may
   * exceed its l1.
   *
   * @param pass does so for every coordinate
   */
  default void findSlopes(Penalty penalty, Runnable pass) {
    pass.run();
  }

  /**
   * How far the dual point that proved the last fit lies from the rows' own slopes. A column
   * outside the set must keep within its l1 at both.
   */
  double dualDistance();

  /** Brings the whole point up to date. */
  void publishPoint();

  String description();

  @Override
  void close();
}
