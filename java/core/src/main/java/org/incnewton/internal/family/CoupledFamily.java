package org.incnewton.internal.family;

import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.CoupledLoss;

/** A family whose loss is no sum over the rows, because each row's share depends on the others. */
public interface CoupledFamily extends ResponseFamily {
  /** The loss of these rows together. It is for one thread. */
  CoupledLoss on(LabelledRows rows);

  /** No single prediction has a loss. */
  @Override
  default double lossAt(double label, double prediction) {
    return Double.NaN;
  }
}
