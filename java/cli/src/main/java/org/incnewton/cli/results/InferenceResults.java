package org.incnewton.cli.results;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.incnewton.CoefficientTable;
import org.incnewton.CoefficientTable.Term;
import org.incnewton.cli.terminal.Terminal;

/** How {@code --standard-errors} shows a {@link CoefficientTable}. */
public final class InferenceResults {
  private static final int DIGITS = 8;

  private InferenceResults() {}

  public static void add(CoefficientTable table, Terms terms, Results results, Terminal terminal) {
    results.field("deviance", table.deviance()).field("nullDeviance", table.nullDeviance());
    results.field("dispersion", table.dispersion()).field("aic", table.aic());
    results.field("residualDegreesOfFreedom", table.residualDegreesOfFreedom());
    facts(table).forEach(results::fact);

    Term[][] lines = terms.linesOf(table);
    Map<String, Object> intervals = new LinkedHashMap<>();
    intervals.put("level", table.level());
    intervals.put("lower", terms.byName(figures(lines, Term::lower)));
    intervals.put("upper", terms.byName(figures(lines, Term::upper)));
    results.field("standardErrors", terms.byName(figures(lines, Term::standardError)));
    results.field("standardErrorMeaning", table.meaning());
    results.field("testStatistics", terms.byName(figures(lines, Term::statistic)));
    results.field("pValues", terms.byName(figures(lines, Term::pValue)));
    results.field("intervals", intervals);
    if (!table.hasStandardErrors()) {
      terminal.warn(table.meaning());
      return;
    }
    List<Term> flat = Arrays.stream(lines).flatMap(Arrays::stream).toList();
    TextTable text = new TextTable("Term", terms.namesByOutput());
    text.column("Estimate", row -> TextTable.number(flat.get(row).estimate(), 6));
    columns(table, flat)
        .forEach(column -> text.column(column.heading, row -> column.cell(flat.get(row))));
    results.table("coefficients", text).footnote(table.meaning());
  }

  /** The fit's figures, by label. */
  public static Map<String, String> facts(CoefficientTable table) {
    Map<String, String> facts = new LinkedHashMap<>();
    String freedom = TextTable.number(table.residualDegreesOfFreedom(), DIGITS);
    facts.put(
        "Deviance",
        TextTable.number(table.deviance(), DIGITS)
            + (table.residualDegreesOfFreedom() >= 0
                ? " on " + freedom + " degrees of freedom"
                : "")
            + "; null deviance "
            + TextTable.number(table.nullDeviance(), DIGITS));
    if (!Double.isNaN(table.dispersion())) {
      facts.put("Dispersion", TextTable.number(table.dispersion(), DIGITS));
    }
    if (!Double.isNaN(table.aic())) {
      facts.put("AIC", TextTable.number(table.aic(), DIGITS));
    }
    return facts;
  }

  /** One figure of every term. */
  public record Column(String heading, ToDoubleFunction<Term> figure, int digits) {
    public String cell(Term term) {
      double value = figure.applyAsDouble(term);
      return value == 0 && heading.equals("p") ? "<1e-300" : TextTable.number(value, digits);
    }
  }

  /** The columns after the estimate that some of these terms have a figure in. */
  public static List<Column> columns(CoefficientTable table, List<Term> lines) {
    double tail = 50 * (1 - table.level());
    return List.of(
            new Column("Std. error", Term::standardError, 6),
            new Column(table.usesStudentsT() ? "t" : "z", Term::statistic, 4),
            new Column("p", Term::pValue, 3),
            new Column(TextTable.number(tail, 6) + "%", Term::lower, 6),
            new Column(TextTable.number(100 - tail, 8) + "%", Term::upper, 6))
        .stream()
        .filter(column -> lines.stream().mapToDouble(column.figure).anyMatch(x -> !Double.isNaN(x)))
        .toList();
  }

  private static double[][] figures(Term[][] lines, ToDoubleFunction<Term> figure) {
    return Arrays.stream(lines)
        .map(byTerm -> Arrays.stream(byTerm).mapToDouble(figure).toArray())
        .toArray(double[][]::new);
  }
}
