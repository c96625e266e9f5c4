package org.incnewton.io.internal.model;

import java.util.List;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.design.FormulaSchema;
import org.incnewton.io.internal.numpy.NpySchema;

/** Gives a schema the texts that its labels stand for. */
public final class TextLabels {
  private TextLabels() {}

  public static Schema put(List<String> labels, Schema schema) {
    if (schema instanceof NpySchema matrix) {
      return matrix.withTextLabels(labels);
    } else if (schema instanceof TableSchema table) {
      return inTable(labels, table);
    } else if (schema instanceof FormulaSchema formula
        && formula.response().isColumn()
        && !formula.hasEvents()) {
      return new FormulaSchema(
          inTable(labels, formula.table()),
          formula.text(),
          formula.response(),
          formula.intercept(),
          formula.terms(),
          formula.offsets(),
          null);
    }
    throw new InvalidInputException(
        "the labels of LIBSVM text, or of arithmetic, can only be numbers");
  }

  private static TableSchema inTable(List<String> labels, TableSchema table) {
    return new TableSchema(
        table.fileColumns(),
        table.roles(),
        labels,
        table.numbers(),
        table.categories(),
        table.absorbed(),
        table.missingValues(),
        table.style());
  }
}
