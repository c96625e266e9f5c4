package org.incnewton;

import java.util.Locale;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.spi.StandardLoss;
import org.incnewton.internal.spi.StandardLoss.Kind;

/** The loss ℓ(y, η) of a generalised linear model, for a label y and a linear predictor η. */
public final class Family {
  private final StandardLoss loss;

  private Family(Kind kind, double parameter) {
    loss = new StandardLoss(kind, parameter);
  }

  /** Least squares: (y − η)² / 2. */
  public static Family gaussian() {
    return new Family(Kind.GAUSSIAN, Double.NaN);
  }

  /**
   * Logistic regression: log(1 + e^η) − yη. The labels are any two values, of which the larger
   * counts as 1, or proportions from 0 to 1.
   */
  public static Family binomial() {
    return new Family(Kind.BINOMIAL, Double.NaN);
  }

  /** Softmax regression: logsumexp(η) − η[y]. Each distinct label is a class. */
  public static Family multinomial() {
    return new Family(Kind.MULTINOMIAL, Double.NaN);
  }

  /** Counts: e^η − yη, for y ≥ 0. */
  public static Family poisson() {
    return new Family(Kind.POISSON, Double.NaN);
  }

  /** Positive amounts, with the log link: y e^−η + η. */
  public static Family gamma() {
    return new Family(Kind.GAMMA, Double.NaN);
  }

  /**
   * Amounts with exact zeros, with the log link: y e^((1 − p)η) / (p − 1) + e^((2 − p)η) / (2 − p).
   *
   * @param power p, between 1 (Poisson) and 2 (gamma)
   */
  public static Family tweedie(double power) {
    if (!(power > 1 && power < 2)) {
      throw new InvalidInputException(
          "the tweedie power must lie between 1 (poisson) and 2 (gamma), but is " + power);
    }
    return new Family(Kind.TWEEDIE, power);
  }

  /** Counts of variance μ + μ²/θ, with the log link: (y + θ) log(1 + e^η / θ) − yη. */
  public static Family negativeBinomial(double theta) {
    return new Family(Kind.NEGATIVE_BINOMIAL, Checks.positive("theta", theta));
  }

  /** Robust regression: r² / 2 where r = |y − η| ≤ δ, and δ(r − δ / 2) beyond. */
  public static Family huber(double delta) {
    return new Family(Kind.HUBER, Checks.positive("delta", delta));
  }

  /** A linear support vector machine: max(0, 1 − sη)², where s is +1 for the larger label. */
  public static Family squaredHinge() {
    return new Family(Kind.SQUARED_HINGE, Double.NaN);
  }

  /** The name as the command takes it, such as {@code negative-binomial}. */
  public String name() {
    return loss.kind().name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The power, θ or δ; NaN for a family that has none. */
  public double parameter() {
    return loss.parameter();
  }

  StandardLoss loss() {
    return loss;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Family family && loss.equals(family.loss);
  }

  @Override
  public int hashCode() {
    return loss.hashCode();
  }

  @Override
  public String toString() {
    return Double.isNaN(parameter()) ? name() : name() + "(" + Checks.plain(parameter()) + ")";
  }
}
