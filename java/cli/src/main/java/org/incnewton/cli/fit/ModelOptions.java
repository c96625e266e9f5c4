package org.incnewton.cli.fit;

import java.util.Locale;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;
import org.incnewton.io.ReferenceLevels;
import org.incnewton.io.internal.model.Families;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The objective: a family, its penalties and its intercept. */
final class ModelOptions {
  /** Within 5% of least squares' efficiency on normal noise of unit variance. */
  private static final double USUAL_DELTA = 1.345;

  private static final double USUAL_POWER = 1.5;
  private static final double USUAL_THETA = 1;

  @Option(
      names = "--family",
      paramLabel = "NAME",
      description =
          "gaussian, binomial, multinomial, poisson, gamma, tweedie, negative-binomial, huber or"
              + " squared-hinge. Default: inferred from the target, where that is plain.")
  @Nullable String family;

  @Option(
      names = "--loss",
      paramLabel = "FORMULA",
      description = "Your own loss in place of a family, in eta and y: 'log(cosh(y - eta))'.")
  @Nullable String loss;

  @Option(
      names = "--power",
      paramLabel = "P",
      description = "For tweedie: between 1 and 2. Default: " + USUAL_POWER + ".")
  @Nullable Double power;

  @Option(
      names = "--theta",
      paramLabel = "T",
      description = "For negative-binomial: the variance is mean + mean^2 / T. Default: 1.")
  @Nullable Double theta;

  @Option(
      names = "--delta",
      paramLabel = "D",
      description = "For huber: where the loss turns linear. Default: " + USUAL_DELTA + ".")
  @Nullable Double delta;

  @Option(
      names = "--l2",
      paramLabel = "X",
      description = "Adds X/2 times the squared coefficients to the summed loss. Default: 0.")
  double l2;

  @Option(
      names = "--l1",
      paramLabel = "X",
      description = "Adds X times the absolute coefficients, which sets some to 0. Default: 0.")
  double l1;

  @Option(
      names = "--cv",
      paramLabel = "K",
      description =
          "Choose the penalty by K-fold cross-validation. --l1 and --l2 then give only its mix;"
              + " with neither it is l2.")
  @Nullable Integer folds;

  @Option(names = "--no-intercept", description = "Fit without an intercept.")
  boolean noIntercept;

  /** The family that was asked for, if any. It also checks the other options. */
  @Nullable Family namedFamily() {
    Checks.notNegative("--l2", l2);
    Checks.notNegative("--l1", l1);
    if (folds != null) {
      Checks.atLeast("--cv", folds, 2);
    }
    String name = family == null ? "" : family.toLowerCase(Locale.ROOT);
    requireFamily(name, "tweedie", "--power", power);
    requireFamily(name, "negative-binomial", "--theta", theta);
    requireFamily(name, "huber", "--delta", delta);
    if (loss != null) {
      if (family != null) {
        throw new InvalidInputException("give --loss or --family, but not both");
      }
      return Family.custom(loss);
    }
    double parameter =
        switch (name) {
          case "tweedie" -> power == null ? USUAL_POWER : power;
          case "negative-binomial" -> theta == null ? USUAL_THETA : theta;
          default -> delta == null ? USUAL_DELTA : delta;
        };
    return family == null ? null : Families.named(name, parameter);
  }

  private static void requireFamily(
      String name, String needed, String option, @Nullable Double value) {
    if (value != null && !name.equals(needed)) {
      throw new InvalidInputException(option + " goes with --family " + needed);
    }
  }

  boolean isPenalised() {
    return l2 > 0 || l1 > 0 || folds != null;
  }

  /** A penalty treats all levels alike; without one, some must go, as in R. */
  ReferenceLevels referenceLevels() {
    if (isPenalised()) {
      return ReferenceLevels.NONE;
    }
    return noIntercept ? ReferenceLevels.FIRST_WITHOUT_INTERCEPT : ReferenceLevels.FIRST;
  }

  Glm glm(Family chosen) {
    return Glm.of(chosen).withL1(l1).withL2(l2).withIntercept(!noIntercept);
  }
}
