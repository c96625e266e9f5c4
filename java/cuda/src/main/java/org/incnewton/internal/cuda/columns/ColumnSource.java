package org.incnewton.internal.cuda.columns;

import org.incnewton.internal.cuda.driver.DeviceMatrix;

/** Reads centred and scaled columns out of dense rows, on whichever devices those lie. */
public interface ColumnSource {
  /** Receives the stretch of some columns that one device holds. */
  interface Receiver {
    /**
     * @param copies on the first device, with a row for each of the columns from ≤ k &lt; to
     * @param firstRow where the stretch begins among the problem's rows
     */
    void accept(DeviceMatrix copies, int from, int to, int firstRow, int rows);
  }

  /** Queues the copies of these columns, a part at a time. Column −1 is the intercept's. */
  void gather(int[] columns, Receiver receiver);

  /** Each column's length. */
  double[] norms();
}
