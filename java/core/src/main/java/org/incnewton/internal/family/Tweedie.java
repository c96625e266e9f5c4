package org.incnewton.internal.family;

import java.util.Optional;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;

/** Amounts with exact zeros: y μ^(1 − p) / (p − 1) + μ^(2 − p) / (2 − p), with 1 &lt; p &lt; 2. */
public record Tweedie(double power) implements Distribution, Loss {
  static final double USUAL_POWER = 1.5;

  @Override
  public String name() {
    return "tweedie";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.AT_LEAST_ZERO;
  }

  @Override
  public Optional<String> parameterName() {
    return Optional.of("power");
  }

  @Override
  public double parameter() {
    return power;
  }

  @Override
  public ResponseFamily withParameter(double value) {
    if (!(value > 1 && value < 2)) {
      throw new InvalidInputException(
          "the tweedie power must lie between 1 (poisson) and 2 (gamma), but is " + value);
    }
    return new Tweedie(value);
  }

  @Override
  public double loss(double label, LinkFunction.Mean mean) {
    double falling = label == 0 ? 0 : label * Math.pow(mean.value(), 1 - power);
    return falling / (power - 1) + Math.pow(mean.value(), 2 - power) / (2 - power);
  }

  @Override
  public double variance(LinkFunction.Mean mean) {
    return Math.pow(mean.value(), power);
  }

  @Override
  public double varianceSlope(LinkFunction.Mean mean) {
    return power * Math.pow(mean.value(), power - 1);
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public double partialAic(FitTotals fit) {
    // The density has no closed form.
    return Double.NaN;
  }

  @Override
  public void evaluate(LossBatch batch) {
    double[] slopes = LossParts.exponential(batch, 1 - power, batch.slopes[0]);
    double[] curvatures = LossParts.exponential(batch, 2 - power, batch.curvatures[0]);
    for (int i = 0; i < batch.count; i++) {
      double falling = batch.labels[i] == 0 ? 0 : batch.labels[i] * slopes[i];
      double rising = curvatures[i];
      batch.values[i] = falling / (power - 1) + rising / (2 - power);
      slopes[i] = rising - falling;
      curvatures[i] = (power - 1) * falling + (2 - power) * rising;
    }
  }
}
