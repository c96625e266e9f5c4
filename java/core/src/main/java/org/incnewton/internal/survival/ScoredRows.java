package org.incnewton.internal.survival;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.FollowUp;
import org.incnewton.internal.data.LabelledRows;

/** Predictions of survival data, which can be judged only against each other, and so are kept. */
public final class ScoredRows {
  /** Beyond this many rows none are kept, and there are no figures. */
  private static final int MOST_ROWS = 1 << 22;

  /** By row, a start, a time, an event, a weight, a margin and a stratum. */
  private double[][] columns = new double[6][16];

  private final Map<List<Integer>, Integer> strata = new HashMap<>();
  private long count;

  /** Harrell's concordance, and twice the loss above its least. Either may be NaN. */
  public record Figures(double concordance, double deviance) {}

  /** The weight is positive. Rows are compared only within one {@code group} and stratum. */
  public void add(
      double start,
      double time,
      boolean event,
      double weight,
      double margin,
      int group,
      int stratum) {
    if (++count > MOST_ROWS) {
      columns = new double[0][];
      return;
    }
    int code = strata.computeIfAbsent(List.of(group, stratum), key -> strata.size());
    double[] row = {start, time, event ? 1 : 0, weight, margin, code};
    for (int k = 0; k < row.length; k++) {
      if (count > columns[k].length) {
        columns[k] = Arrays.copyOf(columns[k], 2 * columns[k].length);
      }
      columns[k][(int) count - 1] = row[k];
    }
  }

  /** Of the rows so far, under Efron's ties or else Breslow's. */
  public Figures figures(boolean efron) {
    if (count == 0 || count > MOST_ROWS) {
      return new Figures(Double.NaN, Double.NaN);
    }
    double[][] kept =
        Arrays.stream(columns).map(all -> Arrays.copyOf(all, (int) count)).toArray(double[][]::new);
    FollowUp followUp =
        new FollowUp(
            kept[2], kept[0], Arrays.stream(kept[5]).mapToInt(code -> (int) code).toArray());
    Design none = CodedColumns.of(new double[0][], new int[0][], new int[0], (int) count);
    PartialLikelihood loss =
        new PartialLikelihood(
            new LabelledRows(none, kept[1], kept[3], null, List.of(), followUp), efron);
    double value = loss.evaluate(new double[][] {kept[4]}, new double[1][(int) count]).loss();
    return new Figures(
        Concordance.of(loss.sets.times, kept[3], kept[4]), 2 * (value - loss.leastLoss()));
  }
}
