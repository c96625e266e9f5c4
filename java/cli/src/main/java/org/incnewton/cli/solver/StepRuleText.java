package org.incnewton.cli.solver;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.StepRule;
import org.incnewton.cli.terminal.Words;

/** Reads the value of {@code --step}: a rule's name, and after a colon its numbers by name. */
final class StepRuleText {
  private static final double DEFAULT_ETA = 0.1;
  private static final double DEFAULT_TAU = 0.5;
  private static final double DEFAULT_NU = 0.5;
  private static final String FORMS =
      "the rules are unit, constant:gamma=G, adaptive[:eta=E,tau=T] and"
          + " linear:kappa=K[,eta=E,nu=N]";

  private final String text;
  private final Map<String, Double> numbers = new HashMap<>();

  private StepRuleText(String text) {
    this.text = text;
  }

  static StepRule parse(String text) {
    return new StepRuleText(text).rule();
  }

  private StepRule rule() {
    String[] parts = text.toLowerCase(Locale.ROOT).split(":", 2);
    if (parts.length == 2) {
      for (String setting : parts[1].split(",", -1)) {
        read(setting);
      }
    }
    StepRule rule =
        switch (parts[0].strip()) {
          case "unit" -> StepRule.unit();
          case "constant" -> StepRule.constant(take("gamma"));
          case "adaptive" -> StepRule.adaptive(eta(), take("tau", DEFAULT_TAU));
          case "linear" -> StepRule.linearGrowth(eta(), take("nu", DEFAULT_NU), take("kappa"));
          default -> throw refusal("there is no such rule");
        };
    if (!numbers.isEmpty()) {
      throw refusal("this rule has no " + numbers.keySet().iterator().next());
    }
    return rule;
  }

  private void read(String setting) {
    String[] sides = setting.split("=", 2);
    if (sides.length < 2) {
      throw refusal("'" + setting + "' is not of the form name=number");
    }
    try {
      if (numbers.put(sides[0].strip(), Double.valueOf(sides[1])) != null) {
        throw refusal(sides[0].strip() + " is given twice");
      }
    } catch (NumberFormatException e) {
      throw refusal("'" + sides[1] + "' is not a number");
    }
  }

  private double eta() {
    return take("eta", DEFAULT_ETA);
  }

  private double take(String name, double otherwise) {
    return numbers.containsKey(name) ? take(name) : otherwise;
  }

  private double take(String name) {
    Double number = numbers.remove(name);
    if (number == null) {
      throw refusal("this rule needs " + name);
    }
    return number;
  }

  private InvalidInputException refusal(String reason) {
    return new InvalidInputException(
        Words.printable("--step " + text + ": " + reason) + "; " + FORMS);
  }
}
