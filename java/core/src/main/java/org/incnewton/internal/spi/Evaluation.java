package org.incnewton.internal.spi;

import java.io.Serializable;

/**
 * The sums of one pass over a block of rows, each also summed over the outputs.
 *
 * @param loss Σ wℓ; infinite or NaN after an overflow
 * @param squaredSlopes Σ (w ℓ′)²
 * @param curvature Σ w ℓ″, where a class's ℓ″ is p(1 − p)
 */
public record Evaluation(double loss, double squaredSlopes, double curvature)
    implements Serializable {
  public static final Evaluation ZERO = new Evaluation(0, 0, 0);

  public Evaluation plus(Evaluation other) {
    return new Evaluation(
        loss + other.loss, squaredSlopes + other.squaredSlopes, curvature + other.curvature);
  }
}
