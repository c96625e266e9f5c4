package org.incnewton.internal.linalg;

import static org.incnewton.internal.cpu.kernel.RowKernels.LEFT_COLUMNS;
import static org.incnewton.internal.cpu.kernel.RowKernels.OVERRUN;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.task.Workers;

/**
 * The left-looking, supernodal factorisation UᵀU of a sparse symmetric matrix plus a diagonal
 * shift. One object factors any number of matrices of its plan's pattern, with the same bits for
 * any number of threads.
 *
 * <p>An unknown whose shift is infinite is left out of the matrix, and is 0 in every solution. So
 * is a dependent one: one whose column is a combination of those before it in the order.
 */
public final class SparseCholesky {
  public static final int FACTORED = -1;

  /** Asks for a definite matrix: no pivot is within this share of its diagonal entry. */
  private static final double NO_DEPENDENCE = Double.NaN;

  private final CholeskyPlan plan;
  private final FactorSchedule schedule;
  private final Workers workers;
  private final Kernels kernels;
  private final SparseTriangle upper;
  private final double[] entries;
  private final Scratch[] scratches;

  /** The shifted matrix's diagonal, by row of the factor. */
  private final double[] diagonal;

  private double tolerance;
  private int failedRow = FACTORED;

  public SparseCholesky(CholeskyPlan plan, Workers workers) {
    this(plan, workers, Kernels.BEST);
  }

  SparseCholesky(CholeskyPlan plan, Workers workers, Kernels kernels) {
    this.plan = plan;
    this.workers = workers;
    this.kernels = kernels;
    schedule = new FactorSchedule(plan);
    upper = new SparseTriangle(plan);
    entries = upper.entries;
    diagonal = new double[plan.pattern.dimension()];
    scratches = new Scratch[workers.threads()];
  }

  /** Returns {@link #FACTORED}, or an unknown whose pivot is not positive. */
  public int factor(double[] values, double[] shift) {
    return factorSemidefinite(values, shift, NO_DEPENDENCE);
  }

  /**
   * Returns {@link #FACTORED}, or an unknown at which the matrix is seen to be indefinite or not
   * finite.
   *
   * @param tolerance an unknown is dependent if its pivot is within this share of its diagonal
   *     entry, of either sign
   */
  public int factorSemidefinite(double[] values, double[] shift, double tolerance) {
    this.tolerance = tolerance;
    assemble(values, shift);
    int[] failures = new int[schedule.taskStarts.length];
    workers.run(failures.length, (task, worker) -> failures[task] = factorTask(task, worker));
    failedRow = Arrays.stream(failures).filter(row -> row != FACTORED).findFirst().orElse(FACTORED);
    for (int k = 0; k < schedule.trunk.length && failedRow == FACTORED; k++) {
      failedRow = factorOnAllThreads(schedule.trunk[k]);
    }
    return failedRow == FACTORED ? FACTORED : plan.tree.unknowns[failedRow];
  }

  private void assemble(double[] values, double[] shift) {
    Arrays.fill(entries, 0);
    for (int slot = 0; slot < plan.destinations.length; slot++) {
      entries[plan.destinations[slot]] = values[slot];
    }
    for (int i = 0; i < diagonal.length; i++) {
      int slot = plan.pattern.diagonalSlot(i);
      // Only the shift may leave an unknown out.
      double sum = Double.isFinite(values[slot]) ? values[slot] + shift[i] : Double.NaN;
      diagonal[plan.tree.places[i]] = sum;
      entries[plan.destinations[slot]] = sum;
    }
  }

  private int factorTask(int task, int worker) {
    int failed = FACTORED;
    for (int s = schedule.taskStarts[task]; s < schedule.taskEnds[task] && failed < 0; s++) {
      scratch(worker).takeUpdates(s, plan.firstRows[s], plan.firstRows[s + 1]);
      failed = scratch(worker).finish(s);
    }
    return failed;
  }

  /** Each entry's sum has one order however the rows are shared out. */
  private int factorOnAllThreads(int s) {
    int groups = (plan.rows(s) + LEFT_COLUMNS - 1) / LEFT_COLUMNS;
    int parts =
        schedule.flops[s] < FactorSchedule.WORTH_THREADS ? 1 : Math.min(groups, workers.threads());
    workers.run(
        parts,
        (part, worker) -> {
          int from = plan.firstRows[s] + LEFT_COLUMNS * Workers.boundary(groups, parts, part);
          int to = plan.firstRows[s] + LEFT_COLUMNS * Workers.boundary(groups, parts, part + 1);
          scratch(worker).takeUpdates(s, from, Math.min(to, plan.firstRows[s + 1]));
        });
    return scratch(0).finish(s);
  }

  private Scratch scratch(int worker) {
    if (scratches[worker] == null) {
      scratches[worker] = new Scratch();
    }
    return scratches[worker];
  }

  /** Replaces {@code vector} by the matrix's inverse × it. One thread solves at a time. */
  public void solve(double[] vector) {
    upper.solve(vector);
  }

  /** The dependent unknowns, in rising order. */
  public int[] dependent() {
    return IntStream.range(0, diagonal.length)
        .filter(
            i -> upper.inversePivots[plan.tree.places[i]] == 0 && !isLeftOut(plan.tree.places[i]))
        .toArray();
  }

  /** The vector that the matrix takes to 0, with 1 at this dependent unknown and 0 at the rest. */
  public double[] nullVector(int unknown) {
    double[] byRow = new double[diagonal.length];
    byRow[plan.tree.places[unknown]] = 1;
    return completed(byRow, plan.tree.places[unknown]);
  }

  /** The diagonal of the matrix's inverse, for about twice the operations of a factorisation. */
  public double[] inverseDiagonal() {
    return upper.byUnknown(new SelectedInverse(plan, upper).diagonal());
  }

  /**
   * After a failure on a finite matrix A, a vector v with vᵀAv ≤ 0. After one of {@link
   * #factorSemidefinite} that is below 0.
   */
  public double[] negativeCurvature() {
    double[] byRow = new double[diagonal.length];
    byRow[failedRow] = 1;
    int s = plan.supernodeOfRow[failedRow];
    int at = plan.diagonal(failedRow);
    double pivot = entries[at];
    int step = isNegligible(pivot, failedRow) ? coupledColumn(failedRow) : 0;
    if (step > 0) {
      // The Schur complement has the block [pivot, entry; entry, at most the other's diagonal].
      int other = plan.columns[plan.firstColumns[s] + failedRow - plan.firstRows[s] + step];
      double entry = entries[at + step];
      byRow[other] = 1;
      double enough = (Math.abs(diagonal[other]) + Math.abs(entry)) / Math.abs(entry);
      double length = pivot > 0 ? Math.min(enough, Math.abs(entry) / pivot) : enough;
      byRow[failedRow] = -Math.copySign(length, entry);
    }
    return completed(byRow, failedRow);
  }

  /** Sets the entries of a row's descendants to those that make vᵀAv least. */
  private double[] completed(double[] byRow, int row) {
    upper.substituteBack(byRow, schedule.firstDescendants[plan.supernodeOfRow[row]], row);
    return upper.byUnknown(byRow);
  }

  private boolean isLeftOut(int row) {
    return diagonal[row] == Double.POSITIVE_INFINITY;
  }

  private boolean isNegligible(double pivot, int row) {
    return Math.abs(pivot) <= tolerance * diagonal[row];
  }

  /**
   * Beside a negligible pivot, a semidefinite matrix has only negligible entries. This is how far
   * past the diagonal the first that is not lies, or 0.
   */
  private int coupledColumn(int row) {
    int s = plan.supernodeOfRow[row];
    int own = plan.firstColumns[s] + row - plan.firstRows[s];
    int at = plan.diagonal(row);
    double bound = 2 * Math.sqrt(tolerance * diagonal[row]);
    for (int step = 1; own + step < plan.firstColumns[s + 1]; step++) {
      int other = plan.columns[own + step];
      if (!isLeftOut(other)
          && !(Math.abs(entries[at + step]) <= bound * Math.sqrt(Math.abs(diagonal[other])))) {
        return step;
      }
    }
    return 0;
  }

  /** One thread's share of the work. */
  private final class Scratch {
    private final RowKernels rowKernels = kernels.rows().get();

    /** By column of the factor, its place among the target's columns. */
    private final int[] places = new int[diagonal.length];

    private final double[] products = new double[LEFT_COLUMNS * (upper.widest + OVERRUN)];

    /** Subtracts what earlier supernodes contribute to some rows of this one. */
    void takeUpdates(int target, int fromRow, int toRow) {
      int[] columns = plan.columns;
      for (int k = 0; k < plan.width(target); k++) {
        places[columns[plan.firstColumns[target] + k]] = k;
      }
      for (int u = schedule.firstUpdates[target]; u < schedule.firstUpdates[target + 1]; u++) {
        int source = schedule.sources[u];
        int last = plan.firstColumns[source + 1];
        int start = schedule.startsInSource[u];
        while (start < last && columns[start] < fromRow) {
          start++;
        }
        int end = start;
        while (end < last && columns[end] < toRow) {
          end++;
        }
        for (; start < end; start += LEFT_COLUMNS) {
          update(source, start, Math.min(LEFT_COLUMNS, end - start), target);
        }
      }
    }

    /** The rows of the target that are so many of the source's columns, from {@code start} on. */
    private void update(int source, int start, int lines, int target) {
      int count = plan.firstColumns[source + 1] - start;
      int at = plan.offsets[source] + start - plan.firstColumns[source];
      rowKernels.multiplyColumns(
          entries, at, plan.width(source), plan.rows(source), count, products);
      int[] columns = plan.columns;
      for (int i = 0; i < lines; i++) {
        int row = plan.offsets[target] + places[columns[start + i]] * plan.width(target);
        int line = i * (count + OVERRUN);
        for (int j = i; j < count; j++) {
          entries[row + places[columns[start + j]]] -= products[line + j];
        }
      }
    }

    /** Factors a supernode that has all its updates. Returns the row that fails, if one does. */
    int finish(int s) {
      int rows = plan.rows(s);
      int width = plan.width(s);
      for (int first = 0; first < rows; first += LEFT_COLUMNS) {
        int count = width - first;
        int corner = plan.offsets[s] + first * (width + 1);
        if (first > 0) {
          rowKernels.multiplyColumns(
              entries, plan.offsets[s] + first, width, first, count, products);
        }
        for (int i = 0; i < Math.min(LEFT_COLUMNS, rows - first); i++) {
          int at = corner + i * (width + 1);
          if (first > 0) {
            subtract(products, i * (count + OVERRUN + 1), 1, at, count - i);
          }
          for (int above = at - i * width; above < at; above += width) {
            subtract(entries, above, entries[above], at, count - i);
          }
          if (!divideByPivot(plan.firstRows[s] + first + i, at, count - i)) {
            return plan.firstRows[s] + first + i;
          }
        }
      }
      return FACTORED;
    }

    private void subtract(double[] source, int from, double multiplier, int at, int count) {
      for (int j = 0; j < count; j++) {
        entries[at + j] -= multiplier * source[from + j];
      }
    }

    private boolean divideByPivot(int row, int at, int count) {
      double pivot = entries[at];
      double inverse = 0;
      if (!isLeftOut(row)) {
        boolean dependent = isNegligible(pivot, row);
        if (dependent ? coupledColumn(row) > 0 : !(pivot > 0)) {
          return false;
        }
        inverse = dependent ? 0 : 1 / Math.sqrt(pivot);
      }
      upper.inversePivots[row] = inverse;
      entries[at] = 0;
      for (int j = 1; j < count; j++) {
        entries[at + j] *= inverse;
      }
      return true;
    }
  }
}
