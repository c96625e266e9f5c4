package org.incnewton.cli.results;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.incnewton.Family;
import org.incnewton.Scores;
import org.incnewton.cli.terminal.Words;

/** How a model's {@link Scores} are shown. Figures that do not apply to it are left out. */
public record ScoreResults(Scores scores, Family family) {
  private static final int DIGITS = 6;

  record Figure(String field, String name, double value) {}

  private List<Figure> figures() {
    return allFigures().stream().filter(figure -> !Double.isNaN(figure.value)).toList();
  }

  /** Those that do not apply are NaN. */
  List<Figure> allFigures() {
    // Of least squares it repeats the RMSE, and a loss of one's own may have no least value.
    boolean hasDeviance =
        !family.name().equals(Family.gaussian().name()) && family.formula().isEmpty();
    return Stream.of(
            new Figure("accuracy", "accuracy", scores.accuracy()),
            new Figure("logLoss", "log loss", scores.logLoss()),
            new Figure("auc", "AUC", scores.auc()),
            new Figure("topFiveAccuracy", "top-5 accuracy", scores.topFiveAccuracy()),
            new Figure("macroF1", "macro F1", scores.macroF1()),
            new Figure("concordance", "concordance", scores.concordance()),
            new Figure("rmse", "RMSE", scores.rootMeanSquaredError()),
            new Figure("mae", "MAE", scores.meanAbsoluteError()),
            new Figure("rSquared", "R2", scores.rSquared()),
            new Figure(
                "meanDeviance", "mean deviance", hasDeviance ? scores.meanDeviance() : Double.NaN))
        .toList();
  }

  /** Such as "on 500 rows: accuracy 0.7, log loss 0.58, AUC 0.75". */
  public String line() {
    long others = scores.unscoredRows();
    return "on "
        + Words.count(scores.rows(), "row")
        + (others == 0 ? "" : " (" + Words.count(others, "other") + " cannot be scored)")
        + figures().stream()
            .map(figure -> " " + figure.name + " " + TextTable.number(figure.value, DIGITS))
            .collect(Collectors.joining(",", scores.rows() == 0 ? "" : ":", ""));
  }

  public Map<String, Object> json() {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("rows", scores.rows());
    json.put("unscoredRows", scores.unscoredRows());
    figures().forEach(figure -> json.put(figure.field, figure.value));
    return json;
  }
}
