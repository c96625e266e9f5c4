package org.incnewton.spark.internal;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.incnewton.Family;
import org.incnewton.InvalidInputException;
import org.incnewton.Link;

/** A family as parameters and saved models spell it: {@code poisson}, {@code tweedie(1.5)}. */
public final class FamilyText {
  private static final String CUSTOM = "custom";
  private static final Pattern WITH_ARGUMENT = Pattern.compile("([^(]+)\\((.*)\\)", Pattern.DOTALL);

  private FamilyText() {}

  /** It leaves out the link. */
  public static String of(Family family) {
    if (family.formula().isPresent()) {
      return CUSTOM + "(" + family.formula().get() + ")";
    }
    return family.name() + (family.parameterName().isEmpty() ? "" : "(" + family.parameter() + ")");
  }

  /** Empty for the family's default. */
  public static String linkOf(Family family) {
    return family.hasDefaultLink() ? "" : family.link().toString();
  }

  /** An empty link stands for the family's default. */
  public static Family parse(String text, String link) {
    Family family = parse(text);
    return link.isEmpty() ? family : family.withLink(Link.named(link));
  }

  private static Family parse(String text) {
    Matcher parts = WITH_ARGUMENT.matcher(text);
    boolean hasArgument = parts.matches();
    String name = hasArgument ? parts.group(1) : text;
    if (hasArgument && name.equals(CUSTOM)) {
      return Family.custom(parts.group(2));
    }
    if (Family.names().contains(name) && Family.named(name).takesEvents()) {
      throw new InvalidInputException(
          "the "
              + name
              + " family cannot go with Spark: it compares rows, so it needs them all on one machine");
    }
    if (!Family.names().contains(name)
        || Family.named(name).parameterName().isPresent() != hasArgument) {
      throw unknown(text);
    }
    try {
      return hasArgument
          ? Family.named(name, Double.parseDouble(parts.group(2)))
          : Family.named(name);
    } catch (NumberFormatException e) {
      throw unknown(text);
    }
  }

  private static InvalidInputException unknown(String text) {
    String known =
        Family.names().stream()
            .filter(name -> !Family.named(name).takesEvents())
            .map(FamilyText::usage)
            .collect(Collectors.joining(", "));
    return new InvalidInputException(
        "there is no family '" + text + "'; choose from " + known + ", " + CUSTOM + "(FORMULA)");
  }

  private static String usage(String name) {
    return Family.named(name)
        .parameterName()
        .map(parameter -> name + "(" + parameter.toUpperCase(Locale.ROOT) + ")")
        .orElse(name);
  }
}
