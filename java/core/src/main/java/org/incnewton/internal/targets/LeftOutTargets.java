package org.incnewton.internal.targets;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.leverage.LeftOutRows;
import org.incnewton.internal.path.HeldOut;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.span.RowSpan;
import org.incnewton.internal.spi.Backend;

/**
 * Leaves out each row of many targets of least squares, under many ridges. The leverages h do not
 * depend on the labels, and a left-out residual is the fit's own over 1 − h. So one decomposition
 * serves them all, and each ridge then takes one product with the rows for a batch of targets.
 */
public final class LeftOutTargets {
  private final TargetTask task;
  private final LabelledRows rows;
  private final double[] multiples;
  private final @Nullable TargetPath.Scorer scorer;
  private final RotatedDesign design;
  private final Workers workers;
  private final TargetLoss[] losses;
  private final double[] weights;
  private final double weight;

  /** By multiple and row: 1 / (1 − h), or 0 where h is 1. */
  private final double[][] inflation;

  /** By multiple: the rows where it is. */
  private final int[][] undetermined;

  /** By slot and row: a target's labels, less the offsets and then their own mean. */
  private final double[][] centred;

  private final double[][] byRow;

  private LeftOutTargets(
      TargetTask task,
      double[] multiples,
      @Nullable TargetPath.Scorer scorer,
      RotatedDesign design,
      Workers workers) {
    this.task = task;
    this.multiples = multiples;
    this.scorer = scorer;
    this.design = design;
    this.workers = workers;
    rows = task.rows();
    weights = IntStream.range(0, rows.rows()).mapToDouble(rows::weight).toArray();
    weight = task.shared().rows().counts().weight();
    losses = new TargetLoss[workers.threads()];
    Arrays.setAll(losses, worker -> new TargetLoss(task.spec().loss(), rows));
    centred = new double[JointSolver.slotsFor(task)][rows.rows()];
    byRow = new double[centred.length][rows.rows()];
    inflation = design.leverages(multiples, weight, byRow);
    undetermined = new int[multiples.length][];
    for (int step = 0; step < multiples.length; step++) {
      double[] own = inflation[step];
      Arrays.setAll(own, row -> own[row] < 1 - LeftOutRows.ROUNDING ? 1 / (1 - own[row]) : 0);
      undetermined[step] = IntStream.range(0, own.length).filter(row -> own[row] == 0).toArray();
    }
  }

  /**
   * The scores by target and multiple. It is empty where the targets share no decomposition.
   *
   * @param scorer null for the mean deviance
   */
  public static Optional<HeldOut.Estimate[][]> scores(
      TargetTask task, double[] multiples, Monitor monitor, @Nullable TargetPath.Scorer scorer) {
    if (!task.spec().loss().isQuadratic() || !task.shared().penalty().isSmooth()) {
      return Optional.empty();
    }
    return Backends.run(
        monitor.settings(),
        task.workload(multiples.length / 4.0),
        choice -> {
          try (Workers workers = new Workers(monitor.settings().threads())) {
            return scores(task, multiples, monitor, scorer, choice.backend(), workers);
          }
        });
  }

  private static Optional<HeldOut.Estimate[][]> scores(
      TargetTask task,
      double[] multiples,
      Monitor monitor,
      @Nullable TargetPath.Scorer scorer,
      Backend backend,
      Workers workers) {
    GlmTask shared =
        RowSpan.paysForInverse(task.shared())
            ? new RowSpan(task.shared(), backend, workers.threads()).task()
            : task.shared();
    if (!SharedBasis.fits(shared.costs())) {
      return Optional.empty();
    }
    return SharedBasis.decompose(shared, backend, workers)
        .map(
            basis -> {
              int slots = JointSolver.slotsFor(task);
              try (RotatedDesign design =
                  new RotatedDesign(shared, basis, slots, backend, workers)) {
                return new LeftOutTargets(task, multiples, scorer, design, workers).all(monitor);
              }
            });
  }

  private HeldOut.Estimate[][] all(Monitor monitor) {
    HeldOut.Estimate[][] scores = new HeldOut.Estimate[task.count()][multiples.length];
    Arrays.stream(scores).forEach(own -> Arrays.fill(own, HeldOut.UNKNOWN.score()));
    for (int first = 0; first < scores.length && !monitor.cancelled(); first += centred.length) {
      monitor.report(Double.NaN, Double.NaN, (double) first / scores.length);
      batch(first, Math.min(centred.length, scores.length - first), scores);
    }
    return scores;
  }

  private void batch(int first, int count, HeldOut.Estimate[][] scores) {
    double[][] some = Arrays.copyOf(byRow, count);
    double[][] sums = new double[count][design.rank()];
    double[][] shrunk = new double[count][design.rank()];
    workers.run(count, (slot, worker) -> centre(first + slot, slot, losses[worker]));
    design.multiplyTransposed(some, sums);
    for (int k = 0; k < multiples.length; k++) {
      int step = k;
      double[] factors = design.shrinkage(multiples[step]);
      workers.run(count, (slot, worker) -> TargetLoss.multiply(sums[slot], factors, shrunk[slot]));
      design.multiply(shrunk, some);
      workers.run(
          count,
          (slot, worker) ->
              scores[first + slot][step] = score(first + slot, slot, step, losses[worker]));
    }
  }

  /** Fills a slot with a target's centred labels, and with those times the weights. */
  private void centre(int target, int slot, TargetLoss loss) {
    double[] labels = task.labels().read(target, loss.scratch);
    double[] own = centred[slot];
    for (int row = 0; row < own.length; row++) {
      own[row] = labels[row] - rows.offset(row);
    }
    double mean = task.spec().intercept() ? loss.dot(weights, own) / weight : 0;
    for (int row = 0; row < own.length; row++) {
      own[row] -= mean;
    }
    TargetLoss.multiply(weights, own, byRow[slot]);
  }

  /** From a slot's fitted values, which it overwrites. */
  private HeldOut.Estimate score(int target, int slot, int step, TargetLoss loss) {
    double[] residuals = byRow[slot];
    inflate(centred[slot], inflation[step], residuals);
    for (int row : undetermined[step]) {
      residuals[row] = centred[slot][row];
    }
    if (scorer == null) {
      TargetLoss.multiply(residuals, residuals, residuals);
      return loss.mean(residuals);
    }
    double[] labels = task.labels().read(target, loss.scratch);
    Arrays.setAll(residuals, row -> labels[row] - residuals[row]);
    return scorer.score(rows.withLabels(labels), residuals);
  }

  private static void inflate(double[] labels, double[] factors, double[] fitted) {
    for (int row = 0; row < fitted.length; row++) {
      fitted[row] = (labels[row] - fitted[row]) * factors[row];
    }
  }
}
