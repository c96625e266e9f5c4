package org.incnewton.internal.solve;

/** A step that has been worked out and not yet taken. It holds until the next is proposed. */
interface Proposal extends LineSearch.SearchPath {
  /** The reduction that the quadratic model predicts, which estimates F − F*; NaN if it failed. */
  double predictedReduction();

  /** About the bound on F − F* that a proof would give without any Hessian; or infinity. */
  default double gapBound() {
    return Double.POSITIVE_INFINITY;
  }

  /** Whether the point could be the result. It spares the stopping test, which may be dear. */
  boolean mayStop(double threshold);

  /** The whole move. */
  double[] direction();

  /** Moves the point to the last length tried, which is this one, and learns from the move. */
  void accept(double length);

  /** Steps of this kind in a row that may gain nothing, before that is a stall. */
  int patience();

  /** Hears that the predicted reduction was small, but the duality gap was not. */
  default void refuted() {}
}
