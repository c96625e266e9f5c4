package org.incnewton.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.GlmModel;
import org.incnewton.io.Encoding;
import org.incnewton.io.internal.TableSchema;

/**
 * A model's terms as the command lists them: the intercept, if it has one, and then each column.
 */
final class Terms {
  private final GlmModel model;
  private final Encoding encoding;
  private final boolean hasIntercept;
  private final List<String> names = new ArrayList<>();

  Terms(GlmModel model, Encoding encoding, boolean hasIntercept) {
    this.model = model;
    this.encoding = encoding;
    this.hasIntercept = hasIntercept;
    if (hasIntercept) {
      names.add(TableSchema.INTERCEPT);
    }
    names.addAll(encoding.columnNames());
  }

  List<String> names() {
    return names;
  }

  /** A classifier's labels as the file writes them. */
  List<String> classes() {
    List<String> classes = new ArrayList<>();
    for (double label : model.classes()) {
      classes.add(encoding.labelName(label));
    }
    return classes;
  }

  /** By output and term. */
  double[][] estimates() {
    double[][] estimates = new double[model.outputs()][names.size()];
    for (int output = 0; output < estimates.length; output++) {
      int first = hasIntercept ? 1 : 0;
      if (hasIntercept) {
        estimates[output][0] = model.intercept(output);
      }
      System.arraycopy(model.coefficients(output), 0, estimates[output], first, model.columns());
    }
    return estimates;
  }

  /** Figures by output and term, as JSON: for each name a number, or one for each class. */
  Map<String, Object> byName(double[][] figures) {
    Map<String, Object> json = new LinkedHashMap<>();
    for (int term = 0; term < names.size(); term++) {
      double[] byOutput = new double[figures.length];
      for (int output = 0; output < byOutput.length; output++) {
        byOutput[output] = figures[output][term];
      }
      json.put(names.get(term), byOutput.length == 1 ? (Object) byOutput[0] : byOutput);
    }
    return json;
  }

  /** Adds the classes and the coefficients; the table is named "coefficients". */
  void addTo(Results results) {
    List<String> classes = classes();
    double[][] estimates = estimates();
    TextTable table = new TextTable("Term", names);
    for (int output = 0; output < estimates.length; output++) {
      table.column(estimates.length == 1 ? "Estimate" : classes.get(output), estimates[output]);
    }
    if (!classes.isEmpty()) {
      results.field("classes", encoding.textLabels().isEmpty() ? model.classes() : classes);
    }
    if (!classes.isEmpty() && estimates.length == 1) {
      results.footnote(
          "A positive estimate favours " + classes.get(1) + " over " + classes.get(0) + ".");
    }
    results.field("coefficients", byName(estimates)).table("coefficients", table);
  }
}
