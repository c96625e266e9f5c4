package org.incnewton.internal.family;

import org.incnewton.internal.link.IdentityLink;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.link.LogLink;
import org.incnewton.internal.link.LogitLink;
import org.incnewton.internal.special.LogGamma;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;

/** Two classes or proportions: −y log μ − (1 − y) log(1 − μ). */
public record Binomial() implements Distribution, Loss {
  @Override
  public String name() {
    return "binomial";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.TWO_CLASSES_OR_SHARES;
  }

  @Override
  public LinkFunction defaultLink() {
    return new LogitLink();
  }

  @Override
  public boolean suits(LinkFunction link) {
    return link.givesProbabilities() || link instanceof LogLink || link instanceof IdentityLink;
  }

  @Override
  public boolean allows(LinkFunction.Mean mean) {
    return mean.value() >= 0 && mean.complement() >= 0;
  }

  @Override
  public double loss(double label, LinkFunction.Mean mean) {
    // The logarithm of a probability near 1 comes from its complement, which has the digits.
    boolean likely = mean.value() > 0.5;
    double success =
        likely ? label * Math.log1p(-mean.complement()) : LossParts.timesLog(label, mean.value());
    double failure =
        likely
            ? LossParts.timesLog(1 - label, mean.complement())
            : (1 - label) * Math.log1p(-mean.value());
    return -success - failure;
  }

  @Override
  public double variance(LinkFunction.Mean mean) {
    return mean.value() * mean.complement();
  }

  @Override
  public double varianceSlope(LinkFunction.Mean mean) {
    return mean.complement() - mean.value();
  }

  @Override
  public double largestCurvature(double label) {
    return 0.25;
  }

  @Override
  public boolean isConvex(LinkFunction link) {
    return true;
  }

  @Override
  public boolean mayDiverge() {
    return true;
  }

  @Override
  public double likelihoodConstant(double label, double weight, boolean copies) {
    if (label == 0 || label == 1) {
      return 0;
    }
    double successes = weight * label;
    return LogGamma.of(successes + 1) - LogGamma.ratio(weight - successes + 1, successes);
  }

  /**
   * Written in e^−|η|, so that nothing overflows and a row that is classified well keeps its tiny
   * loss and slope to full precision. It has no branch, because the signs cannot be predicted.
   */
  @Override
  public void evaluate(LossBatch batch) {
    double[] labels = batch.labels;
    double[] margins = batch.margins[0];
    double[] values = batch.values;
    double[] slopes = batch.slopes[0];
    double[] curvatures = batch.curvatures[0];
    int count = batch.count;
    LossParts.logistic(batch, 0);
    for (int i = 0; i < count; i++) {
      slopes[i] = Math.copySign(1, margins[i]);
    }
    for (int i = 0; i < count; i++) {
      double sign = slopes[i];
      double smaller = curvatures[i] / (1 + curvatures[i]);
      double miss = 0.5 + 0.5 * sign - labels[i];
      values[i] += miss * margins[i];
      slopes[i] = miss - sign * smaller;
      curvatures[i] = smaller * (1 - smaller);
    }
  }
}
