package org.incnewton.internal.family;

import org.incnewton.internal.link.IdentityLink;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.link.LogLink;

/**
 * An exponential family with one output, known by its mean μ, so that it works with any link. Its
 * loss has the slope (μ − y) / V(μ) in μ. Its twin is in cuda/families.cuh.
 */
public interface Distribution extends ResponseFamily {
  /** ℓ at a mean that the family {@link #allows}. */
  double loss(double label, LinkFunction.Mean mean);

  /** V(μ). */
  double variance(LinkFunction.Mean mean);

  /** dV/dμ. */
  double varianceSlope(LinkFunction.Mean mean);

  default boolean allows(LinkFunction.Mean mean) {
    return !labels().areAmounts() || mean.value() > 0;
  }

  @Override
  default LinkFunction defaultLink() {
    return new LogLink();
  }

  @Override
  default boolean suits(LinkFunction link) {
    return !link.givesProbabilities();
  }

  @Override
  default double lossAt(double label, double prediction) {
    return loss(label, new IdentityLink().mean(prediction));
  }

  @Override
  default double leastLoss(double label) {
    return lossAt(label, label);
  }

  @Override
  default boolean isLikelihood() {
    return true;
  }
}
