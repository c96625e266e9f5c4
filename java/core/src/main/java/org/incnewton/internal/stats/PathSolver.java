package org.incnewton.internal.stats;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.incnewton.Progress;
import org.incnewton.Status;
import org.incnewton.internal.Backends;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.ElasticNetSolver;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmResult;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;

/** Walks a path of penalties, on all rows or on each fold's, with one solver for the whole way. */
public final class PathSolver {
  /** A fold's fit only ranks penalties, so its tolerance is this many times the final fit's. */
  private static final double FOLD_TOLERANCE = 1e4;

  private static final double LOOSEST_FOLD_TOLERANCE = 1e-4;

  /** One penalty's score over the folds. */
  public record HeldOut(
      double deviance, double standardError, double nonZeros, boolean converged) {}

  /** One fit's score on its fold. */
  private record Trial(double deviance, int nonZeros, boolean converged) {}

  private record Fold(double weight, List<Trial> trials) {}

  private record Overall(
      int iteration, double passes, double objective, double gap, double fraction)
      implements Progress {}

  private final GlmTask task;
  private final SolverSettings settings;
  private final Monitor monitor;
  private final double[] nullPoint;
  private int fitsDone;
  private int fitsInAll = 1;
  private double fraction;

  public PathSolver(GlmTask task, SolverSettings settings) {
    this.task = task;
    this.settings = settings;
    monitor = new Monitor(settings.edit(draft -> draft.listener = this::report));
    nullPoint = NullFit.of(task, settings.threads());
  }

  /** The listener hears of each fit's steps, with the share of the whole search that is done. */
  private void report(Progress step) {
    fraction = Math.max(fraction, (fitsDone + step.fraction()) / fitsInAll);
    settings
        .listener()
        .accept(
            new Overall(step.iteration(), step.passes(), step.objective(), step.gap(), fraction));
  }

  /** Falling multiples of the task's penalties that suit its data. */
  public double[] grid(int steps) {
    return run(
        1,
        choice -> {
          try (GlmObjective objective = open(task, choice.backend())) {
            return PenaltyGrid.of(objective, nullPoint, steps);
          }
        });
  }

  /** The fits to all rows, as far as the first that is cancelled. */
  public List<GlmResult> path(double[] multiples) {
    return run(multiples.length, choice -> path(multiples, choice));
  }

  private List<GlmResult> path(double[] multiples, Backends.Choice choice) {
    List<GlmResult> results = new ArrayList<>();
    double[] point = nullPoint.clone();
    try (GlmObjective objective = open(task, choice.backend());
        ElasticNetSolver solver = new ElasticNetSolver(objective, point)) {
      for (double multiple : multiples) {
        Outcome outcome = solve(solver, multiple, settings.tolerance());
        results.add(
            new GlmResult(point.clone(), monitor.summary(outcome, choice), new int[0], new int[0]));
        if (outcome.status() == Status.CANCELLED) {
          break;
        }
      }
    }
    return results;
  }

  /** A score for each multiple. */
  public List<HeldOut> crossValidate(double[] multiples, Folds folds) {
    List<Fold> done = new ArrayList<>();
    run(
        multiples.length * folds.count(),
        choice -> {
          // After a device fails, the folds that it finished stand.
          while (done.size() < folds.count() && !monitor.cancelled()) {
            fitsDone = done.size() * multiples.length;
            done.add(score(multiples, folds, done.size(), choice.backend()));
          }
          return done;
        });
    List<HeldOut> scores = new ArrayList<>();
    for (int step = 0; step < multiples.length; step++) {
      boolean whole =
          done.size() == folds.count() && done.get(done.size() - 1).trials.size() > step;
      scores.add(
          whole ? combine(done, step) : new HeldOut(Double.NaN, Double.NaN, Double.NaN, false));
    }
    return scores;
  }

  private Fold score(double[] multiples, Folds folds, int fold, Backend backend) {
    GlmTask heldOut = folds.part(fold, true);
    LabelledRows rows = heldOut.response().rows();
    double weight = 0;
    double saturated = 0;
    for (int row = 0; row < rows.rows(); row++) {
      weight += rows.weight(row);
      saturated += rows.weight(row) * task.spec().loss().family().leastLoss(rows.labels()[row]);
    }
    double asked = settings.tolerance();
    double tolerance = Math.max(asked, Math.min(FOLD_TOLERANCE * asked, LOOSEST_FOLD_TOLERANCE));
    double[] point = nullPoint.clone();
    double[] unused = new double[point.length];
    List<Trial> trials = new ArrayList<>();
    try (GlmObjective objective = open(folds.part(fold, false), backend);
        ElasticNetSolver solver = new ElasticNetSolver(objective, point);
        RowWorkspace test = backend.open(heldOut.problem())) {
      for (double multiple : multiples) {
        Status status = solve(solver, multiple, tolerance).status();
        if (status == Status.CANCELLED) {
          break;
        }
        double loss = test.evaluate(RowRange.all(rows.rows()), point, unused).loss();
        double deviance = Double.isNaN(loss) ? Double.POSITIVE_INFINITY : 2 * (loss - saturated);
        trials.add(new Trial(deviance / weight, nonZeros(point), status == Status.CONVERGED));
      }
    }
    return new Fold(weight, trials);
  }

  private int nonZeros(double[] point) {
    int width = point.length / task.response().outputs();
    int count = 0;
    for (int at = 0; at < point.length; at++) {
      count += point[at] != 0 && at % width > 0 ? 1 : 0;
    }
    return count;
  }

  /** Each fold counts by its weight. */
  private static HeldOut combine(List<Fold> folds, int step) {
    double weight = 0;
    double sum = 0;
    double nonZeros = 0;
    boolean converged = true;
    for (Fold fold : folds) {
      Trial trial = fold.trials.get(step);
      weight += fold.weight;
      sum += fold.weight * trial.deviance;
      nonZeros += trial.nonZeros;
      converged &= trial.converged;
    }
    double mean = sum / weight;
    double squares = 0;
    for (Fold fold : folds) {
      squares += fold.weight * Math.pow(fold.trials.get(step).deviance - mean, 2);
    }
    double standardError = Math.sqrt(squares / weight / (folds.size() - 1));
    return new HeldOut(mean, standardError, nonZeros / folds.size(), converged);
  }

  private Outcome solve(ElasticNetSolver solver, double multiple, double tolerance) {
    monitor.restart();
    Outcome outcome =
        solver.solve(multiple * task.spec().l1(), multiple * task.spec().l2(), tolerance);
    fitsDone++;
    return outcome;
  }

  private GlmObjective open(GlmTask rows, Backend backend) {
    return new GlmObjective(rows.spec(), rows.problem(), backend, monitor);
  }

  /** A fit on a path costs about a quarter of one alone. */
  private <T> T run(int fits, Function<Backends.Choice, T> job) {
    fitsInAll = fits;
    return Backends.run(
        settings,
        task.flops() * fits / 4,
        choice -> {
          fitsDone = 0;
          return job.apply(choice);
        });
  }
}
