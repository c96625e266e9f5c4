package org.incnewton;

import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;

/** Sums the {@link Scores} of each target of a model, for rows that come a few at a time. */
public final class TargetScores {
  private final GlmModel model;
  private final List<Scores.Builder> sums;

  private TargetScores(GlmModel model) {
    this.model = model;
    sums =
        IntStream.range(0, model.outputs()).mapToObj(k -> Scores.builder(model.target(k))).toList();
  }

  /**
   * With no rows yet.
   *
   * @throws InvalidInputException unless the model has {@link GlmModel#targets}
   */
  public static TargetScores of(GlmModel model) {
    Checks.atLeast("the number of the model's targets", model.targets().size(), 1);
    return new TargetScores(model);
  }

  /**
   * Predicts some rows, and scores them against these labels.
   *
   * @throws InvalidInputException if the rows or the targets do not agree with each other or with
   *     the model, or a value is not finite
   */
  public TargetScores add(Dataset data, Targets targets) {
    Checks.sameCount("rows of labels", targets.rows(), "rows of data", data.rows());
    Checks.sameCount("targets", targets.count(), "in the model", sums.size());
    double[][] margins = model.margins(data);
    double[][] own = new double[margins.length][1];
    for (int target = 0; target < sums.size(); target++) {
      for (int row = 0; row < own.length; row++) {
        own[row][0] = margins[row][target];
      }
      sums.get(target).add(LabelledRows.of(data).withLabels(targets.labels(target)), own, 0);
    }
    return this;
  }

  /** Each target's scores on the rows so far. */
  public List<Scores> build() {
    return sums.stream().map(Scores.Builder::build).toList();
  }
}
