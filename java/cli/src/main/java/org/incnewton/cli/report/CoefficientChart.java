package org.incnewton.cli.report;

import java.util.Arrays;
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
import org.jspecify.annotations.Nullable;

/** The report's table of coefficients, with each one's effect drawn beside its figures. */
final class CoefficientChart {
  private static final int MOST_IN_ORDER = 200;
  private static final int MOST_RANKED = 50;
  private static final int RANKS_DRAWN = 200;
  private static final double WIDTH = 260;
  private static final double MARGIN = 22;
  private static final double HEIGHT = 25;
  private static final double LETTER_WIDTH = 8;

  /** An interval may stretch the axis to this multiple of the largest effect; then it is cut. */
  private static final double LONGEST_REACH = 3;

  private final Terms terms;
  private final Effects scale;
  private final @Nullable CoefficientTable table;
  private final double[] estimates;
  private final double[] effects;
  private final int[] shown;

  CoefficientChart(Effects scale, @Nullable CoefficientTable table) {
    this.scale = scale;
    this.table = table;
    terms = scale.terms();
    estimates = terms.flatEstimates();
    effects = scale.of(estimates);
    if (estimates.length <= MOST_IN_ORDER) {
      shown = IntStream.range(0, estimates.length).toArray();
    } else {
      IntStream intercept =
          terms.columnOf(0) < 0 && terms.outputs() == 1 ? IntStream.of(0) : IntStream.of();
      shown =
          IntStream.concat(intercept, IntStream.of(Effects.largest(effects, MOST_RANKED)))
              .toArray();
    }
  }

  /** Where the table is cut short, a chart of every effect, which shows how much was left out. */
  Html overview() {
    double[] rising = Effects.sizes(effects);
    if (shown.length == estimates.length || rising.length < 2) {
      return new Html();
    }
    double[] ranks =
        IntStream.rangeClosed(0, RANKS_DRAWN)
            .mapToDouble(k -> Math.rint(Math.pow(rising.length, (double) k / RANKS_DRAWN)))
            .distinct()
            .toArray();
    double[] sizes = Arrays.stream(ranks).map(rank -> rising[rising.length - (int) rank]).toArray();
    return new Chart(
            Axis.logarithmic("Rank", ranks), Axis.linear("Size of effect", sizes, new double[1]))
        .line(ranks, sizes)
        .guideAtX(Math.min(MOST_RANKED, rising.length))
        .section(
            "effects",
            "All effects",
            "The "
                + Words.count(rising.length, "effect")
                + " other than 0, from the largest down. The table holds those up to the dashed line.");
  }

  Html section(List<String> footnotes) {
    List<Term> lines = lines();
    List<Column> columns = table == null ? List.of() : InferenceResults.columns(table, lines);
    Axis axis = axis(lines);
    Html html = new Html().add("<section id='coefficients'><h2>Coefficients</h2>");
    html.add("<p class='note'>%s</p>", explanation());
    html.add("<div class='wide'><table><thead><tr><th>Term</th><th>Estimate</th>");
    columns.forEach(column -> html.add("<th>%s</th>", column.heading()));
    html.add("<th class='apart'>Step</th><th>Effect</th>");
    html.add("<th class='drawn'>Effect on %s%s</th>", terms.scaleName(), ticks(axis));
    html.add("</tr></thead><tbody>\n");
    for (int row = 0; row < shown.length; row++) {
      int at = shown[row];
      html.add("<tr><th>%s</th><td>%s</td>", terms.nameOf(at), TextTable.number(estimates[at], 6));
      for (Column column : columns) {
        html.add("<td>%s</td>", column.cell(lines.get(row)));
      }
      String effect = terms.columnOf(at) < 0 ? "" : TextTable.number(effects[at], 3);
      html.add("<td class='apart'>%s</td><td>%s</td>", scale.describeStep(at), effect);
      Term line = columns.isEmpty() ? null : lines.get(row);
      html.add("<td class='drawn'>%s</td></tr>\n", drawing(axis, at, line));
    }
    html.add("</tbody><tfoot><tr><td colspan='%s'></td>", 4 + columns.size());
    html.add("<td class='drawn'>%s</td></tr></tfoot></table></div>", ticks(axis));
    String errors = table == null ? "For intervals, add --standard-errors." : table.meaning();
    Stream.concat(Stream.of(errors), footnotes.stream())
        .filter(note -> !note.isEmpty())
        .distinct()
        .forEach(note -> html.add("<p class='note'>%s</p>", note));
    return html.add("</section>\n");
  }

  private String explanation() {
    String cut =
        " Of "
            + Words.count(estimates.length, "term")
            + ", these have the largest effects; --json prints all.";
    return "Estimates are in the columns' own units, so they cannot be compared. Effects can: an"
        + " effect is the estimate times a step, which is the column's standard deviation, or from 0"
        + " to 1 where it holds nothing else."
        + (shown.length < estimates.length ? cut : "");
  }

  /** The table's lines for the rows shown, where it has standard errors. */
  private List<Term> lines() {
    CoefficientTable known = table;
    if (known == null || !known.hasStandardErrors()) {
      return List.of();
    }
    return Arrays.stream(shown).mapToObj(at -> terms.lineOf(known, at)).toList();
  }

  private Axis axis(List<Term> lines) {
    double[] points = Arrays.stream(shown).mapToDouble(at -> effects[at]).toArray();
    double largest = Arrays.stream(points).filter(Double::isFinite).map(Math::abs).max().orElse(0);
    double reach = LONGEST_REACH * largest;
    double[] ends = new double[2 * lines.size() + 1];
    for (int row = 0; row < lines.size(); row++) {
      double step = scale.step(shown[row]);
      ends[2 * row] = Math.max(-reach, step * lines.get(row).lower());
      ends[2 * row + 1] = Math.min(reach, step * lines.get(row).upper());
    }
    return Axis.linear("", points, ends);
  }

  private static Html ticks(Axis axis) {
    Html svg = new Html().add("<svg width='%s' height='18'>", WIDTH);
    int longest =
        axis.ticks().stream().mapToInt(tick -> Chart.label(tick).length()).max().orElse(1);
    boolean crowded = longest * LETTER_WIDTH > x(axis, axis.low() + axis.step()) - MARGIN;
    for (double tick : axis.ticks()) {
      if (!crowded || Math.round(tick / axis.step()) % 2 == 0) {
        svg.add("<text x='%s' y='13'>%s</text>", x(axis, tick), Chart.label(tick));
      }
    }
    return svg.add("</svg>");
  }

  private Html drawing(Axis axis, int at, @Nullable Term line) {
    Html svg = new Html().add("<svg width='%s' height='%s' aria-hidden='true'>", WIDTH, HEIGHT);
    for (double tick : axis.ticks()) {
      Chart.segment(svg, tick == 0 ? "zero" : "grid", x(axis, tick), 0, x(axis, tick), HEIGHT);
    }
    double middle = HEIGHT / 2;
    double centre = x(axis, effects[at]);
    if (line == null) {
      Chart.segment(svg, "whisker", x(axis, 0), middle, centre, middle);
    } else {
      double from = x(axis, scale.step(at) * line.lower());
      Chart.segment(svg, "interval", from, middle, x(axis, scale.step(at) * line.upper()), middle);
    }
    if (Double.isFinite(centre) && estimates[at] != 0) {
      svg.add("<circle class='point' cx='%s' cy='%s' r='3.5'/>", centre, middle);
    }
    return svg.add("</svg>");
  }

  private static double x(Axis axis, double value) {
    return Math.max(0, Math.min(WIDTH, MARGIN + axis.share(value) * (WIDTH - 2 * MARGIN)));
  }
}
