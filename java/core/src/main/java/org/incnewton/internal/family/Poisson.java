package org.incnewton.internal.family;

import org.incnewton.internal.link.InverseLink;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.special.LogGamma;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;

/** Counts: μ − y log μ. */
public record Poisson() implements Distribution, Loss {
  @Override
  public String name() {
    return "poisson";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.AT_LEAST_ZERO;
  }

  @Override
  public double loss(double label, LinkFunction.Mean mean) {
    return mean.value() - LossParts.timesLog(label, mean.value());
  }

  @Override
  public double variance(LinkFunction.Mean mean) {
    return mean.value();
  }

  @Override
  public double varianceSlope(LinkFunction.Mean mean) {
    return 1;
  }

  @Override
  public boolean isConvex(LinkFunction link) {
    return !(link instanceof InverseLink);
  }

  @Override
  public double likelihoodConstant(double label, double weight, boolean copies) {
    return weight * LogGamma.of(label + 1);
  }

  @Override
  public void evaluate(LossBatch batch) {
    double[] labels = batch.labels;
    double[] margins = batch.margins[0];
    double[] values = batch.values;
    double[] slopes = batch.slopes[0];
    double[] means = LossParts.exponential(batch, 1, batch.curvatures[0]);
    for (int i = 0; i < batch.count; i++) {
      values[i] = means[i] - labels[i] * margins[i];
      slopes[i] = means[i] - labels[i];
    }
  }
}
