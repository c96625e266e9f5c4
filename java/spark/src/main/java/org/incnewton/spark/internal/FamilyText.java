package org.incnewton.spark.internal;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.incnewton.Family;
import org.incnewton.InvalidInputException;

/** A family as parameters and saved models spell it: {@code poisson}, {@code tweedie(1.5)}. */
public final class FamilyText {
  private static final Pattern WITH_ARGUMENT =
      Pattern.compile("([a-z-]+)\\((.*)\\)", Pattern.DOTALL);

  private FamilyText() {}

  public static String of(Family family) {
    if (family.formula().isPresent()) {
      return "custom(" + family.formula().get() + ")";
    }
    return family.name() + (Double.isNaN(family.parameter()) ? "" : "(" + family.parameter() + ")");
  }

  public static Family parse(String text) {
    Matcher parts = WITH_ARGUMENT.matcher(text);
    try {
      return switch (parts.matches() ? parts.group(1) + "()" : text) {
        case "gaussian" -> Family.gaussian();
        case "binomial" -> Family.binomial();
        case "multinomial" -> Family.multinomial();
        case "poisson" -> Family.poisson();
        case "gamma" -> Family.gamma();
        case "squared-hinge" -> Family.squaredHinge();
        case "tweedie()" -> Family.tweedie(Double.parseDouble(parts.group(2)));
        case "negative-binomial()" -> Family.negativeBinomial(Double.parseDouble(parts.group(2)));
        case "huber()" -> Family.huber(Double.parseDouble(parts.group(2)));
        case "custom()" -> Family.custom(parts.group(2));
        default -> throw unknown(text);
      };
    } catch (NumberFormatException e) {
      throw unknown(text);
    }
  }

  private static InvalidInputException unknown(String text) {
    return new InvalidInputException(
        "there is no family '"
            + text
            + "'; choose from gaussian, binomial, poisson, gamma, squared-hinge, tweedie(POWER),"
            + " negative-binomial(THETA), huber(DELTA), custom(FORMULA)");
  }
}
