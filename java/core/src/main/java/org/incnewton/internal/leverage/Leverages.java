package org.incnewton.internal.leverage;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.span.RowSpan;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Precision;

/**
 * Leaves out each row of a task in turn, at one optimum or at many.
 *
 * <p>Only the active columns can move: those that are not at 0 under an L1 term, on a bound, or
 * dependent. The {@link HatMatrix} is of the cheapest problem that has the same: all the columns
 * with the others held, a copy of the active ones, or the span of the rows where those are fewer.
 */
public final class Leverages implements AutoCloseable {
  /** The Hessian and its factor are joined by the inverse, or by the span's rows and its factor. */
  private static final int SHARES_OF_MEMORY = 3;

  /** Copying some columns takes about as long as this many passes over them all. */
  private static final double PASSES_TO_COPY = 4;

  private final GlmTask task;
  private final Backend backend;
  private final Workers workers;
  private final String setting;
  private @Nullable Opened opened;

  /** The hat matrix of some columns, which is kept while the next optimum needs the same. */
  private record Opened(int[] columns, GlmTask task, @Nullable RowSpan span, HatMatrix matrix) {}

  /** A refusal names the {@code setting}. The task has passed {@link LeverageRules#check}. */
  public Leverages(GlmTask task, Backend backend, int threads, String setting) {
    this.task = task;
    this.backend = backend;
    this.setting = setting;
    workers = new Workers(threads);
    if (task.penalty().isSmooth()) {
      requireRoom(task.columnCount());
    }
  }

  /** At the optimum under a multiple of the task's penalty. */
  public LeftOutRows at(double[] point, double multiple, int[] dependentColumns) {
    int[] active = activeColumns(point, dependentColumns);
    requireRoom(active.length);
    int[] columns = keepsAll(active) ? IntStream.range(0, task.columnCount()).toArray() : active;
    Opened some = open(columns);
    double[] own = new double[1 + columns.length];
    double[] rest = point.clone();
    own[0] = point[0];
    rest[0] = 0;
    for (int k = 0; k < columns.length; k++) {
      own[1 + k] = point[1 + columns[k]];
      rest[1 + columns[k]] = 0;
    }
    int[] held =
        IntStream.range(0, columns.length)
            .filter(k -> Arrays.binarySearch(active, columns[k]) < 0)
            .toArray();
    return some.matrix.at(
        some.span == null ? own : some.span.reduce(own),
        marginsOf(rest),
        some.task.penalty().times(multiple),
        held,
        task.penalty().l1() == 0);
  }

  private int[] activeColumns(double[] point, int[] dependent) {
    Penalty penalty = task.penalty();
    boolean[] still = new boolean[task.columnCount()];
    Arrays.stream(dependent).forEach(j -> still[j] = true);
    return IntStream.range(0, still.length)
        .filter(j -> !still[j] && (point[1 + j] != 0 || penalty.l1(j) == 0))
        .filter(j -> point[1 + j] != penalty.lower(j) && point[1 + j] != penalty.upper(j))
        .toArray();
  }

  /** Only a coefficient on a bound can be outside the active columns and not 0. */
  private double[] marginsOf(double[] coefficients) {
    return Arrays.stream(coefficients).allMatch(value -> value == 0)
        ? new double[task.rows().counts().rows()]
        : LinearPredictor.withoutOffsets(task.rows().sample(), coefficients);
  }

  private boolean keepsAll(int[] active) {
    int all = task.columnCount();
    return !needsSpan(all)
        && hasRoom(all)
        && work(all) <= work(active.length) + PASSES_TO_COPY * task.costs().pass();
  }

  private boolean needsSpan(int columns) {
    return task.penalty().l2() > 0 && columns > task.rows().counts().rows();
  }

  private Costs costsOf(int columns) {
    Costs whole = task.costs().on(backend);
    if (needsSpan(columns)) {
      double side = Math.min(columns, whole.rows() + task.penalty().freeColumns().length);
      return whole.withColumns(side, side, true);
    }
    return whole.withColumns(columns, whole.perRow() * columns / whole.width(), whole.dense());
  }

  /** A row's leverage costs about what its term of the Hessian does. */
  private double work(int columns) {
    Costs costs = costsOf(columns);
    return 2 * costs.rows() * costs.term(Precision.FLOAT64)
        + costs.factor(costs.width(), Precision.FLOAT64);
  }

  private boolean hasRoom(int columns) {
    Costs costs = costsOf(columns);
    double free = task.costs().on(backend).freeBytes(task.rows().memory(backend));
    return SHARES_OF_MEMORY * Double.BYTES * costs.width() * costs.width() <= free;
  }

  private void requireRoom(int columns) {
    if (!hasRoom(columns)) {
      throw new InvalidInputException(
          setting
              + " needs a factor of the Hessian, and one of "
              + (long) costsOf(columns).width()
              + " unknowns does not fit in memory");
    }
  }

  private Opened open(int[] columns) {
    if (opened != null && Arrays.equals(opened.columns, columns)) {
      return opened;
    }
    closeMatrix();
    GlmTask some =
        underRidge(columns.length == task.columnCount() ? task : task.withColumns(columns));
    RowSpan span = needsSpan(columns.length) ? new RowSpan(some, backend, workers.threads()) : null;
    GlmTask least = span == null ? some : span.task();
    opened = new Opened(columns, least, span, new HatMatrix(least, backend, workers));
    return opened;
  }

  /** Among the active columns only the ridge has curvature. */
  private static GlmTask underRidge(GlmTask task) {
    Penalty penalty = task.penalty();
    return new GlmTask(
        task.spec(),
        task.response(),
        task.rows(),
        task.columns(),
        Penalty.ridge(penalty.columns(), penalty.l2(), penalty.ridgeFactors()),
        task.names(),
        task.leastLoss());
  }

  private void closeMatrix() {
    if (opened != null) {
      opened.matrix.close();
      opened = null;
    }
  }

  @Override
  public void close() {
    closeMatrix();
    workers.close();
  }
}
