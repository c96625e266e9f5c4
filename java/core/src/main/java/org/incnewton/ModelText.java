package org.incnewton;

import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A {@link GlmModel} as text. */
final class ModelText {
  private static final int MOST_SHOWN = 20;

  private ModelText() {}

  /** The family, and then a line for the intercept and for each of the first columns. */
  static String of(GlmModel model, double[] point) {
    StringBuilder text = new StringBuilder(model.family() + " model");
    if (model.outputs() > 1) {
      text.append(" of ")
          .append(model.outputs())
          .append(model.targets().isEmpty() ? " classes" : " targets");
    }
    text.append("\n  (intercept)").append(shown(model, point, 0));
    for (int j = 0; j < Math.min(model.columns(), MOST_SHOWN); j++) {
      text.append("\n  ").append(model.columnName(j)).append(shown(model, point, 1 + j));
    }
    return model.columns() > MOST_SHOWN
        ? text + "\n  and " + (model.columns() - MOST_SHOWN) + " more columns"
        : text.toString();
  }

  private static String shown(GlmModel model, double[] point, int position) {
    return IntStream.range(0, Math.min(model.outputs(), MOST_SHOWN))
        .mapToObj(
            k -> String.format(Locale.ROOT, "%.6g", point[k * (model.columns() + 1) + position]))
        .collect(Collectors.joining(", ", " = ", model.outputs() > MOST_SHOWN ? ", ..." : ""));
  }
}
