package org.incnewton.io.internal.columns;

import java.util.List;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.TableLayout;
import org.incnewton.io.internal.table.TablePlan;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TableSample.Stored;
import org.incnewton.io.internal.text.Notation;

/** The columns of many targets: all numbers, all texts of two classes, or one list of tags. */
final class TargetColumns {
  private TargetColumns() {}

  /** Finds them, and has the plan read them. There are none where a fit has one target. */
  static List<Integer> choose(TablePlan plan, ReadOptions options, Origin origin) {
    String other =
        options.target != null
            ? "withTarget"
            : options.formula != null ? "withFormula" : options.event != null ? "withEvent" : "";
    if (!options.targets.isEmpty() && !other.isEmpty()) {
      throw new InvalidInputException(
          "withTargets cannot go with " + other + ", which is for one target");
    }
    TableLayout layout = plan.layout;
    List<Integer> columns =
        layout.names().resolveAll(options.targets, "withTargets", origin).stream()
            .distinct()
            .toList();
    for (int column : columns) {
      if (layout.sample().stored(column) == Stored.TAGS && columns.size() > 1) {
        throw origin.error(
            "column "
                + Wording.quote(layout.names().get(column))
                + " is a list of tags, so withTargets can name no other beside it");
      }
    }
    Kind kind = columns.stream().allMatch(c -> holdsTexts(plan, c)) ? Kind.TEXT : Kind.NUMBER;
    columns.forEach(column -> plan.kinds[column] = kind);
    return columns;
  }

  /** As for one target, a column without values in the sample can still become numbers. */
  private static boolean holdsTexts(TablePlan plan, int column) {
    Stored stored = plan.layout.sample().stored(column);
    if (stored == Stored.NUMBERS || stored == Stored.DATES) {
      return false;
    }
    List<String> values = plan.layout.values(column, plan.missingValues);
    long numbers = values.stream().filter(Notation::readsAsNumber).count();
    return values.isEmpty()
        || !(Notation.areBooleans(values) || TableColumns.isMostlyNumbers(numbers, values.size()));
  }
}
