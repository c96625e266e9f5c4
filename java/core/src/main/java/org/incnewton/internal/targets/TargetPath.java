package org.incnewton.internal.targets;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.incnewton.Status;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.path.Folds;
import org.incnewton.internal.path.HeldOut;
import org.incnewton.internal.path.PathSolver;
import org.incnewton.internal.path.PenaltyGrid;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.RowCounts;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.ManyProducts;
import org.incnewton.internal.vector.Vectors;

/**
 * Walks all targets down one path of penalties, and scores each on rows that its fits did not see.
 */
public final class TargetPath {
  /** The targets whose own paths set the range of the shared one. */
  private static final int SAMPLED_TARGETS = 12;

  /** A fit that only ranks penalties has this many times the final fit's tolerance. */
  private static final double LOOSER = 1e4;

  private static final double LOOSEST_TOLERANCE = 1e-4;

  /** One target's score on some rows, for any thread. */
  public interface Scorer {
    /** The rows have its coded labels, and the margins include their offsets. */
    HeldOut.Estimate score(LabelledRows rows, double[] margins);
  }

  private final TargetTask task;
  private final double[] multiples;
  private final Monitor monitor;
  private final @Nullable Scorer scorer;

  /** The targets of which some fit ended without converging. */
  private final BitSet unsettled = new BitSet();

  /** Without a scorer, the score is the mean deviance. */
  public TargetPath(TargetTask task, double[] multiples, Monitor monitor, @Nullable Scorer scorer) {
    this.task = task;
    this.multiples = multiples;
    this.monitor = monitor;
    this.scorer = scorer;
  }

  /** Falling multiples of the task's penalty that cover the ranges of a sample of its targets. */
  public static double[] grid(TargetTask task, SolverSettings settings, int steps) {
    int[] varying =
        IntStream.range(0, task.count())
            .filter(target -> Double.isNaN(task.labels().constants()[target]))
            .toArray();
    // The range of a gaussian ridge does not depend on the labels.
    boolean alike = task.spec().loss().isQuadratic() && task.spec().l1() == 0;
    int count = Math.min(varying.length, alike ? 1 : SAMPLED_TARGETS);
    DoubleSummaryStatistics range =
        IntStream.range(0, count)
            .mapToObj(k -> task.single(varying[Workers.boundary(varying.length, count, k)]))
            .flatMapToDouble(
                single ->
                    Arrays.stream(
                        new PathSolver(single, settings, List.of(), null, null).grid(steps)))
            .summaryStatistics();
    return PenaltyGrid.spread(range.getMax(), range.getMin(), steps);
  }

  /** By target and multiple, the mean of the folds' scores. */
  public HeldOut.Estimate[][] crossValidate(Folds folds) {
    List<HeldOut.Estimate[][]> done = new ArrayList<>();
    double[] weights = new double[folds.count()];
    Backends.run(
        monitor.settings(),
        task.workload(folds.count() * multiples.length / 2.0),
        choice -> {
          // After a device fails, the folds that it finished stand.
          for (int fold = done.size(); fold < folds.count(); fold++) {
            int[] inside = folds.selection(fold, true).rowsOf(new Block(0, task.rows()));
            LabelledRows held = task.rows().select(inside);
            weights[fold] = RowCounts.of(held).weight();
            done.add(
                walk(
                    task.withRows(folds.selection(fold, false)),
                    held,
                    task.labels().select(inside),
                    choice,
                    fold,
                    folds.count()));
          }
          return done;
        });
    HeldOut.Estimate[][] means = new HeldOut.Estimate[task.count()][multiples.length];
    for (int target = 0; target < means.length; target++) {
      for (int step = 0; step < multiples.length; step++) {
        List<HeldOut.Trial> trials = new ArrayList<>();
        for (HeldOut.Estimate[][] fold : done) {
          double value = fold[target][step].value();
          trials.add(new HeldOut.Trial(weights[trials.size()], value, value, 0, true));
        }
        means[target][step] = HeldOut.of(trials).score();
      }
    }
    return means;
  }

  /** By target and multiple, the score on other rows, whose weights are all positive. */
  public HeldOut.Estimate[][] validate(LabelledRows rows, TargetLabels labels) {
    return Backends.run(
        monitor.settings(),
        task.workload(multiples.length / 2.0),
        choice -> walk(task, rows, labels, choice, 0, 1));
  }

  private HeldOut.Estimate[][] walk(
      TargetTask training,
      LabelledRows held,
      TargetLabels labels,
      Backends.Choice choice,
      int fold,
      int folds) {
    double asked = monitor.settings().tolerance();
    double tolerance = Math.max(asked, Math.min(LOOSER * asked, LOOSEST_TOLERANCE));
    HeldOut.Estimate[][] scores = new HeldOut.Estimate[task.count()][multiples.length];
    Arrays.stream(scores).forEach(own -> Arrays.fill(own, HeldOut.UNKNOWN.score()));
    double[] points = new double[task.count() * task.width()];
    double[] same = new double[task.count()];
    double[][] margins = new double[JointSolver.slotsFor(task, held.rows())][held.rows()];
    try (TargetSolver solver =
            new TargetSolver(training, choice, monitor, points, false, multiples.length);
        ManyProducts products = choice.backend().products(held.design(), margins.length);
        Workers workers = new Workers(monitor.settings().threads())) {
      TargetLoss[] losses = new TargetLoss[workers.threads()];
      Arrays.setAll(losses, worker -> new TargetLoss(task.spec().loss(), held));
      for (int k = 0; k < multiples.length && !monitor.cancelled(); k++) {
        int step = k;
        Arrays.fill(same, multiples[step]);
        Outcome[] outcomes =
            solver.solve(
                same,
                tolerance,
                share ->
                    monitor.report(
                        Double.NaN,
                        Double.NaN,
                        (fold * multiples.length + step + share) / (folds * multiples.length + 1)));
        IntStream.range(0, outcomes.length)
            .filter(
                target ->
                    outcomes[target].status() != Status.CONVERGED && task.fadesTowards(target) == 0)
            .forEach(unsettled::set);
        for (int from = 0; from < task.count(); from += margins.length) {
          int first = from;
          double[][] some = Arrays.copyOf(margins, Math.min(margins.length, task.count() - first));
          products.multiply(
              Arrays.copyOfRange(
                  points, first * task.width(), (first + some.length) * task.width()),
              some);
          workers.run(
              some.length,
              (place, worker) ->
                  scores[first + place][step] =
                      score(
                          held,
                          labels.read(first + place, losses[worker].scratch),
                          some[place],
                          losses[worker]));
        }
      }
    }
    return scores;
  }

  private HeldOut.Estimate score(
      LabelledRows held, double[] labels, double[] margins, TargetLoss loss) {
    if (held.offsets() != null) {
      Vectors.combine(margins, 1, held.offsets(), margins);
    }
    return scorer == null
        ? loss.meanDeviance(labels, margins)
        : scorer.score(held.withLabels(labels), margins);
  }

  /** Names the targets whose scores rest on a fit that did not converge. */
  public Optional<String> warning() {
    List<String> names =
        unsettled.stream()
            .mapToObj(task.labels().targets().names()::get)
            .map(Checks::quoted)
            .toList();
    return names.isEmpty() || monitor.cancelled()
        ? Optional.empty()
        : Optional.of(
            "some fits of the search found no optimum, so the penalty may be badly chosen for "
                + TargetOutcomes.list(names));
  }
}
