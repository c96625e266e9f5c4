package org.incnewton.internal.path;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.LabelKind;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.Response;
import org.incnewton.internal.rows.RowSelection;

/**
 * A task's rows, split for cross-validation so that every training set has a finite optimum. The
 * split depends on the rows' order and labels alone, so it is the same in memory and streamed.
 */
public final class Folds {
  private static final long SEED = 1;

  /** Dealing holds a row's stratum, its place in the shuffle and its fold. */
  private static final int BYTES_PER_ROW = 3 * Integer.BYTES;

  private final GlmTask task;

  /** By a block's id, the place of its first row among all. */
  private final Map<Long, Integer> firstRows = new HashMap<>();

  private final int[] foldOfRow;
  private final int count;

  /** It takes a pass. {@code dealer} turns each row's stratum into its fold. */
  private Folds(GlmTask task, int count, UnaryOperator<int[]> dealer) {
    this.task = task;
    this.count = Checks.atLeast("the number of folds", count, 2);
    int[] strata = readStrata();
    foldOfRow = dealer.apply(strata);
    if (task.spec().centresColumns()) {
      checkTrainingSets(strata);
    }
  }

  /** Shuffles the rows, and deals each class out in turn. */
  public static Folds random(GlmTask task, int count) {
    long rows = task.rows().counts().total();
    if (count > rows) {
      throw new InvalidInputException(count + " folds need as many rows, and there are " + rows);
    }
    return new Folds(task, count, strata -> deal(strata, strataCount(task), count));
  }

  private static int[] deal(int[] strata, int strataCount, int count) {
    int[] order = new int[strata.length];
    int[] dealt = new int[strataCount + 1];
    SplittableRandom random = new SplittableRandom(SEED);
    for (int row = 0; row < strata.length; row++) {
      int other = random.nextInt(row + 1);
      order[row] = order[other];
      order[other] = row;
      dealt[strata[row] + 1]++;
    }
    Arrays.parallelPrefix(dealt, Integer::sum);
    int[] foldOfRow = new int[strata.length];
    for (int row : order) {
      foldOfRow[row] = dealt[strata[row]]++ % count;
    }
    return foldOfRow;
  }

  /** The caller's folds, for {@code data} as it was before its rows of weight 0 were dropped. */
  public static Folds given(GlmTask task, LabelledRows data, int[] names) {
    int[] foldOfRow = numberedFromZero(data, names, "fold numbers");
    return new Folds(task, countOf(foldOfRow), strata -> foldOfRow);
  }

  /** Keeps each group within one fold. From the largest down, each goes to the smallest fold. */
  public static Folds grouped(GlmTask task, LabelledRows data, int count, int[] names) {
    int[] groupOfRow = numberedFromZero(data, names, "group numbers");
    int[] sizes = new int[countOf(groupOfRow)];
    if (count > sizes.length) {
      throw new InvalidInputException(
          count + " folds need as many groups of rows, and there are " + sizes.length);
    }
    Arrays.stream(groupOfRow).forEach(group -> sizes[group]++);
    int[] rowsInFold = new int[count];
    PriorityQueue<Integer> smallest =
        new PriorityQueue<>(
            Comparator.<Integer>comparingInt(fold -> rowsInFold[fold]).thenComparing(fold -> fold));
    IntStream.range(0, count).forEach(smallest::add);
    int[] foldOfGroup = new int[sizes.length];
    IntStream.range(0, sizes.length)
        .boxed()
        .sorted(Comparator.comparingInt(group -> -sizes[group]))
        .forEachOrdered(
            group -> {
              int fold = smallest.remove();
              foldOfGroup[group] = fold;
              rowsInFold[fold] += sizes[group];
              smallest.add(fold);
            });
    return new Folds(
        task,
        count,
        strata -> Arrays.stream(groupOfRow).map(group -> foldOfGroup[group]).toArray());
  }

  /** For the rows that have weight, the place of each one's name among those that occur. */
  private static int[] numberedFromZero(LabelledRows data, int[] names, String what) {
    Checks.sameCount(what, names.length, "rows", data.rows());
    int[] kept =
        IntStream.range(0, names.length)
            .filter(row -> data.weight(row) > 0)
            .map(row -> names[row])
            .toArray();
    int[] distinct = Arrays.stream(kept).sorted().distinct().toArray();
    Arrays.setAll(kept, row -> Arrays.binarySearch(distinct, kept[row]));
    return kept;
  }

  private static int countOf(int[] numbers) {
    return Arrays.stream(numbers).max().orElse(-1) + 1;
  }

  private int[] readStrata() {
    long rows = task.rows().counts().total();
    long heap = Runtime.getRuntime().maxMemory();
    if (rows >= Integer.MAX_VALUE || rows * BYTES_PER_ROW > heap / 2) {
      throw new InvalidInputException(
          "cross-validation takes fewer than 2^31 rows, and a heap of "
              + 2 * BYTES_PER_ROW
              + " bytes for each; there are "
              + rows
              + " rows, and the heap has "
              + (heap >> 20)
              + " MB");
    }
    int[] strata = new int[(int) rows];
    int[] next = {0};
    task.rows()
        .source()
        .forEach(
            block -> {
              firstRows.put(block.id(), next[0]);
              Checks.atLeast(
                  "the rows still to come", strata.length - next[0], block.rows().rows());
              for (int row = 0; row < block.rows().rows(); row++) {
                strata[next[0]++] =
                    block.rows().followUp().isEvent(row) ? 1 : stratum(block.rows().labels()[row]);
              }
            });
    return strata;
  }

  private static int strataCount(GlmTask task) {
    return Math.max(3, task.response().outputs());
  }

  /** A row's class, or 2 for a proportion; for an amount, whether it is positive. */
  private int stratum(double label) {
    if (task.response().classes().length > 0) {
      return label == (int) label ? (int) label : 2;
    }
    return task.spec().loss().labels().areAmounts() && label > 0 ? 1 : 0;
  }

  private void checkTrainingSets(int[] strata) {
    Response response = task.response();
    boolean[] spread = new boolean[strataCount(task)];
    int[] firstFold = new int[spread.length];
    Arrays.fill(firstFold, -1);
    for (int row = 0; row < foldOfRow.length; row++) {
      int own = strata[row];
      boolean both = own == 2 && response.proportions();
      for (int kind = both ? 0 : own; kind <= own; kind++) {
        firstFold[kind] = firstFold[kind] < 0 ? foldOfRow[row] : firstFold[kind];
        spread[kind] |= firstFold[kind] != foldOfRow[row];
      }
    }
    for (int kind = 0; kind < response.classes().length; kind++) {
      if (!spread[kind]) {
        throw inOneFold("with the label " + Checks.plain(response.classes()[kind]));
      }
    }
    if (task.spec().loss().labels().areAmounts() && !spread[1]) {
      throw inOneFold("with a label above 0");
    } else if (task.spec().loss().labels() == LabelKind.TIMES && !spread[1]) {
      throw inOneFold("with an event");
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

  /** Tells one split from another, for a checkpoint. */
  public int fingerprint() {
    return Arrays.hashCode(foldOfRow);
  }

  /** Picks from a block of the task's rows those in a fold, or those outside it. */
  public RowSelection selection(int fold, boolean inside) {
    Map<Long, Integer> firsts = firstRows;
    int[] folds = foldOfRow;
    return block -> {
      int first = firsts.getOrDefault(block.id(), 0);
      return IntStream.range(0, block.rows().rows())
          .filter(row -> (folds[first + row] == fold) == inside)
          .toArray();
    };
  }
}
