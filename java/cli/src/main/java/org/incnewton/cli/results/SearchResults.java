package org.incnewton.cli.results;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.incnewton.CrossValidation;
import org.incnewton.CrossValidation.Score;
import org.incnewton.cli.terminal.Terminal;

/** How {@code --cv} shows its search. */
public final class SearchResults {
  private static final int DIGITS = 6;

  private SearchResults() {}

  public static void add(CrossValidation search, Results results, Terminal terminal) {
    List<Score> scores = search.scores();
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("folds", search.folds());
    json.put("l1", each(scores, Score::l1));
    json.put("l2", each(scores, Score::l2));
    json.put("deviance", each(scores, Score::deviance));
    json.put("standardError", each(scores, Score::standardError));
    json.put("nonZeros", each(scores, Score::nonZeros));
    ScoreResults heldOut = new ScoreResults(search.heldOut(), search.fit().model().family());
    json.put("heldOut", heldOut.json());
    results.field("crossValidation", json);
    results.fact(
        "Search",
        search.folds()
            + " folds and "
            + scores.size()
            + " penalties chose "
            + penalty(search.best()));
    results.fact("Held out", heldOut.line());

    TextTable table =
        new TextTable("Penalty", scores.stream().map(SearchResults::penalty).toList());
    table.column("Held-out deviance", each(scores, Score::deviance));
    table.column("Std. error", row -> TextTable.number(scores.get(row).standardError(), 2));
    if (search.best().l1() > 0) {
      table.column("Non-zeros", each(scores, Score::nonZeros));
    }
    results.table("search", table.column("", row -> remark(search, scores.get(row))));

    int best = scores.indexOf(search.best());
    if (best == 0 || best == scores.size() - 1) {
      terminal.note(
          best == 0
              ? "the strongest penalty did best: the columns predict little or nothing"
              : "the weakest penalty did best: a weaker one, or none, may do as well");
    }
    if (!scores.stream().allMatch(Score::converged)) {
      terminal.warn("some fits of the search did not converge, so their scores are approximate");
    }
  }

  private static String remark(CrossValidation search, Score score) {
    if (score == search.best()) {
      return "best";
    }
    return score == search.withinOneStandardError() ? "within 1 s.e." : "";
  }

  private static String penalty(Score score) {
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
