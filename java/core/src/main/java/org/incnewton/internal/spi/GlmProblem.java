package org.incnewton.internal.spi;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Design;

/**
 * The sum Σ wᵢ ℓ(yᵢ, ηᵢ) with ηᵢ = intercept + xᵢ·β + offsetᵢ. Penalties are not the back end's
 * concern. Every number is finite and every weight is positive.
 *
 * <p>Coefficients are a vector of {@code outputs} runs of {@link #width}, each the intercept and
 * then β. A model without an intercept keeps that entry at zero.
 *
 * @param labels as the loss reads them: classes are coded from 0
 * @param offsets null for a multinomial loss
 * @param outputs the number of classes for a multinomial loss, otherwise 1
 */
public record GlmProblem(
    Design design,
    double[] labels,
    @Nullable double[] weights,
    @Nullable double[] offsets,
    Loss loss,
    int outputs,
    Scaling scaling) {

  public int rows() {
    return design.rows();
  }

  public int width() {
    return design.columns() + 1;
  }

  public double meanWeight() {
    return weights == null ? 1 : Arrays.stream(weights).average().orElseThrow();
  }

  public int dimension() {
    return width() * outputs;
  }
}
