package org.incnewton.cli.results;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.GlmFit;
import org.incnewton.Status;
import org.incnewton.cli.terminal.Terminal;

/** How {@code --path} shows its fits. */
public final class PathResults {
  /** So many terms fit beside the penalties, on a wide screen. */
  private static final int MOST_TERMS = 8;

  private PathResults() {}

  public static void add(Fitted fitted, Results results, Terminal terminal) {
    List<GlmFit> path = fitted.path();
    List<Map<String, Object>> json = new ArrayList<>();
    for (GlmFit fit : path) {
      Map<String, Object> entry = new LinkedHashMap<>();
      entry.put("l1", fit.l1());
      entry.put("l2", fit.l2());
      entry.put("status", fit.status().toString());
      entry.put("objective", fit.objective());
      entry.put("deviance", fit.deviance());
      entry.put("passes", fit.summary().passes());
      entry.put("nonZeros", nonZeros(fitted.terms(), fit));
      entry.put("coefficients", fitted.terms().of(fit.model()).nonZerosByName());
      json.add(entry);
      fit.summary().warnings().forEach(terminal::warn);
    }
    results.field("path", json).table("path", table(fitted, results));
    String shown =
        fitted.search() != null
            ? ""
            : "; the model is that of "
                + SearchResults.penalty(fitted.fit().l1(), fitted.fit().l2());
    double passes = path.stream().mapToDouble(fit -> fit.summary().passes()).sum();
    results.fact(
        "Path", path.size() + " penalties in " + TextTable.number(passes, 4) + " passes" + shown);
    long unfinished = path.stream().filter(fit -> fit.status() != Status.CONVERGED).count();
    if (unfinished > 0) {
      terminal.warn(unfinished + " of the path's " + path.size() + " fits did not converge");
    }
  }

  private static TextTable table(Fitted fitted, Results results) {
    List<GlmFit> path = fitted.path();
    TextTable table =
        new TextTable(
            "Penalty",
            path.stream().map(fit -> SearchResults.penalty(fit.l1(), fit.l2())).toList());
    table.column("Deviance", row -> TextTable.number(path.get(row).deviance(), 8));
    table.column("Non-zeros", row -> Long.toString(nonZeros(fitted.terms(), path.get(row))));

    Terms terms = fitted.terms();
    int[] shown = firstToEnter(fitted);
    double[][] estimates = new double[shown.length][path.size()];
    for (int row = 0; row < path.size(); row++) {
      double[] all = terms.of(path.get(row).model()).flatEstimates();
      for (int k = 0; k < shown.length; k++) {
        estimates[k][row] = all[shown[k]];
      }
    }
    for (int k = 0; k < shown.length; k++) {
      double[] column = estimates[k];
      table.column(terms.nameOf(shown[k]), row -> TextTable.number(column[row], 4));
    }
    if (shown.length < nonZeros(terms, path.get(path.size() - 1))) {
      results.footnote(
          "The path lists the first " + shown.length + " terms to enter; --json prints all.");
    }
    return table;
  }

  /** The places of the terms that leave 0 first; of those that leave together, the largest. */
  private static int[] firstToEnter(Fitted fitted) {
    List<Integer> entered = new ArrayList<>();
    for (GlmFit fit : fitted.path()) {
      double[] estimates = fitted.terms().of(fit.model()).flatEstimates();
      while (entered.size() < MOST_TERMS) {
        int largest =
            IntStream.range(0, estimates.length)
                .filter(at -> estimates[at] != 0 && fitted.terms().columnOf(at) >= 0)
                .filter(at -> !entered.contains(at))
                .reduce((a, b) -> Math.abs(estimates[b]) > Math.abs(estimates[a]) ? b : a)
                .orElse(-1);
        if (largest < 0) {
          break;
        }
        entered.add(largest);
      }
    }
    return entered.stream().mapToInt(Integer::intValue).toArray();
  }

  /** Among the terms that are listed, intercepts apart. */
  private static long nonZeros(Terms terms, GlmFit fit) {
    double[] estimates = terms.of(fit.model()).flatEstimates();
    return IntStream.range(0, estimates.length)
        .filter(at -> estimates[at] != 0 && terms.columnOf(at) >= 0)
        .count();
  }
}
