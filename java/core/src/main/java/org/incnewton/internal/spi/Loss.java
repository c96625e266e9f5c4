package org.incnewton.internal.spi;

/** A loss ℓ(y, η) and its derivatives in η, evaluated on the host a batch of rows at a time. */
public interface Loss {
  /** Fills the batch's values, slopes and curvatures from its labels and margins. No weights. */
  void evaluate(LossBatch batch);

  /** What the curvatures that it reports stand for. */
  default RowCurvature curvatureForm() {
    return RowCurvature.DIAGONAL;
  }
}
