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
