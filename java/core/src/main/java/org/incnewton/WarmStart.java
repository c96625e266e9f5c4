package org.incnewton;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.NamedPoint;
import org.incnewton.internal.glm.GlmTask;

/** Makes a task's first point of an earlier model: see {@link Glm#withStart}. */
final class WarmStart {
  private WarmStart() {}

  static double[] pointOf(GlmModel model, GlmTask task) {
    NamedPoint start = withColumnsOf(task, model);
    int outputs = task.response().outputs();
    int[] classes = NamedPoint.places(boxed(model.classes()), boxed(task.response().classes()));
    if (anyIsKnown(classes)
        && Math.max(outputs, model.outputs()) > 1
        && model.targets().isEmpty()) {
      return start.withClasses(classes, outputs).point();
    }
    Checks.sameCount("outputs in the starting model", model.outputs(), "are needed", outputs);
    return start.point();
  }

  /** The same for these targets, which share the task's rows. */
  static double[] pointOf(GlmModel model, GlmTask task, List<String> targets) {
    NamedPoint start = withColumnsOf(task, model);
    int[] places = NamedPoint.places(model.targets(), targets);
    if (anyIsKnown(places)) {
      return start.withOutputs(places).point();
    }
    Checks.sameCount(
        "outputs in the starting model", model.outputs(), "are needed", targets.size());
    return start.point();
  }

  private static NamedPoint withColumnsOf(GlmTask task, GlmModel model) {
    requireFinite(model);
    NamedPoint start = new NamedPoint(model.point(), model.outputs());
    int[] columns =
        model.columnNames().isEmpty() || model.columnNames().equals(task.names())
            ? new int[0]
            : NamedPoint.places(model.columnNames(), task.names());
    if (anyIsKnown(columns)) {
      return start.withColumns(columns);
    }
    Checks.sameCount(
        "columns in the starting model", model.columns(), "in the data", task.columnCount());
    return start;
  }

  static void requireFinite(GlmModel model) {
    if (!Arrays.stream(model.sharedPoint()).allMatch(Double::isFinite)) {
      throw new InvalidInputException("the model has a coefficient that is not finite");
    }
  }

  private static boolean anyIsKnown(int[] places) {
    return Arrays.stream(places).anyMatch(place -> place >= 0);
  }

  private static List<Double> boxed(double[] labels) {
    return Arrays.stream(labels).boxed().toList();
  }
}
