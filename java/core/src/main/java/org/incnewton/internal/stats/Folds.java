package org.incnewton.internal.stats;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.Response;

/** A task's rows, split for cross-validation so that every training set has a finite optimum. */
public final class Folds {
  private static final long SEED = 1;

  private final GlmTask task;
  private final int[] foldOfRow;
  private final int count;

  private Folds(GlmTask task, int[] foldOfRow, int count) {
    this.task = task;
    this.foldOfRow = foldOfRow;
    this.count = count;
    if (task.spec().intercept()) {
      checkTrainingSets();
    }
  }

  /** Shuffles the rows, and deals each class out in turn. */
  public static Folds random(GlmTask task, int count) {
    int rows = task.response().rows().rows();
    Checks.atLeast("the number of folds", count, 2);
    if (count > rows) {
      throw new InvalidInputException(count + " folds need as many rows, and there are " + rows);
    }
    int[] order = IntStream.range(0, rows).toArray();
    int[] dealt = new int[strata(task) + 1];
    SplittableRandom random = new SplittableRandom(SEED);
    for (int row = 0; row < rows; row++) {
      int other = random.nextInt(row + 1);
      order[row] = order[other];
      order[other] = row;
      dealt[stratum(task, row) + 1]++;
    }
    Arrays.parallelPrefix(dealt, Integer::sum);
    int[] foldOfRow = new int[rows];
    for (int row : order) {
      foldOfRow[row] = dealt[stratum(task, row)]++ % count;
    }
    return new Folds(task, foldOfRow, count);
  }

  /** The caller's folds, for {@code data} as it was before its rows of weight 0 were dropped. */
  public static Folds given(GlmTask task, LabelledRows data, int[] names) {
    Checks.sameCount("fold numbers", names.length, "rows", data.rows());
    int[] kept =
        IntStream.range(0, names.length)
            .filter(row -> data.weight(row) > 0)
            .map(row -> names[row])
            .toArray();
    int[] distinct = Arrays.stream(kept).sorted().distinct().toArray();
    Checks.atLeast("the number of folds", distinct.length, 2);
    Arrays.setAll(kept, row -> Arrays.binarySearch(distinct, kept[row]));
    return new Folds(task, kept, distinct.length);
  }

  private static int strata(GlmTask task) {
    return Math.max(3, task.response().outputs());
  }

  /** A row's class, or 2 for a proportion; under the log link, whether its label is positive. */
  private static int stratum(GlmTask task, int row) {
    double label = task.response().rows().labels()[row];
    if (task.response().classes().length > 0) {
      return label == (int) label ? (int) label : 2;
    }
    return task.spec().loss().labels().areAmounts() && label > 0 ? 1 : 0;
  }

  private void checkTrainingSets() {
    Response response = task.response();
    boolean[] spread = new boolean[strata(task)];
    int[] firstFold = new int[spread.length];
    Arrays.fill(firstFold, -1);
    for (int row = 0; row < foldOfRow.length; row++) {
      int own = stratum(task, row);
      boolean both = own == 2 && response.proportions();
      for (int kind = both ? 0 : own; kind <= own; kind++) {
        firstFold[kind] = firstFold[kind] < 0 ? foldOfRow[row] : firstFold[kind];
        spread[kind] |= firstFold[kind] != foldOfRow[row];
      }
    }
    for (int kind = 0; kind < response.classes().length; kind++) {
      if (!spread[kind]) {
        throw inOneFold(
            "of class " + (kind + 1) + " of " + response.classes().length + ", in sorted order,");
      }
    }
    if (task.spec().loss().labels().areAmounts() && !spread[1]) {
      throw inOneFold("with a label above 0");
    }
  }

  private static InvalidInputException inOneFold(String which) {
    return new InvalidInputException(
        "every row "
            + which
            + " lies in one fold, so a fit without that fold has no optimum; cross-validation"
            + " needs two such rows, in different folds");
  }

  public int count() {
    return count;
  }

  /** The rows in a fold, or those outside it, with the whole task's classes and scaling. */
  GlmTask part(int fold, boolean inside) {
    int[] rows =
        IntStream.range(0, foldOfRow.length)
            .filter(row -> (foldOfRow[row] == fold) == inside)
            .toArray();
    return task.withRows(task.response().rows().select(rows));
  }
}
