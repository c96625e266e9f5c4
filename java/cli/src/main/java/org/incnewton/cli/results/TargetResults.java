package org.incnewton.cli.results;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;
import org.incnewton.GlmModel;
import org.incnewton.Scores;
import org.incnewton.TargetsFit;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.StreamedData;
import org.jspecify.annotations.Nullable;

/** What {@code fit} shows of many targets: a short summary, and in the JSON the facts of each. */
public final class TargetResults {
  /** So many targets get a line each. */
  private static final int MOST_LISTED = 20;

  private final TargetsFit fit;
  private final @Nullable String score;
  private final Map<String, Object> each = new LinkedHashMap<>();
  private final TextTable table;

  /** The {@code score} is the name of the one that chose the penalties, if any did. */
  public TargetResults(TargetsFit fit, @Nullable String score) {
    this.fit = fit;
    this.score = score;
    table = new TextTable("Target", fit.model().targets());
  }

  private double[] all(ToDoubleFunction<TargetsFit.Target> figure) {
    return fit.targets().stream().mapToDouble(figure).toArray();
  }

  public Results of(
      StreamedData data, String source, double readSeconds, double fitSeconds, Terminal terminal) {
    GlmModel model = fit.model();
    Results results = FitResults.ofFamily(fit.status(), model.family());
    String penalty = score == null ? SearchResults.penalty(fit.glm().l1(), fit.glm().l2()) : "";
    if (score == null) {
      results.field("l1", fit.glm().l1()).field("l2", fit.glm().l2());
    }
    results.fact(
        "Model",
        model.family()
            + " for "
            + Words.count(model.outputs(), "target")
            + (penalty.isEmpty() ? "" : ", " + penalty)
            + (fit.glm().hasIntercept() ? "" : ", no intercept"));
    results.data(source, data.rows(), data.droppedRows(), model.columns()).field("streamed", false);
    if (data.droppedRows() > 0) {
      terminal.note("dropped " + Words.count(data.droppedRows(), "row") + " with a missing value");
    }
    results.outcome(fit.summary(), readSeconds, fitSeconds);
    List<String> statuses = fit.targets().stream().map(one -> one.status().toString()).toList();
    each.put("status", statuses);
    each.put("objective", all(TargetsFit.Target::objective));
    each.put("gapBound", all(one -> one.gapBound().orElse(Double.NaN)));
    each.put("l1", all(TargetsFit.Target::l1));
    each.put("l2", all(TargetsFit.Target::l2));
    table.column("Status", statuses::get).column("Objective", all(TargetsFit.Target::objective));
    if (score != null) {
      addSearch(score, results);
    }
    if (model.outputs() <= MOST_LISTED) {
      results.table("targets", table);
    }
    return results.field("targets", model.targets()).field("perTarget", each);
  }

  private void addSearch(String name, Results results) {
    boolean lasso = fit.glm().l1() > 0;
    double[] chosen = all(lasso ? TargetsFit.Target::l1 : TargetsFit.Target::l2);
    each.put("score", all(TargetsFit.Target::score));
    table
        .column(lasso ? "l1" : "l2", chosen)
        .column("Held-out " + name, all(TargetsFit.Target::score));
    double[] sorted = Arrays.stream(chosen).sorted().toArray();
    results.fact(
        "Chosen",
        String.format(
            Locale.ROOT,
            "%s from %s to %s, with the median %s; held-out %s %s on average",
            lasso ? "l1" : "l2",
            shown(sorted[0]),
            shown(sorted[sorted.length - 1]),
            shown(sorted[sorted.length / 2]),
            name,
            shown(mean(all(TargetsFit.Target::score)))));
  }

  private static String shown(double value) {
    return TextTable.number(value, 6);
  }

  /** Of the targets that have the figure, as one with a single class has no AUC. */
  private static double mean(double[] figures) {
    return Arrays.stream(figures)
        .filter(figure -> !Double.isNaN(figure))
        .average()
        .orElse(Double.NaN);
  }

  /** Adds each target's scores on the rows of {@code --test}, and their means. */
  public void addTest(List<Scores> scores, Results results) {
    List<List<ScoreResults.Figure>> figures =
        scores.stream()
            .map(own -> new ScoreResults(own, fit.model().family()).allFigures())
            .toList();
    Map<String, Object> means = new LinkedHashMap<>(Map.of("rows", scores.get(0).rows()));
    Map<String, Object> byTarget = new LinkedHashMap<>();
    StringJoiner line =
        new StringJoiner(
            ", ",
            "on " + Words.count(scores.get(0).rows(), "row") + ", averaged over the targets: ",
            "");
    for (int k = 0; k < figures.get(0).size(); k++) {
      int place = k;
      ScoreResults.Figure kind = figures.get(0).get(place);
      double[] values = figures.stream().mapToDouble(own -> own.get(place).value()).toArray();
      if (!Double.isNaN(mean(values))) {
        means.put(kind.field(), mean(values));
        byTarget.put(kind.field(), values);
        table.column("Test " + kind.name(), values);
        line.add(kind.name() + " " + shown(mean(values)));
      }
    }
    each.put("test", byTarget);
    results.field("test", means).fact("Test", line.toString());
  }
}
