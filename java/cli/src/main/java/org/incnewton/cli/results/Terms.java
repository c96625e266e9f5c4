package org.incnewton.cli.results;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.CoefficientTable;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.Encoding;

/**
 * A model's terms as the command lists them: the intercept, if it has one, and then each column
 * that is not absorbed.
 */
public final class Terms {
  /** A table with a column for each of more outputs than this would not fit a screen. */
  private static final int MOST_OUTPUTS = 10;

  private final GlmModel model;
  private final Encoding encoding;
  private final boolean hasIntercept;
  private final List<String> names;

  public Terms(GlmModel model, Encoding encoding, boolean hasIntercept) {
    this.model = model;
    this.encoding = encoding;
    // Beside absorbed levels the intercept is only one of them.
    this.hasIntercept = hasIntercept && encoding.absorbed().isEmpty();
    List<String> columns = encoding.columnNames();
    int shown = columns.size() - encoding.absorbedColumns();
    int first = this.hasIntercept ? 1 : 0;
    // A view, since a million numbered columns have no names until they are asked for.
    names =
        new AbstractList<>() {
          @Override
          public String get(int term) {
            return term < first ? "(intercept)" : columns.get(term - first);
          }

          @Override
          public int size() {
            return first + shown;
          }
        };
  }

  /** The same terms with another model's estimates. */
  public Terms of(GlmModel other) {
    return new Terms(other, encoding, hasIntercept);
  }

  boolean hasIntercept() {
    return hasIntercept;
  }

  public int outputs() {
    return model.outputs();
  }

  /** The data's column for a place in {@link #flatEstimates}; -1 for an intercept. */
  public int columnOf(int at) {
    return at % names.size() - (hasIntercept ? 1 : 0);
  }

  /** The name of such a place, with its class where there are several. */
  public String nameOf(int at) {
    return outputs() == 1 ? termOf(at) : outputOf(at) + ": " + termOf(at);
  }

  String termOf(int at) {
    return names.get(at % names.size());
  }

  String outputOf(int at) {
    return outputName(at / names.size());
  }

  /** The name of one of several outputs. */
  public String outputName(int output) {
    return model.targets().isEmpty()
        ? encoding.labelName(model.classes()[output])
        : model.targets().get(output);
  }

  /** The line for such a place. */
  public CoefficientTable.Term lineOf(CoefficientTable table, int at) {
    int output = at / names.size();
    return columnOf(at) < 0 ? table.intercept(output) : table.coefficient(output, columnOf(at));
  }

  /** What the linear predictor measures. */
  public String scaleName() {
    Family family = model.family();
    String target = encoding.target().orElse("the label");
    return switch (family.link()) {
      case IDENTITY -> family.classifies() ? "the linear predictor" : target;
      case LOGIT -> outputs() == 1 ? "the log-odds" : "the class's score";
      case LOG -> family.takesEvents() ? "the log-hazard" : "log(" + target + ")";
      default -> "the linear predictor";
    };
  }

  /** A classifier's labels as the file writes them. */
  public List<String> classes() {
    List<String> classes = new ArrayList<>();
    for (double label : model.classes()) {
      classes.add(encoding.labelName(label));
    }
    return classes;
  }

  /** The estimates in one row, output after output. */
  public double[] flatEstimates() {
    return Arrays.stream(estimates()).flatMapToDouble(Arrays::stream).toArray();
  }

  /** By output and term. */
  double[][] estimates() {
    double[][] estimates = new double[model.outputs()][names.size()];
    for (int output = 0; output < estimates.length; output++) {
      int first = hasIntercept ? 1 : 0;
      if (hasIntercept) {
        estimates[output][0] = model.intercept(output);
      }
      System.arraycopy(
          model.coefficients(output), 0, estimates[output], first, names.size() - first);
    }
    return estimates;
  }

  /** The names of all estimates in that order. */
  List<String> namesByOutput() {
    return IntStream.range(0, outputs() * names.size()).mapToObj(this::nameOf).toList();
  }

  /** By output and term. */
  CoefficientTable.Term[][] linesOf(CoefficientTable table) {
    CoefficientTable.Term[][] lines = new CoefficientTable.Term[model.outputs()][names.size()];
    for (int output = 0; output < lines.length; output++) {
      for (int term = 0; term < names.size(); term++) {
        lines[output][term] = lineOf(table, output * names.size() + term);
      }
    }
    return lines;
  }

  /** Figures by output and term, as JSON: for each name a number, or one for each class. */
  JsonPrinter.Fields byName(double[][] figures) {
    return () -> IntStream.range(0, names.size()).mapToObj(term -> field(term, figures)).iterator();
  }

  /** The estimates in that form, without the columns that have 0 for every class. */
  JsonPrinter.Fields nonZerosByName() {
    return () -> {
      double[][] estimates = estimates();
      return IntStream.range(0, names.size())
          .filter(
              term ->
                  columnOf(term) < 0 || Arrays.stream(estimates).anyMatch(each -> each[term] != 0))
          .mapToObj(term -> field(term, estimates))
          .iterator();
    };
  }

  private Map.Entry<String, Object> field(int term, double[][] figures) {
    Object value =
        figures.length == 1 && model.targets().isEmpty()
            ? (Object) figures[0][term]
            : Arrays.stream(figures).mapToDouble(each -> each[term]).toArray();
    return Map.entry(names.get(term), value);
  }

  /** Counts a sparse model's terms, and lists only those that are not 0 if all would be cut. */
  public void addNonZeros(Results results) {
    double[] all = flatEstimates();
    int[] kept = IntStream.range(0, all.length).filter(at -> all[at] != 0).toArray();
    results.fact(
        "Non-zero",
        Words.count(kept.length, "estimate")
            + ", of "
            + String.format(Locale.ROOT, "%,d", all.length));
    if (names.size() > TextTable.MOST_ROWS && outputs() <= MOST_OUTPUTS) {
      List<String> labels = Arrays.stream(kept).mapToObj(this::nameOf).toList();
      double[] values = Arrays.stream(kept).mapToDouble(at -> all[at]).toArray();
      results.table("coefficients", new TextTable("Term", labels).column("Estimate", values));
      results.footnote("Terms whose estimate is 0 are not listed.");
    }
  }

  /** Adds the classes and the coefficients; the table is named "coefficients". */
  public void addTo(Results results) {
    List<String> classes = classes();
    double[][] estimates = estimates();
    if (outputs() <= MOST_OUTPUTS) {
      TextTable table = new TextTable("Term", names);
      for (int output = 0; output < estimates.length; output++) {
        table.column(estimates.length == 1 ? "Estimate" : outputName(output), estimates[output]);
      }
      results.table("coefficients", table);
    } else {
      results.fact(
          "Estimates",
          Words.count(names.size(), "term")
              + " for each of "
              + Words.count(outputs(), "output")
              + "; --coefficients FILE.csv and --json list them");
    }
    if (!classes.isEmpty()) {
      results.field("classes", encoding.textLabels().isEmpty() ? model.classes() : classes);
    }
    if (!classes.isEmpty() && estimates.length == 1) {
      results.footnote(
          "A positive estimate favours " + classes.get(1) + " over " + classes.get(0) + ".");
    }
    if (!encoding.referenceLevels().isEmpty()) {
      results.footnote("Levels are compared with " + Words.list(encoding.referenceLevels()) + ".");
    }
    results.field("coefficients", byName(estimates));
  }
}
