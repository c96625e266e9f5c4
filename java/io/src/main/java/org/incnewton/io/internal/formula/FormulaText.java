package org.incnewton.io.internal.formula;

import java.util.List;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.formula.Faults;
import org.incnewton.io.internal.Wording;

/** A formula as the user typed it, and the errors that point into it. */
record FormulaText(String text) {
  InvalidInputException fault(Syntax part, String reason) {
    return fault(part.position(), reason);
  }

  InvalidInputException fault(int position, String reason) {
    return Faults.at(text, position, reason);
  }

  /**
   * The fault of a name that is none of the {@code known} ones, each of which is a {@code what}.
   */
  InvalidInputException unknown(Syntax name, String what, List<String> known) {
    String nearest = Faults.nearest(name.text(), known);
    String hint =
        2 * Faults.distance(name.text(), nearest) <= name.text().length()
                || !what.equals("function")
            ? "the nearest is " + Wording.quote(nearest)
            : "the manual's page on formulas lists those that are supported";
    return fault(name, "no %s is named %s; %s".formatted(what, Wording.quote(name.text()), hint));
  }
}
