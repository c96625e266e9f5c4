package org.incnewton.internal.cuda.sums;

import org.incnewton.internal.cuda.driver.DeviceMatrix;

/**
 * A variable as a matrix A on the device, with a row for each component and a column for each
 * unknown that it reads. Vectors over the components have an entry for every one, and only those in
 * the range are read or written.
 */
interface VariableRows {
  /** values = A × vector. */
  void multiply(long vector, Range range, long values);

  /** sums += Aᵀ × values, with each entry of A squared if that is asked for. */
  void addTransposed(long values, Range range, boolean squared, long sums);

  /** sums += Aᵀ × panel. The panel has a row for each component in the range, and no other. */
  void addTransposed(DeviceMatrix panel, Range range, long sums);

  /** The rows of a dot. */
  interface Expandable extends VariableRows {
    /** Overwrites a panel with the rows of diag(scales) × A that are in the range. */
    void expand(long scales, Range range, DeviceMatrix panel);
  }
}
