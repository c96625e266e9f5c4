package org.incnewton;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.family.Cox;
import org.incnewton.internal.family.Families;
import org.incnewton.internal.family.FormulaLoss;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.LabelKind;
import org.incnewton.internal.family.ResponseFamily;

/** The loss ℓ(y, η) of a generalised linear model, for a label y and a linear predictor η. */
public final class Family implements Serializable {
  private static final long serialVersionUID = 1;

  private final GlmLoss loss;

  private Family(GlmLoss loss) {
    this.loss = loss;
  }

  /** The names of the built-in families, such as {@code negative-binomial}. */
  public static List<String> names() {
    return Families.names();
  }

  /**
   * A built-in family with its default link, and its usual parameter if it has one.
   *
   * @throws InvalidInputException if there is none of that name
   */
  public static Family named(String name) {
    return new Family(GlmLoss.of(Families.named(name)));
  }

  /**
   * The same with a {@link #parameter}, which a family that has none ignores.
   *
   * @throws InvalidInputException if no family has this name, or it does not take this parameter
   */
  public static Family named(String name, double parameter) {
    return new Family(GlmLoss.of(Families.named(name).withParameter(parameter)));
  }

  /** Least squares: (y − η)² / 2. */
  public static Family gaussian() {
    return named("gaussian");
  }

  /**
   * Logistic regression: log(1 + e^η) − yη. The labels are any two values, of which the larger
   * counts as 1, or proportions from 0 to 1.
   */
  public static Family binomial() {
    return named("binomial");
  }

  /** Softmax regression: logsumexp(η) − η[y]. Each distinct label is a class. */
  public static Family multinomial() {
    return named("multinomial");
  }

  /** Counts: e^η − yη, for y ≥ 0. */
  public static Family poisson() {
    return named("poisson");
  }

  /** Positive amounts, with the log link: y e^−η + η. */
  public static Family gamma() {
    return named("gamma");
  }

  /**
   * Amounts with exact zeros, with the log link: y e^((1 − p)η) / (p − 1) + e^((2 − p)η) / (2 − p).
   *
   * @param power p, between 1 (Poisson) and 2 (gamma)
   * @throws InvalidInputException unless the power is between 1 and 2
   */
  public static Family tweedie(double power) {
    return named("tweedie", power);
  }

  /**
   * Counts of variance μ + μ²/θ, with the log link: (y + θ) log(1 + e^η / θ) − yη.
   *
   * @throws InvalidInputException unless it is finite and above 0
   */
  public static Family negativeBinomial(double theta) {
    return named("negative-binomial", theta);
  }

  /**
   * Robust regression: r² / 2 where r = |y − η| ≤ δ, and δ(r − δ / 2) beyond.
   *
   * @throws InvalidInputException unless it is finite and above 0
   */
  public static Family huber(double delta) {
    return named("huber", delta);
  }

  /** A linear support vector machine: max(0, 1 − sη)², where s is +1 for the larger label. */
  public static Family squaredHinge() {
    return named("squared-hinge");
  }

  /**
   * Cox's proportional hazards, with Efron's ties: minus the log partial likelihood. The labels are
   * times, and the rows need {@link Dataset#withEvents}. A model has no intercept, and predicts the
   * relative risk e^η.
   */
  public static Family cox() {
    return cox(Ties.EFRON);
  }

  /** The same with either treatment of ties. */
  public static Family cox(Ties ties) {
    return new Family(GlmLoss.of(new Cox(Objects.requireNonNull(ties) == Ties.EFRON)));
  }

  /**
   * A loss of your own, as a formula of {@code eta} and {@code y} such as {@code log(cosh(y -
   * eta))}. It is differentiated automatically, and runs on every back end. The labels are used as
   * they are, and the model predicts η. A loss that is not convex may end at a local minimum.
   *
   * @throws InvalidInputException with the position of a syntax error
   */
  public static Family custom(String formula) {
    return new Family(GlmLoss.of(new FormulaLoss(formula)));
  }

  /**
   * The same family under another link. The binomial family takes every link but the inverse. The
   * other distributions with one output take the identity, log and inverse links.
   *
   * @throws InvalidInputException if the link does not suit the family
   */
  public Family withLink(Link link) {
    ResponseFamily family = loss.family();
    if (!family.suits(link.function())) {
      throw new InvalidInputException(
          "the "
              + link
              + " link does not suit the "
              + name()
              + " family, which takes "
              + Link.listed(other -> family.suits(other.function())));
    }
    return new Family(new GlmLoss(family, link.function()));
  }

  /** It is the identity where the loss is no likelihood, and the logit for multinomial. */
  public Link link() {
    return Link.named(loss.link().name());
  }

  public boolean hasDefaultLink() {
    return loss.hasDefaultLink();
  }

  /** The name as the command takes it, such as {@code negative-binomial}; or {@code custom}. */
  public String name() {
    return loss.family().name();
  }

  /** The formula of a {@link #custom} family. */
  public Optional<String> formula() {
    return loss.family() instanceof FormulaLoss custom
        ? Optional.of(custom.text())
        : Optional.empty();
  }

  /** The power, θ or δ; NaN for a family that has none. */
  public double parameter() {
    return loss.family().parameter();
  }

  /** {@code power}, {@code theta} or {@code delta}; empty for a family that has none. */
  public Optional<String> parameterName() {
    return loss.family().parameterName();
  }

  /** Those of the {@link #cox} family; empty for any other. */
  public Optional<Ties> ties() {
    return loss.family() instanceof Cox cox
        ? Optional.of(cox.efron() ? Ties.EFRON : Ties.BRESLOW)
        : Optional.empty();
  }

  /** Whether its labels are times to an event, as those of {@link #cox} are. */
  public boolean takesEvents() {
    return loss.labels() == LabelKind.TIMES;
  }

  /** Whether its models have classes. */
  public boolean classifies() {
    return loss.labels().areClasses();
  }

  /** Whether its models give a probability for each class. */
  public boolean givesProbabilities() {
    return classifies() && loss.family().isLikelihood();
  }

  /**
   * Twice the loss of one prediction, above that of a perfect one. A family that gives
   * probabilities takes a class's share of the row, from 0 to 1, and its probability. One that has
   * no mean takes the linear predictor, and for a class the label 0 or 1. It is NaN for {@link
   * #cox}.
   */
  public double unitDeviance(double label, double mean) {
    return 2 * (loss.family().lossAt(label, mean) - loss.family().leastLoss(label));
  }

  static Family of(GlmLoss loss) {
    return new Family(loss);
  }

  GlmLoss loss() {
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
    String detail = formula().orElse(Double.isNaN(parameter()) ? "" : Checks.plain(parameter()));
    detail = ties().filter(ties -> ties != Ties.EFRON).map(Ties::toString).orElse(detail);
    String family = detail.isEmpty() ? name() : name() + "(" + detail + ")";
    return hasDefaultLink() ? family : family + " with the " + link() + " link";
  }
}
