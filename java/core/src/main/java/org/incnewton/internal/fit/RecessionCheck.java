package org.incnewton.internal.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.incnewton.Status;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.Binomial;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.AbsorbedCategories;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.glm.Response;
import org.incnewton.internal.hessian.Rank;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.ResidentRows;
import org.incnewton.internal.rows.RowCounts;
import org.incnewton.internal.separation.Separation;
import org.incnewton.internal.separation.Separation.Verdict;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.LossBatch;

/**
 * Checks what a fit without a penalty concluded about a finite optimum. The fit judges by how its
 * loss fades, and so misses rows that faded too soon, and suspects rows that are only light.
 */
record RecessionCheck(GlmTask task, Monitor monitor) {
  /** A row has faded once its slope is below this, or is lost in this multiple of the threshold. */
  private static final double FADED_SLOPE = 1e-5;

  private static final double FADED_THRESHOLDS = 100;
  private static final double LEAST_TOLERANCE = 1e-10;
  private static final int FIRST_ROWS_PER_COLUMN = 30;

  /** Of a fit that ended at this point, having found so many dependent columns. */
  Verdict of(Outcome outcome, double[] point, int dependent) {
    GlmLoss loss = task.spec().loss();
    Status status = outcome.status();
    boolean ended =
        status == Status.CONVERGED
            || status == Status.NO_FINITE_OPTIMUM
            || status == Status.NOT_CONVERGED;
    if (!ended || task.penalty().penalisesAny() || !loss.mayDiverge() || !loss.isConvex()) {
      return Verdict.UNKNOWN;
    }
    Separation separation = new Separation(task, monitor);
    if (!loss.rowsAreIndependent()) {
      return task.model().dimension() <= Separation.MOST_UNKNOWNS
          ? separation.byProjection()
          : amongLargest(point);
    }
    int absorbed = new AbsorbedCategories(task).columns();
    if (absorbed == 0
        && status == Status.CONVERGED
        && isPinned(point, outcome.objective(), dependent)) {
      return Verdict.FINITE;
    }
    Verdict verdict = separation.bySingleColumns(task.columnCount() - absorbed);
    if (verdict.decided() || absorbed > 0) {
      return verdict;
    }
    verdict = separation.byProjection();
    return verdict.decided() ? verdict : byPlainFit();
  }

  /**
   * A direction of recession that moved a row with a slope would have shown in the decrement. So
   * there is none if those rows alone pin down all that the whole data does.
   */
  private boolean isPinned(double[] point, double objective, int dependent) {
    double tolerance = Math.max(LEAST_TOLERANCE, monitor.settings().tolerance());
    double least = FADED_THRESHOLDS * tolerance * Math.abs(objective);
    LabelledRows held = task.rows().sample();
    LabelledRows few = held.spread((long) FIRST_ROWS_PER_COLUMN * task.model().width());
    return (few != held && task.costs().dense() && pin(few, point, least, dependent))
        || pin(held, point, least, dependent);
  }

  private boolean pin(LabelledRows rows, double[] point, double least, int dependent) {
    int[] live = liveRows(rows, point, least);
    if (live.length == task.rows().counts().total() || live.length == 0) {
      return live.length > 0;
    }
    GlmTask narrow =
        new GlmTask(
            task.spec(),
            task.response(),
            ResidentRows.of(rows.select(live)),
            task.columns(),
            Penalty.ridge(task.columnCount(), 0),
            task.names(),
            Double.NaN);
    try (CpuBackend cpu = CpuBackend.open(monitor.settings().threads())) {
      return Rank.of(narrow, cpu, new Monitor(monitor.settings())).dependentColumns().length
          <= dependent;
    }
  }

  /**
   * For more columns than a projection takes. A fit has gone far along any direction of recession,
   * so this looks among the columns that move the margins most. Finding none there proves nothing.
   */
  private Verdict amongLargest(double[] point) {
    double[] scales = task.columns().scaling().scales();
    int[] chosen =
        IntStream.range(0, scales.length)
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -Math.abs(point[1 + j] / scales[j])))
            .limit(Separation.MOST_UNKNOWNS - 1)
            .mapToInt(j -> j)
            .sorted()
            .toArray();
    Verdict found = new Separation(task.withColumns(chosen), monitor).byProjection();
    return found.isUnbounded()
        ? new Verdict(true, task.widen(found.recession(), chosen))
        : Verdict.UNKNOWN;
  }

  private int[] liveRows(LabelledRows rows, double[] point, double least) {
    GlmLoss loss = task.spec().loss();
    LossBatch batch = new LossBatch(task.response().outputs(), LossBatch.Functions.EXACT);
    LinearPredictor predictor = new LinearPredictor(rows, point);
    IntStream.Builder live = IntStream.builder();
    for (int first = 0; first < rows.rows(); first += batch.count) {
      predictor.evaluate(loss, first, rows.rows(), batch);
      for (int i = 0; i < batch.count; i++) {
        double slope = Double.POSITIVE_INFINITY;
        for (double[] slopes : batch.slopes) {
          slope = Math.min(slope, Math.abs(slopes[i]));
        }
        boolean fades =
            loss.curvatureForm().couplesOutputs() || loss.fadesTowards(batch.labels[i]) != 0;
        if (!fades || (slope > FADED_SLOPE && rows.weight(first + i) * slope > least)) {
          live.add(first + i);
        }
      }
    }
    return live.build().toArray();
  }

  /**
   * For many columns. A logistic model with no weights or offsets, and the label 1/2 between the
   * ends, has the same directions of recession, and its rows fade at one pace.
   */
  private Verdict byPlainFit() {
    GlmLoss loss = task.spec().loss();
    boolean many = task.spec().hasManyClasses();
    GlmLoss plain = many ? loss : GlmLoss.of(new Binomial());
    RowCounts counts = task.rows().counts();
    if (loss.equals(plain)
        && !counts.hasOffsets()
        && counts.leastWeight() == 1
        && counts.meanWeight() == 1) {
      return Verdict.UNKNOWN;
    }
    GlmTask twin =
        new GlmTask(
            new GlmSpec(plain, task.spec().penalty(), task.spec().intercept()),
            many ? task.response() : new Response(new double[] {0, 1}, 1, true),
            task.rows().map(block -> plainRows(block, loss, many)),
            task.columns(),
            task.penalty(),
            task.names(),
            Double.NaN);
    GlmResult result = NullFit.whole(twin, monitor.settings());
    return switch (result.summary().status()) {
      case CONVERGED -> Verdict.FINITE;
      case NO_FINITE_OPTIMUM ->
          new Verdict(true, Divergence.along(task, result.divergingColumns()));
      default -> Verdict.UNKNOWN;
    };
  }

  private static LabelledRows plainRows(Block block, GlmLoss loss, boolean many) {
    double[] labels =
        Arrays.stream(block.rows().labels())
            .map(label -> many ? label : (1 + loss.fadesTowards(label)) / 2.0)
            .toArray();
    return LabelledRows.of(block.rows().design(), labels);
  }
}
