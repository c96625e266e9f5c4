package org.incnewton.internal.family;

import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.PredictorLoss;

/** A family whose loss is no sum over the rows, because each row's share depends on the others. */
public interface CoupledFamily extends ResponseFamily {
  /** The loss of these rows together. It is for one thread. */
  PredictorLoss on(LabelledRows rows, LossBatch.Functions functions);
}
