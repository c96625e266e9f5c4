package org.incnewton.internal.curve;

import java.util.Optional;
import org.incnewton.Status;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.CurveLoss.Weighting;
import org.incnewton.internal.spi.RowRange;

/**
 * The default for curves. Where rows are many, a sample finds the way from the start and one cycle
 * of incremental Gauss-Newton takes in the rest. A trust region finishes. If that does not end at
 * an isolated minimum, it starts again with regions of other shapes, and the best result stands.
 */
final class CurveMethod {
  private static final int LEAST_SAMPLE = 2048;
  private static final int SAMPLE_ROWS_PER_PARAMETER = 64;

  /** A sample is worth fitting when it is at most one part in this many. */
  private static final int SAMPLE_SHARE = 16;

  /** In the sample's standard errors, which are far wider than the final ones. */
  private static final double SAMPLE_TOLERANCE = 0.01;

  private final CurveTask task;
  private final Models models;
  private final Monitor monitor;
  private final RowRange all;
  private final Weighting weighting;

  CurveMethod(CurveTask task, Models models, Monitor monitor) {
    this.task = task;
    this.models = models;
    this.monitor = monitor;
    all = RowRange.all(task.problem().rows());
    weighting = TrustRegion.firstWeighting(task);
  }

  Ending minimize() {
    double tolerance = monitor.settings().tolerance();
    return sweep()
        .map(point -> run(all, Metric.RELATIVE, point, tolerance))
        .filter(CurveMethod::settles)
        .orElseGet(() -> descend(all, tolerance));
  }

  private Ending descend(RowRange rows, double tolerance) {
    Metric[] metrics = Metric.values();
    Ending best = run(rows, metrics[0], task.start(), tolerance);
    for (int k = 1; k < metrics.length && !settles(best); k++) {
      Ending next = run(rows, metrics[k], task.start(), tolerance);
      if (next.beats(best)) {
        best = next;
      }
      if (isCutShort(next)) {
        return best.with(next.status(), next.message());
      }
    }
    return best;
  }

  private static boolean settles(Ending ending) {
    return ending.isolated() || isCutShort(ending);
  }

  private static boolean isCutShort(Ending ending) {
    return ending.status() == Status.CANCELLED || ending.status() == Status.CYCLES_DONE;
  }

  private Ending run(RowRange rows, Metric metric, double[] start, double tolerance) {
    return new TrustRegion(task, models, rows, metric, monitor).minimize(start, tolerance);
  }

  /** A point near the minimum for about one pass, unless anything casts doubt on the sample. */
  private Optional<double[]> sweep() {
    int asked = monitor.settings().blockSize();
    int size =
        asked > 0 ? asked : Math.max(LEAST_SAMPLE, SAMPLE_ROWS_PER_PARAMETER * task.start().length);
    if (size > all.total() / SAMPLE_SHARE) {
      return Optional.empty();
    }
    RowRange sample = RowRange.spread(0, size, all.total());
    models.current().evaluate(all, task.start(), weighting);
    double startObjective = models.current().objective();
    if (!represents(sample)) {
      return Optional.empty();
    }
    Ending rough = descend(sample, SAMPLE_TOLERANCE);
    if (!rough.isolated()) {
      return Optional.empty();
    }
    return cycle(sample, rough.point())
        .filter(point -> models.current().evaluate(all, point, weighting))
        .filter(point -> models.current().objective() <= startObjective && represents(sample));
  }

  /** The paper's cycle with α = 1, over blocks that double in size. The sample is the first. */
  private Optional<double[]> cycle(RowRange sample, double[] start) {
    Linearization model = models.trial();
    model.factor.resetFactor(new double[start.length]);
    double[] x = start;
    for (int from = 0, to = sample.to(); from < all.total(); ) {
      if (!model.absorb(new RowRange(from, to, sample.stride(), all.total()), x, weighting)) {
        return Optional.empty();
      }
      x = task.box().clamp(Points.sum(x, model.descent()));
      monitor.reportSweep((double) to / all.total());
      from = to;
      to = (int) Math.min(2L * to, all.total());
    }
    return Optional.of(x);
  }

  /** Whether each parameter matters as much in the sample as in all rows: a narrow peak may not. */
  private boolean represents(RowRange sample) {
    Linearization whole = models.current();
    Linearization part = models.trial();
    boolean alike = part.evaluate(sample, whole.point, weighting);
    double share = Math.sqrt((double) sample.count() / sample.total());
    for (int j = 0; j < whole.norms.length; j++) {
      double expected = share * whole.norms[j];
      alike &= part.norms[j] >= expected / 1.5 && part.norms[j] <= expected * 1.5;
    }
    return alike;
  }
}
