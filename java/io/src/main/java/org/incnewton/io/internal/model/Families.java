package org.incnewton.io.internal.model;

import java.util.List;
import org.incnewton.Family;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Wording;

/** Families by the names that the command and the model file use. */
public final class Families {
  public static final List<String> NAMES =
      List.of(
          "gaussian",
          "binomial",
          "multinomial",
          "poisson",
          "gamma",
          "tweedie",
          "negative-binomial",
          "huber",
          "squared-hinge");

  private Families() {}

  /** {@code parameter} is the power, θ or δ of a family that has one. */
  public static Family named(String name, double parameter) {
    return switch (name) {
      case "gaussian" -> Family.gaussian();
      case "binomial" -> Family.binomial();
      case "multinomial" -> Family.multinomial();
      case "poisson" -> Family.poisson();
      case "gamma" -> Family.gamma();
      case "tweedie" -> Family.tweedie(parameter);
      case "negative-binomial" -> Family.negativeBinomial(parameter);
      case "huber" -> Family.huber(parameter);
      case "squared-hinge" -> Family.squaredHinge();
      default ->
          throw new InvalidInputException(
              "there is no family "
                  + Wording.quote(name)
                  + "; choose from "
                  + String.join(", ", NAMES));
    };
  }

  /** Whether models of the family give a probability for each class. */
  public static boolean givesProbabilities(Family family) {
    return family.equals(Family.binomial()) || family.equals(Family.multinomial());
  }

  public static boolean classifies(Family family) {
    return givesProbabilities(family) || family.equals(Family.squaredHinge());
  }
}
