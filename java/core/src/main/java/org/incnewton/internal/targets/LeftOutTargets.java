package org.incnewton.internal.targets;

import java.util.Arrays;
import java.util.List;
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
 * serves them all, and a score then takes one product with the rows, which a batch shares.
 */
public final class LeftOutTargets {
  /**
   * What is asked.
   *
   * @param scorer null for the mean deviance
   * @param leastOnly whether only each target's least deviance is wanted, so that a score which is
   *     proved to be larger may be left as NaN
   */
  public record Request(
      TargetTask task, double[] multiples, @Nullable TargetPath.Scorer scorer, boolean leastOnly) {}

  /** One slot's target under one multiple. */
  private record Trial(int slot, int step) {}

  private final Request request;
  private final TargetTask task;
  private final LabelledRows rows;
  private final RotatedDesign design;
  private final Workers workers;
  private final TargetLoss[] losses;
  private final HeldOut.Estimate[][] scores;

  /** By multiple and coordinate: see {@link RotatedDesign#shrinkage}. */
  private final double[][] shrinkage;

  /** By multiple and row: 1 / (1 − h), or 0 where h is 1. */
  private final double[][] inflation;

  /** By multiple: the rows where it is. */
  private final int[][] undetermined;

  /** By slot and row: a target's labels, less the offsets and then their own mean. */
  private final double[][] centred;

  private final double[][] byRow;

  private LeftOutTargets(Request request, RotatedDesign design) {
    this.request = request;
    this.design = design;
    task = request.task;
    workers = design.workers;
    rows = task.rows();
    losses = new TargetLoss[workers.threads()];
    Arrays.setAll(losses, worker -> new TargetLoss(task.spec().loss(), rows));
    scores = new HeldOut.Estimate[task.count()][request.multiples.length];
    Arrays.stream(scores).forEach(own -> Arrays.fill(own, HeldOut.UNKNOWN.score()));
    centred = new double[JointSolver.slotsFor(task)][rows.rows()];
    byRow = new double[centred.length][rows.rows()];
    shrinkage =
        Arrays.stream(request.multiples).mapToObj(design::shrinkage).toArray(double[][]::new);
    inflation = design.leverages(shrinkage, byRow);
    undetermined = new int[inflation.length][];
    for (int step = 0; step < inflation.length; step++) {
      double[] own = inflation[step];
      Arrays.setAll(own, row -> own[row] < 1 - LeftOutRows.ROUNDING ? 1 / (1 - own[row]) : 0);
      undetermined[step] = IntStream.range(0, own.length).filter(row -> own[row] == 0).toArray();
    }
  }

  /** The scores by target and multiple. It is empty where the targets share no decomposition. */
  public static Optional<HeldOut.Estimate[][]> scores(Request request, Monitor monitor) {
    TargetTask task = request.task;
    if (!task.spec().loss().isQuadratic() || !task.shared().penalty().isSmooth()) {
      return Optional.empty();
    }
    return Backends.run(
        monitor.settings(),
        task.workload(request.multiples.length / 4.0),
        choice -> {
          try (Workers workers = new Workers(monitor.settings().threads())) {
            return scores(request, monitor, choice.backend(), workers);
          }
        });
  }

  private static Optional<HeldOut.Estimate[][]> scores(
      Request request, Monitor monitor, Backend backend, Workers workers) {
    GlmTask whole = request.task.shared();
    GlmTask shared =
        RowSpan.paysForInverse(whole)
            ? new RowSpan(whole, backend, workers.threads()).task()
            : whole;
    SharedBasis basis =
        SharedBasis.fits(shared.costs())
            ? SharedBasis.decompose(shared, backend, workers).orElse(null)
            : null;
    if (basis == null) {
      return Optional.empty();
    }
    boolean screens =
        request.leastOnly
            && RidgeScreen.pays(shared.costs(), request.task.count(), request.multiples.length);
    int slots = JointSolver.slotsFor(request.task);
    try (RotatedDesign design = new RotatedDesign(shared, basis, slots, backend, workers)) {
      return Optional.of(new LeftOutTargets(request, design).all(screens, monitor));
    }
  }

  private HeldOut.Estimate[][] all(boolean screens, Monitor monitor) {
    boolean determined = Arrays.stream(undetermined).allMatch(some -> some.length == 0);
    try (RidgeScreen screen =
        screens && determined
            ? new RidgeScreen(design, shrinkage, inflation, losses, byRow)
            : null) {
      for (int first = 0; first < scores.length && !monitor.cancelled(); first += centred.length) {
        monitor.report(Double.NaN, Double.NaN, (double) first / scores.length);
        batch(first, Math.min(centred.length, scores.length - first), screen);
      }
    }
    return scores;
  }

  private void batch(int first, int count, @Nullable RidgeScreen screen) {
    double[][] some = Arrays.copyOf(byRow, count);
    double[][] sums = new double[count][design.rank()];
    workers.run(count, (slot, worker) -> centre(first + slot, slot, losses[worker]));
    design.multiplyTransposed(some, sums);
    int[][] steps = screen == null ? everyStep(count) : screen.candidates(centred, sums, some);
    List<Trial> trials =
        IntStream.range(0, count)
            .boxed()
            .flatMap(slot -> Arrays.stream(steps[slot]).mapToObj(step -> new Trial(slot, step)))
            .toList();
    for (int from = 0; from < trials.size(); from += byRow.length) {
      score(first, trials.subList(from, Math.min(trials.size(), from + byRow.length)), sums);
    }
  }

  private int[][] everyStep(int count) {
    int[][] steps = new int[count][];
    Arrays.fill(steps, IntStream.range(0, inflation.length).toArray());
    return steps;
  }

  /** Fills a slot with a target's centred labels, and with those times the weights. */
  private void centre(int target, int slot, TargetLoss loss) {
    double[] labels = task.labels().read(target, loss.scratch);
    double[] own = centred[slot];
    for (int row = 0; row < own.length; row++) {
      own[row] = labels[row] - rows.offset(row);
    }
    double mean = loss.dot(design.weights, own) * design.interceptShare;
    for (int row = 0; row < own.length; row++) {
      own[row] -= mean;
    }
    TargetLoss.multiply(design.weights, own, byRow[slot]);
  }

  private void score(int first, List<Trial> trials, double[][] sums) {
    double[][] coordinates = new double[trials.size()][design.rank()];
    for (int k = 0; k < coordinates.length; k++) {
      TargetLoss.multiply(sums[trials.get(k).slot], shrinkage[trials.get(k).step], coordinates[k]);
    }
    design.multiply(coordinates, Arrays.copyOf(byRow, coordinates.length));
    workers.run(
        coordinates.length,
        (k, worker) -> {
          Trial trial = trials.get(k);
          int target = first + trial.slot;
          scores[target][trial.step] = score(target, trial, byRow[k], losses[worker]);
        });
  }

  /** From the fitted values, which it overwrites. A row of leverage 1 is predicted by the mean. */
  private HeldOut.Estimate score(int target, Trial trial, double[] fitted, TargetLoss loss) {
    double[] residuals = inflate(centred[trial.slot], inflation[trial.step], fitted);
    for (int row : undetermined[trial.step]) {
      residuals[row] = centred[trial.slot][row];
    }
    TargetPath.Scorer scorer = request.scorer;
    if (scorer == null) {
      TargetLoss.multiply(residuals, residuals, residuals);
      return loss.mean(residuals);
    }
    double[] labels = task.labels().read(target, loss.scratch);
    Arrays.setAll(residuals, row -> labels[row] - residuals[row]);
    return scorer.score(rows.withLabels(labels), residuals);
  }

  private static double[] inflate(double[] labels, double[] factors, double[] fitted) {
    for (int row = 0; row < fitted.length; row++) {
      fitted[row] = (labels[row] - fitted[row]) * factors[row];
    }
    return fitted;
  }
}
