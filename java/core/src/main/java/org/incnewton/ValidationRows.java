package org.incnewton;

import java.util.Arrays;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.Response;
import org.incnewton.internal.rows.RowSource;

/** Finds the faults of the rows that are to choose a penalty, before any fit is made. */
final class ValidationRows {
  private final GlmTask task;
  private final Scores.Builder scores;
  private final boolean classifies;

  private ValidationRows(GlmTask task, GlmModel model) {
    this.task = task;
    scores = Scores.builder(model);
    classifies = model.family().classifies();
  }

  /** A fault's row is only in its message, so that it is never taken for a row of the fit. */
  static void check(RowSource source, GlmTask task, GlmModel model, Metric metric) {
    ValidationRows rows = new ValidationRows(task, model);
    try {
      source.forEach(block -> rows.add(block.rows()));
    } catch (InvalidInputException fault) {
      throw new InvalidInputException("in the validation rows, " + fault.getMessage());
    }
    if (rows.scores.build().rows() == 0) {
      throw new InvalidInputException(
          "no validation row has a label that the model knows, and a weight");
    } else if (metric != Metric.DEVIANCE && Double.isNaN(rows.scores.estimate(metric).value())) {
      throw new InvalidInputException(
          "withScore("
              + metric
              + ") has no value on the validation rows: their labels are all alike, or too many to rank");
    }
  }

  private void add(LabelledRows rows) {
    if (rows.rows() == 0) {
      return;
    }
    Checks.sameCount("columns", rows.columns(), "in the fit", task.columnCount());
    rows.checkCells();
    // A class that the fit has never seen is only left unscored.
    if (!classifies) {
      Response.checkRows(rows, task.spec());
    }
    double[][] margins = new double[rows.rows()][];
    Arrays.fill(margins, new double[task.response().outputs()]);
    scores.add(rows, margins, 0);
  }
}
