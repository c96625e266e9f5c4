package org.incnewton.internal.tables;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.SumFormula;
import org.incnewton.internal.formula.SumFormula.Kind;
import org.incnewton.internal.formula.SumFormula.Name;
import org.incnewton.internal.formula.SumFormula.Reference;
import org.incnewton.internal.spi.CurveLoss;

/**
 * A formula over a table.
 *
 * @param loss that of each residual; null where the formula is the component itself
 * @param scale a robust loss's; NaN if it is to be estimated
 */
public record Part(ColumnSet table, SumFormula formula, @Nullable CurveLoss loss, double scale) {
  boolean isRobust() {
    return loss != null && loss != CurveLoss.SQUARED;
  }

  boolean isColumn(Reference reference) {
    return reference.kind() == Kind.PLAIN && table.has(reference.name().text());
  }

  /** The columns in a reference's brackets. A dot that lists none takes all that are not named. */
  List<String> columnsOf(Reference reference) {
    List<String> listed = reference.columns().stream().map(Name::text).toList();
    if (reference.kind() != Kind.DOT || !listed.isEmpty()) {
      return listed;
    }
    Set<String> named = new HashSet<>(table.matrix() == null ? Set.of() : Set.of(ColumnSet.LABELS));
    for (Reference other : formula.references()) {
      named.add(isColumn(other) ? other.name().text() : "");
      other.columns().forEach(column -> named.add(column.text()));
    }
    return table.names().stream().filter(name -> !named.contains(name)).toList();
  }
}
