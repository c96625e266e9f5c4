package org.incnewton.internal.categories;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.link.LinkFunction;

/**
 * The rows that a level of an absorbed category fits perfectly, whatever the other coefficients
 * are: a level's only row, and the rows of a level whose labels all lie at one end of their range,
 * as counts of 0 do. They say nothing of the other coefficients. Leaving them out can make more
 * such levels, and those go too.
 */
public final class PerfectRows {
  /**
   * A mean this near the end of its range stands for the end, which no finite linear predictor
   * gives.
   */
  private static final double NEAR = 0x1p-53;

  private static final byte LOW = 1;
  private static final byte HIGH = 2;

  private final LabelledRows rows;
  private final CodedColumns design;
  private final GlmLoss loss;
  private final int[] categories;

  /** By row: 0, or the end at which its label lies. */
  private final byte[] ends;

  /** By end, with 0 for neither, and by column: the level's rows that remain. */
  private final int[][] counts;

  /** The rows in the order that they went, each with the column of the level that took it. */
  private int[] removed = new int[0];

  private int[] takenBy = new int[0];
  private int count;
  private int[] kept = new int[0];

  private PerfectRows(LabelledRows rows, int[] categories, GlmLoss loss) {
    this.rows = rows;
    this.categories = categories;
    this.loss = loss;
    design = (CodedColumns) rows.design();
    ends = new byte[rows.rows()];
    counts = new int[3][design.columns()];
  }

  /**
   * Finds them.
   *
   * @param rows coded columns with positive weights, and labels as the loss reads them
   * @param categories those whose levels are free to take any value
   */
  public static PerfectRows of(LabelledRows rows, int[] categories, GlmLoss loss) {
    PerfectRows found = new PerfectRows(rows, categories, loss);
    found.markEnds();
    Arrays.stream(categories).forEach(found::countRows);
    found.removeAll();
    return found;
  }

  private void markEnds() {
    boolean classes = loss.labels().areClasses();
    boolean low = classes || Double.isInfinite(loss.link().margin(0));
    double[] labels = rows.labels();
    for (int row = 0; low && row < ends.length; row++) {
      ends[row] = labels[row] <= 0 ? LOW : classes && labels[row] == 1 ? HIGH : 0;
    }
  }

  private void countRows(int category) {
    int[] codes = design.codes()[category];
    int first = design.firstColumns()[category];
    for (int row = 0; row < codes.length; row++) {
      counts[ends[row]][first + codes[row]]++;
    }
  }

  private boolean isPerfect(int column) {
    int low = counts[LOW][column];
    int high = counts[HIGH][column];
    int all = counts[0][column] + low + high;
    return all == 1 || (all > 0 && (low == all || high == all));
  }

  private void removeAll() {
    int[] queue = IntStream.range(0, design.columns()).filter(this::isPerfect).toArray();
    int queued = queue.length;
    if (queued == 0) {
      return;
    }
    boolean[] waiting = new boolean[design.columns()];
    Arrays.stream(queue).forEach(column -> waiting[column] = true);
    queue = Arrays.copyOf(queue, design.columns());
    RowGroups[] groups = new RowGroups[design.codes().length];
    boolean[] gone = new boolean[ends.length];
    for (int next = 0; next < queued; next++) {
      int first = count;
      removeLevel(queue[next], groups, gone);
      for (int at = first; at < count; at++) {
        for (int category : categories) {
          int column = design.firstColumns()[category] + design.codes()[category][removed[at]];
          counts[ends[removed[at]]][column]--;
          if (!waiting[column] && isPerfect(column)) {
            waiting[column] = true;
            queue[queued++] = column;
          }
        }
      }
    }
    kept = remaining(gone);
  }

  private void removeLevel(int column, RowGroups[] groups, boolean[] gone) {
    int category = 0;
    while (design.firstColumns()[category + 1] <= column) {
      category++;
    }
    if (groups[category] == null) {
      groups[category] = new RowGroups(design.codes()[category], design.levels(category));
    }
    RowGroups own = groups[category];
    int group = column - design.firstColumns()[category] + 1;
    for (int at = own.starts[group]; at < own.starts[group + 1]; at++) {
      if (!gone[own.rows[at]]) {
        if (count == removed.length) {
          removed = Arrays.copyOf(removed, (int) Math.min(ends.length, 2L * count + 16));
          takenBy = Arrays.copyOf(takenBy, removed.length);
        }
        gone[own.rows[at]] = true;
        takenBy[count] = column;
        removed[count++] = own.rows[at];
      }
    }
  }

  private int[] remaining(boolean[] gone) {
    int[] others = new int[gone.length - count];
    for (int row = 0, at = 0; row < gone.length; row++) {
      if (!gone[row]) {
        others[at++] = row;
      }
    }
    return others;
  }

  public int count() {
    return count;
  }

  /** These rows and the others. */
  public LabelledRows all() {
    return rows;
  }

  /** The other rows. */
  public LabelledRows others() {
    return count == 0 ? rows : rows.select(kept);
  }

  /** The other rows' entries of an array that has one for each row. */
  public int[] others(int[] byRow) {
    int[] others = count == 0 ? byRow : new int[kept.length];
    for (int at = 0; at < kept.length; at++) {
      others[at] = byRow[kept[at]];
    }
    return others;
  }

  /**
   * Gives each level that took rows the value that fits them, so that the model predicts them too.
   * It goes backwards, because a level's rows hold only levels that went later or stayed.
   *
   * @param point the intercept and the coefficients, fitted to the other rows
   */
  public void fitLevels(double[] point) {
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    for (int at = count - 1; at >= 0; at--) {
      int row = removed[at];
      double predictor = point[0] + rows.offset(row);
      for (int k = design.readRow(row, indices, values) - 1; k >= 0; k--) {
        predictor += values[k] * point[1 + indices[k]];
      }
      double target = perfectMargin(row);
      boolean first = at == count - 1 || takenBy[at + 1] != takenBy[at];
      if (first || (target - predictor) * target > 0) {
        point[1 + takenBy[at]] += target - predictor;
      }
    }
  }

  private double perfectMargin(int row) {
    LinkFunction link = loss.link();
    if (ends[row] == 0) {
      return link.margin(rows.labels()[row]);
    } else if (!loss.family().isLikelihood()) {
      return ends[row] == HIGH ? 1 : -1;
    }
    return link.margin(ends[row] == HIGH ? 1 - NEAR : NEAR);
  }
}
