package org.incnewton.internal.family;

import java.util.Optional;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.special.LogGamma;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;

/** Counts of variance μ + μ² / θ: (y + θ) log(1 + μ / θ) − y log μ. */
public record NegativeBinomial(double theta) implements Distribution, Loss {
  static final double USUAL_THETA = 1;

  @Override
  public String name() {
    return "negative-binomial";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.AT_LEAST_ZERO;
  }

  @Override
  public Optional<String> parameterName() {
    return Optional.of("theta");
  }

  @Override
  public double parameter() {
    return theta;
  }

  @Override
  public ResponseFamily withParameter(double value) {
    return new NegativeBinomial(Checks.positive("theta", value));
  }

  @Override
  public boolean estimatesParameter() {
    return true;
  }

  @Override
  public double estimateParameter(LabelledRows rows, double[] means) {
    return new ThetaEstimate(rows, means).from(theta);
  }

  @Override
  public Optional<String> doubtOfEstimate() {
    return Optional.of(
            "theta grows without bound, because the counts vary no more than Poisson counts do; the fit is that of the poisson family")
        .filter(doubt -> theta >= ThetaEstimate.LARGEST);
  }

  @Override
  public double loss(double label, LinkFunction.Mean mean) {
    return (label + theta) * Math.log1p(mean.value() / theta)
        - LossParts.timesLog(label, mean.value());
  }

  @Override
  public double variance(LinkFunction.Mean mean) {
    return mean.value() * (1 + mean.value() / theta);
  }

  @Override
  public double varianceSlope(LinkFunction.Mean mean) {
    return 1 + 2 * mean.value() / theta;
  }

  @Override
  public double largestCurvature(double label) {
    return (label + theta) / 4;
  }

  @Override
  public double likelihoodConstant(double label, double weight, boolean copies) {
    return weight
        * (label * Math.log(theta) + LogGamma.of(label + 1) - LogGamma.ratio(theta, label));
  }

  @Override
  public void evaluate(LossBatch batch) {
    double[] margins = batch.margins[0];
    double[] curvatures = batch.curvatures[0];
    double logTheta = Math.log(theta);
    LossParts.logistic(batch, logTheta);
    for (int i = 0; i < batch.count; i++) {
      double label = batch.labels[i];
      double excess = margins[i] - logTheta;
      double smaller = curvatures[i] / (1 + curvatures[i]);
      batch.values[i] =
          (label + theta) * (batch.values[i] + Math.max(excess, 0)) - label * margins[i];
      batch.slopes[0][i] =
          excess > 0 ? theta - (label + theta) * smaller : (label + theta) * smaller - label;
      curvatures[i] = (label + theta) * smaller * (1 - smaller);
    }
  }
}
