package org.incnewton.cli.terminal;

import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.incnewton.InvalidInputException;

/** Refusals of a command line, which name its options. */
public final class Usage {
  private Usage() {}

  /** Makes a setting. The library checks the value, and its refusal gains the option's name. */
  public static <T> T of(String option, Supplier<T> setting) {
    try {
      return setting.get();
    } catch (InvalidInputException refused) {
      String reason = String.valueOf(refused.getMessage());
      String rest = reason.replaceFirst("^(the )?" + Pattern.quote(option.substring(2)) + " ", "");
      throw new InvalidInputException(option + (rest.equals(reason) ? ": " : " ") + rest);
    }
  }

  /** Refuses the command line unless the condition holds. */
  public static void require(boolean condition, String problem) {
    if (!condition) {
      throw new InvalidInputException(problem);
    }
  }
}
