package org.incnewton.internal.family;

import org.incnewton.internal.link.InverseLink;
import org.incnewton.internal.link.LinkFunction;

/** Positive amounts of variance μ³, with a longer tail than the gamma's: y / (2μ²) − 1 / μ. */
public record InverseGaussian() implements Distribution {
  @Override
  public String name() {
    return "inverse-gaussian";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.ABOVE_ZERO;
  }

  @Override
  public double loss(double label, LinkFunction.Mean mean) {
    return (label / (2 * mean.value()) - 1) / mean.value();
  }

  @Override
  public double variance(LinkFunction.Mean mean) {
    return mean.value() * mean.value() * mean.value();
  }

  @Override
  public double varianceSlope(LinkFunction.Mean mean) {
    return 3 * mean.value() * mean.value();
  }

  @Override
  public boolean isConvex(LinkFunction link) {
    return link instanceof InverseLink;
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public double likelihoodConstant(double label, double weight, boolean copies) {
    return 1.5 * weight * Math.log(label);
  }

  @Override
  public double partialAic(FitTotals fit) {
    return fit.weight() * (1 + Math.log(2 * Math.PI * fit.deviance() / fit.weight())) + 2;
  }
}
