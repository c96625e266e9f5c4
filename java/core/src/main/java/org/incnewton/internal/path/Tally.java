package org.incnewton.internal.path;

import org.incnewton.internal.data.LabelledRows;

/** Sums one model's scores on rows that it was not fitted to. */
public interface Tally {
  /**
   * Takes some rows, whose labels are as the user gave them.
   *
   * @param margins their linear predictors by row and output, offsets included
   */
  void add(LabelledRows rows, double[][] margins);

  /** The score that chooses the penalty, of the rows so far. */
  HeldOut.Estimate score();
}
