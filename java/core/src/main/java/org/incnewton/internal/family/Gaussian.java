package org.incnewton.internal.family;

import java.util.Arrays;
import org.incnewton.internal.link.IdentityLink;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;

/** Least squares: (y − μ)² / 2. */
public record Gaussian() implements Distribution, Loss {
  @Override
  public String name() {
    return "gaussian";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.ANY;
  }

  @Override
  public LinkFunction defaultLink() {
    return new IdentityLink();
  }

  @Override
  public double loss(double label, LinkFunction.Mean mean) {
    return (label - mean.value()) * (label - mean.value()) / 2;
  }

  @Override
  public double variance(LinkFunction.Mean mean) {
    return 1;
  }

  @Override
  public double varianceSlope(LinkFunction.Mean mean) {
    return 0;
  }

  @Override
  public double largestCurvature(double label) {
    return 1;
  }

  @Override
  public boolean isQuadratic() {
    return true;
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public double likelihoodConstant(double label, double weight, boolean copies) {
    return copies ? 0 : -Math.log(weight) / 2;
  }

  @Override
  public double partialAic(FitTotals fit) {
    return fit.observations() * (Math.log(2 * Math.PI * fit.deviance() / fit.observations()) + 1)
        + 2;
  }

  @Override
  public void evaluate(LossBatch batch) {
    double[] margins = batch.margins[0];
    double[] slopes = batch.slopes[0];
    for (int i = 0; i < batch.count; i++) {
      slopes[i] = margins[i] - batch.labels[i];
      batch.values[i] = slopes[i] * slopes[i] / 2;
    }
    Arrays.fill(batch.curvatures[0], 0, batch.count, 1);
  }
}
