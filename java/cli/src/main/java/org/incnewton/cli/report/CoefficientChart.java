package org.incnewton.cli.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.CoefficientTable;
import org.incnewton.CoefficientTable.Term;
import org.incnewton.cli.results.InferenceResults;
import org.incnewton.cli.results.InferenceResults.Column;
import org.incnewton.cli.results.Terms;
import org.incnewton.cli.results.TextTable;
import org.incnewton.cli.terminal.Words;
import org.incnewton.internal.data.LabelledRows;
import org.jspecify.annotations.Nullable;

/** The report's table of coefficients, with each one's interval drawn beside its figures. */
final class CoefficientChart {
  private static final int MOST_ROWS = 200;
  private static final double WIDTH = 260;
  private static final double MARGIN = 22;
  private static final double HEIGHT = 18;

  /** An interval may stretch the axis to this multiple of the largest estimate; then it is cut. */
  private static final double LONGEST_REACH = 3;

  private final Terms terms;
  private final @Nullable CoefficientTable table;
  private final double[] estimates;

  /** By term: the change in its column that the drawing stands for. NaN for the intercept. */
  private final double[] units;

  private final int[] shown;

  CoefficientChart(Terms terms, LabelledRows rows, @Nullable CoefficientTable table) {
    this.terms = terms;
    this.table = table;
    estimates = Arrays.stream(terms.estimates()).flatMapToDouble(Arrays::stream).toArray();
    double[] byColumn = typicalChanges(rows);
    int intercepts = terms.names().size() - byColumn.length;
    units = new double[terms.names().size()];
    Arrays.setAll(units, term -> term < intercepts ? Double.NaN : byColumn[term - intercepts]);
    // NaN sorts last, so the intercepts lead the reversed order and always stay.
    shown =
        IntStream.range(0, estimates.length)
            .filter(at -> estimates.length <= MOST_ROWS || estimates[at] != 0)
            .boxed()
            .sorted(
                Comparator.<Integer>comparingDouble(at -> Math.abs(effect(at, estimates[at])))
                    .reversed())
            .limit(MOST_ROWS)
            .mapToInt(Integer::intValue)
            .sorted()
            .toArray();
  }

  /** 1 for a column of zeros and ones, and otherwise its standard deviation. */
  private static double[] typicalChanges(LabelledRows rows) {
    int[] indices = new int[rows.design().longestRow()];
    double[] values = new double[indices.length];
    int[] counts = new int[rows.columns()];
    double[] means = new double[counts.length];
    double[] squares = new double[counts.length];
    boolean[] measured = new boolean[counts.length];
    for (int row = 0; row < rows.rows(); row++) {
      for (int k = rows.design().readRow(row, indices, values) - 1; k >= 0; k--) {
        int j = indices[k];
        double before = values[k] - means[j];
        means[j] += before / ++counts[j];
        squares[j] += before * (values[k] - means[j]);
        measured[j] |= values[k] != 0 && values[k] != 1;
      }
    }
    double[] changes = new double[counts.length];
    for (int j = 0; j < changes.length; j++) {
      double stored = (double) counts[j] / rows.rows();
      double variance = squares[j] / rows.rows() + means[j] * means[j] * stored * (1 - stored);
      changes[j] = measured[j] ? Math.sqrt(variance) : 1;
    }
    return changes;
  }

  private double effect(int at, double coefficient) {
    return coefficient * units[at % units.length];
  }

  Html section(List<String> footnotes) {
    List<Term> lines = lines();
    List<Column> columns = table == null ? List.of() : InferenceResults.columns(table, lines);
    Axis axis = axis(lines);
    Html html = new Html().add("<section id='coefficients'><h2>Coefficients</h2>");
    html.add("<div class='wide'><table><thead><tr><th>Term</th><th>Estimate</th>");
    columns.forEach(column -> html.add("<th>%s</th>", column.heading()));
    html.add("<th><svg width='%s' height='%s' aria-label='Effect'>", WIDTH, HEIGHT);
    for (double tick : axis.ticks()) {
      html.add("<text x='%s' y='13'>%s</text>", x(axis, tick), Chart.label(tick));
    }
    html.add("</svg></th></tr></thead><tbody>\n");
    List<String> names = terms.namesByOutput();
    for (int row = 0; row < shown.length; row++) {
      int at = shown[row];
      html.add("<tr><th>%s</th><td>%s</td>", names.get(at), TextTable.number(estimates[at], 6));
      for (Column column : columns) {
        html.add("<td>%s</td>", column.cell(lines.get(row)));
      }
      html.add("<td>%s</td></tr>\n", drawing(axis, at, columns.isEmpty() ? null : lines.get(row)));
    }
    html.add("</tbody></table></div>");
    notes(footnotes).forEach(note -> html.add("<p class='note'>%s</p>", note));
    return html.add("</section>\n");
  }

  /** The table's lines for the rows shown, where it has standard errors. */
  private List<Term> lines() {
    if (table == null || !table.hasStandardErrors()) {
      return List.of();
    }
    Term[][] all = terms.linesOf(table);
    return Arrays.stream(shown).mapToObj(at -> all[at / units.length][at % units.length]).toList();
  }

  private Axis axis(List<Term> lines) {
    double[] points = Arrays.stream(shown).mapToDouble(at -> effect(at, estimates[at])).toArray();
    double largest = Arrays.stream(points).filter(Double::isFinite).map(Math::abs).max().orElse(0);
    double reach = LONGEST_REACH * largest;
    double[] ends = new double[2 * lines.size() + 1];
    for (int row = 0; row < lines.size(); row++) {
      ends[2 * row] = Math.max(-reach, effect(shown[row], lines.get(row).lower()));
      ends[2 * row + 1] = Math.min(reach, effect(shown[row], lines.get(row).upper()));
    }
    return Axis.linear("", points, ends);
  }

  private Html drawing(Axis axis, int at, @Nullable Term line) {
    Html svg = new Html().add("<svg width='%s' height='%s' aria-hidden='true'>", WIDTH, HEIGHT);
    Chart.segment(svg, "zero", x(axis, 0), 0, x(axis, 0), HEIGHT);
    double centre = x(axis, effect(at, estimates[at]));
    if (line != null) {
      double from = x(axis, effect(at, line.lower()));
      Chart.segment(
          svg, "interval", from, HEIGHT / 2, x(axis, effect(at, line.upper())), HEIGHT / 2);
    }
    if (Double.isFinite(centre) && estimates[at] != 0) {
      svg.add("<circle class='point' cx='%s' cy='%s' r='3.5'/>", centre, HEIGHT / 2);
    }
    return svg.add("</svg>");
  }

  private static double x(Axis axis, double value) {
    return Math.max(0, Math.min(WIDTH, MARGIN + axis.share(value) * (WIDTH - 2 * MARGIN)));
  }

  private List<String> notes(List<String> footnotes) {
    String left =
        "Left out: "
            + Words.count(estimates.length - shown.length, "term")
            + " with the smallest effects, or none. --json prints all.";
    List<String> own =
        List.of(
            "The drawing shows each effect on the linear predictor: of one standard deviation of the"
                + " column, or for a column of zeros and ones, of the step from 0 to 1.",
            shown.length < estimates.length ? left : "",
            table == null ? "For intervals, add --standard-errors." : table.meaning());
    return Stream.concat(own.stream(), footnotes.stream())
        .filter(note -> !note.isEmpty())
        .distinct()
        .toList();
  }
}
