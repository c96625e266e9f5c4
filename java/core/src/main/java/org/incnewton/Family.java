package org.incnewton;

import java.util.Locale;
import java.util.Optional;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.spi.FormulaLoss;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.StandardLoss;
import org.incnewton.internal.spi.StandardLoss.Kind;

/** The loss ℓ(y, η) of a generalised linear model, for a label y and a linear predictor η. */
public final class Family {
  private final Loss loss;

  private Family(Kind kind, double parameter) {
    this(new StandardLoss(kind, parameter));
  }

  private Family(Loss loss) {
    this.loss = loss;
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

  /**
   * A loss of your own, as a formula of {@code eta} and {@code y} such as {@code log(cosh(y -
   * eta))}. It is differentiated automatically, and runs on every back end. The labels are used as
   * they are, and the model predicts η. A loss that is not convex may end at a local minimum.
   *
   * @throws InvalidInputException with the position of a syntax error
   */
  public static Family custom(String formula) {
    return new Family(new FormulaLoss(formula));
  }

  /** The name as the command takes it, such as {@code negative-binomial}; or {@code custom}. */
  public String name() {
    Kind kind = kind();
    return kind == null ? "custom" : kind.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The formula of a {@link #custom} family. */
  public Optional<String> formula() {
    return loss instanceof FormulaLoss custom ? Optional.of(custom.text()) : Optional.empty();
  }

  /** The power, θ or δ; NaN for a family that has none. */
  public double parameter() {
    return loss instanceof StandardLoss standard ? standard.parameter() : Double.NaN;
  }

  Loss loss() {
    return loss;
  }

  /** Null for a custom family. */
  @Nullable
  Kind kind() {
    return loss instanceof StandardLoss standard ? standard.kind() : null;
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
    String detail = formula().orElse(Double.isNaN(parameter()) ? "" : Checks.plain(parameter()));
    return detail.isEmpty() ? name() : name() + "(" + detail + ")";
  }
}
