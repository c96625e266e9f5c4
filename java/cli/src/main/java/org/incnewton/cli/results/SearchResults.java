package org.incnewton.cli.results;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.incnewton.CrossValidation;
import org.incnewton.CrossValidation.Score;
import org.incnewton.Metric;
import org.incnewton.Scores;
import org.incnewton.Selection;
import org.incnewton.cli.terminal.Terminal;

/** How {@code --cv} and {@code --validate} show their search. */
public final class SearchResults {
  private static final int DIGITS = 6;

  private SearchResults() {}

  /** With {@code ownGrid} the penalties span all that matter, and otherwise the user chose them. */
  public static void add(
      CrossValidation search, Scores scored, boolean ownGrid, Results results, Terminal terminal) {
    List<Score> scores = search.scores();
    ScoreResults heldOut = new ScoreResults(scored, search.fit().model().family());
    results.field(validates(search) ? "validation" : "crossValidation", json(search, heldOut));
    results.fact(
        "Search",
        kind(search)
            + " and "
            + (scores.size() == 1 ? "1 penalty" : scores.size() + " penalties")
            + " chose "
            + penalty(search.chosen())
            + (search.metric() == Metric.DEVIANCE ? "" : " by " + search.metric())
            + (search.selection() == Selection.BEST ? "" : ", within one standard error"));
    results.fact(validates(search) ? "Validation" : "Held out", heldOut.line());
    results.tableFirst("search", table(search));

    int best = scores.indexOf(search.best());
    if (scores.size() > 1 && best == 0) {
      terminal.note(
          "the strongest penalty did best: "
              + (ownGrid
                  ? "the columns predict little or nothing"
                  : "a stronger one may do better"));
    } else if (scores.size() > 1 && best == scores.size() - 1) {
      terminal.note("the weakest penalty did best: a weaker one, or none, may do as well");
    }
    if (!scores.stream().allMatch(Score::converged)) {
      terminal.warn("some fits of the search did not converge, so their scores are approximate");
    }
  }

  private static String kind(CrossValidation search) {
    if (search.isLeaveOneOut()) {
      return (search.isApproximate() ? "approximate" : "exact") + " leave-one-out";
    }
    return validates(search) ? "the validation rows" : search.folds() + " folds";
  }

  /** Whether one set of validation rows chose the penalty. */
  public static boolean validates(CrossValidation search) {
    return search.folds() == 1;
  }

  private static Map<String, Object> json(CrossValidation search, ScoreResults heldOut) {
    List<Score> scores = search.scores();
    Map<String, Object> json = new LinkedHashMap<>();
    if (!validates(search)) {
      json.put("folds", search.folds());
    }
    if (search.isLeaveOneOut()) {
      json.put("leaveOneOut", search.isApproximate() ? "approximate" : "exact");
    }
    json.put("l1", each(scores, Score::l1));
    json.put("l2", each(scores, Score::l2));
    json.put("deviance", each(scores, Score::deviance));
    json.put("standardError", each(scores, Score::standardError));
    json.put("nonZeros", each(scores, Score::nonZeros));
    json.put("select", search.selection() == Selection.BEST ? "best" : "one-se");
    json.put("score", search.metric().toString());
    json.put("scores", each(scores, Score::value));
    json.put("scoreErrors", each(scores, Score::valueError));
    json.put("heldOut", heldOut.json());
    return json;
  }

  private static TextTable table(CrossValidation search) {
    List<Score> scores = search.scores();
    TextTable table =
        new TextTable("Penalty", scores.stream().map(SearchResults::penalty).toList());
    table.column("Held-out deviance", each(scores, Score::deviance));
    if (search.metric() != Metric.DEVIANCE) {
      table.column(search.metric().toString(), each(scores, Score::value));
    }
    if (!Double.isNaN(search.best().valueError())) {
      table.column("Std. error", row -> TextTable.number(scores.get(row).valueError(), 2));
    }
    if (search.best().l1() > 0) {
      table.column("Non-zeros", each(scores, Score::nonZeros));
    }
    Score best = search.best();
    Score within = search.withinOneStandardError();
    return table.column(
        "",
        row -> scores.get(row) == best ? "best" : scores.get(row) == within ? "within 1 s.e." : "");
  }

  public static String penalty(Score score) {
    return penalty(score.l1(), score.l2());
  }

  /** Such as "l1 = 2, l2 = 1"; empty for none. */
  public static String penalty(double lasso, double ridge) {
    String l1 = lasso > 0 ? "l1 = " + TextTable.number(lasso, DIGITS) : "";
    String l2 = ridge > 0 ? "l2 = " + TextTable.number(ridge, DIGITS) : "";
    return l1 + (l1.isEmpty() || l2.isEmpty() ? "" : ", ") + l2;
  }

  public static double[] each(List<Score> scores, ToDoubleFunction<Score> figure) {
    return scores.stream().mapToDouble(figure).toArray();
  }
}
