package org.incnewton.internal.family;

import org.incnewton.internal.link.IdentityLink;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.special.LogGamma;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;

/** Positive amounts: y / μ + log μ. */
public record Gamma() implements Distribution, Loss {
  @Override
  public String name() {
    return "gamma";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.ABOVE_ZERO;
  }

  @Override
  public double loss(double label, LinkFunction.Mean mean) {
    return label / mean.value() + Math.log(mean.value());
  }

  @Override
  public double variance(LinkFunction.Mean mean) {
    return mean.value() * mean.value();
  }

  @Override
  public double varianceSlope(LinkFunction.Mean mean) {
    return 2 * mean.value();
  }

  @Override
  public boolean isConvex(LinkFunction link) {
    return !(link instanceof IdentityLink);
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public double likelihoodConstant(double label, double weight, boolean copies) {
    return weight * Math.log(label);
  }

  @Override
  public double partialAic(FitTotals fit) {
    double shape = fit.weight() / fit.deviance();
    return fit.weight() * (1 + 2 * (LogGamma.of(shape) + shape - LossParts.timesLog(shape, shape)))
        + 2;
  }

  @Override
  public void evaluate(LossBatch batch) {
    double[] ratios = LossParts.exponential(batch, -1, batch.curvatures[0]);
    for (int i = 0; i < batch.count; i++) {
      ratios[i] *= batch.labels[i];
      batch.values[i] = ratios[i] + batch.margins[0][i];
      batch.slopes[0][i] = 1 - ratios[i];
    }
  }
}
