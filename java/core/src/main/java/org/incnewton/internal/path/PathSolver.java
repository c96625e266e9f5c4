package org.incnewton.internal.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.Progress;
import org.incnewton.Status;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.checkpoint.Checkpoint;
import org.incnewton.internal.fit.FitPlan;
import org.incnewton.internal.fit.GlmResult;
import org.incnewton.internal.fit.GlmSolver;
import org.incnewton.internal.fit.NullFit;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.Response;
import org.incnewton.internal.leverage.LeftOutRows;
import org.incnewton.internal.leverage.LeverageRules;
import org.incnewton.internal.leverage.Leverages;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.span.RowSpan;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;

/** Walks a path of penalties, on all rows or on each fold's, with one solver for the whole way. */
public final class PathSolver {
  /** A fold's fit only ranks penalties, so its tolerance is this many times the final fit's. */
  private static final double FOLD_TOLERANCE = 1e4;

  private static final double LOOSEST_FOLD_TOLERANCE = 1e-4;

  /** A fit on a path costs about this share of one alone. */
  private static final double SHARE_OF_A_FIT = 0.25;

  private record Overall(
      int iteration, double passes, double objective, double gap, double fraction)
      implements Progress {}

  private final GlmTask task;
  private final SolverSettings settings;
  private final Monitor monitor;
  private final PathCheckpoint checkpoint;
  private final double[] nullPoint;
  private final double[] start;
  private Runnable saving = () -> {};
  private int fitsDone;
  private int fitsInAll = 1;
  private double fraction;

  /** The first fit starts from {@code start}, or else from the columns that have no penalty. */
  public PathSolver(
      GlmTask task,
      SolverSettings settings,
      List<String> warnings,
      @Nullable double[] start,
      @Nullable Checkpoint file) {
    this.task = task;
    this.settings = settings;
    checkpoint = new PathCheckpoint(file);
    monitor = new Monitor(settings.edit(draft -> draft.listener = this::report));
    warnings.forEach(monitor::warn);
    int[] unpenalised =
        IntStream.range(0, task.columnCount())
            .filter(j -> !task.penalty().isPenalised(j))
            .toArray();
    nullPoint = NullFit.of(task, unpenalised, settings);
    task.penalty().clamp(nullPoint);
    this.start = start == null ? nullPoint : start;
  }

  /** The listener hears of each fit's steps, with the share of the whole search that is done. */
  private void report(Progress step) {
    fraction = Math.max(fraction, (fitsDone + step.fraction()) / fitsInAll);
    saving.run();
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
          try (GlmObjective objective = new GlmObjective(task, choice.backend(), monitor)) {
            return PenaltyGrid.of(objective, nullPoint, steps);
          }
        });
  }

  /** The fits to all rows, as far as the first that is cancelled. */
  public List<GlmResult> path(double[] multiples) {
    return run(multiples.length, choice -> path(multiples, choice, (result, step) -> {}));
  }

  /** Hears what leaving out each row does to one fit of a path. */
  public interface LeftOutSink {
    /** After a device fails, it hears of the same steps again. */
    void accept(int step, GlmResult fit, LeftOutRows rows);
  }

  /** The same, and leaves out each row of each fit that has a finite objective. */
  public List<GlmResult> path(double[] multiples, LeftOutSink sink) {
    return run(
        multiples.length,
        choice -> {
          try (Leverages leverages = leverages(choice)) {
            return path(
                multiples,
                choice,
                (fit, step) -> {
                  if (Double.isFinite(fit.summary().objective())) {
                    sink.accept(
                        step,
                        fit,
                        leverages.at(fit.point(), multiples[step], fit.dependentColumns()));
                  }
                });
          }
        });
  }

  /** Leaves out each row of one fit of a path. */
  public LeftOutRows withoutEachRow(GlmResult fit, double multiple) {
    return run(
        1,
        choice -> {
          try (Leverages leverages = leverages(choice)) {
            return leverages.at(fit.point(), multiple, fit.dependentColumns());
          }
        });
  }

  private Leverages leverages(Backends.Choice choice) {
    return new Leverages(task, choice.backend(), settings.threads(), LeverageRules.SEARCH);
  }

  private List<GlmResult> path(
      double[] multiples, Backends.Choice choice, ObjIntConsumer<GlmResult> afterEach) {
    List<GlmResult> results = new ArrayList<>();
    try (GlmSolver solver = open(task, 0, start.clone(), multiples.length, choice)) {
      for (int step = 0; step < multiples.length; step++, fitsDone++) {
        monitor.restart();
        double[] record = checkpoint.recordOf(0, step, start.length + 1);
        GlmResult result =
            record == null
                ? solver.solve(multiples[step], settings.tolerance())
                : restored(record, multiples[step], solver);
        results.add(result);
        if (result.summary().status() == Status.CANCELLED) {
          break;
        } else if (result.summary().status() == Status.CONVERGED) {
          checkpoint.finish(0, step, () -> recordOf(result));
        }
        afterEach.accept(result, step);
      }
      checkpoint.save(0, solver::currentPoint, true);
    }
    return results;
  }

  /** The point, and then its objective. */
  private static double[] recordOf(GlmResult result) {
    double[] record = Arrays.copyOf(result.point(), result.point().length + 1);
    record[record.length - 1] = result.summary().objective();
    return record;
  }

  private GlmResult restored(double[] record, double multiple, GlmSolver solver) {
    Outcome outcome =
        new Outcome(
            Status.CONVERGED,
            "it had converged when the checkpoint was saved",
            record[start.length]);
    return solver.resultOf(
        outcome, task.penalty().times(multiple), Arrays.copyOf(record, start.length));
  }

  /** A score for each multiple: the deviance, unless there are {@code tallies} for another. */
  public List<HeldOut> crossValidate(
      double[] multiples, Folds folds, @Nullable Supplier<Tally> tallies) {
    List<List<HeldOut.Trial>> done = new ArrayList<>();
    run(
        multiples.length * folds.count(),
        choice -> {
          Shared shared = share(multiples.length * folds.count(), choice);
          // After a device fails, the folds that it finished stand.
          while (done.size() < folds.count() && !monitor.cancelled()) {
            fitsDone = done.size() * multiples.length;
            done.add(score(shared, multiples, folds, done.size(), tallies, choice));
          }
          return done;
        });
    int scored = done.size() == folds.count() ? done.get(done.size() - 1).size() : 0;
    return IntStream.range(0, multiples.length)
        .mapToObj(
            step ->
                step < scored
                    ? HeldOut.of(done.stream().map(fold -> fold.get(step)).toList())
                    : HeldOut.UNKNOWN)
        .toList();
  }

  /** What all folds start from. */
  private record Shared(GlmTask task, double[] start) {}

  /**
   * Every fold's rows lie in the span of them all, so one Gram matrix serves them. Folds that
   * standardise scale their columns differently, and cannot share it.
   */
  private Shared share(int fits, Backends.Choice choice) {
    if (!task.spec().penalty().standardized() && RowSpan.pays(task, fits * SHARE_OF_A_FIT)) {
      RowSpan span = new RowSpan(task, choice.backend(), settings.threads());
      if (span.keepsEveryColumn()) {
        return new Shared(span.task(), span.reduce(start));
      }
    }
    return new Shared(task, start);
  }

  private List<HeldOut.Trial> score(
      Shared shared,
      double[] multiples,
      Folds folds,
      int fold,
      @Nullable Supplier<Tally> tallies,
      Backends.Choice choice) {
    List<HeldOut.Trial> trials = new ArrayList<>();
    int length = tallies == null ? 4 : 5;
    for (double[] record;
        (record = checkpoint.recordOf(fold, trials.size(), length)) != null;
        fitsDone++) {
      double score = record[tallies == null ? 1 : 4];
      trials.add(new HeldOut.Trial(record[0], record[1], score, record[2], record[3] == 1));
    }
    if (trials.size() >= multiples.length) {
      return trials;
    }
    GlmTask all = shared.task;
    TrainingRows heldOut = all.rows().map(folds.selection(fold, true));
    double weight = heldOut.counts().weight();
    GlmTask training = without(all, folds, fold);
    // Rows that are not independent are scored by what they add to the loss of the others, as
    // Verweij and van Houwelingen proposed. A fold alone would have too few rows to compare.
    boolean apart = all.spec().loss().rowsAreIndependent();
    TrainingRows scored = apart ? heldOut : all.rows();
    double leastLoss = leastLoss(scored) - (apart ? 0 : leastLoss(training.rows()));
    double[] point = shared.start.clone();
    double[] unused = new double[point.length];
    try (GlmSolver solver = open(training, fold, point, multiples.length, choice);
        RowWorkspace test = scored.open(all.model(), choice.backend(), () -> {}).workspace()) {
      for (int step = trials.size(); step < multiples.length; step++, fitsDone++) {
        monitor.restart();
        GlmResult result = solver.solve(multiples[step], foldTolerance());
        Status status = result.summary().status();
        if (status == Status.CANCELLED) {
          break;
        }
        double loss =
            test.evaluate(RowRange.all(scored.counts().rows()), point, unused).loss()
                - (apart ? 0 : result.loss());
        double deviance =
            Double.isNaN(loss) ? Double.POSITIVE_INFINITY : 2 * (loss - leastLoss) / weight;
        HeldOut.Trial trial =
            new HeldOut.Trial(
                weight,
                deviance,
                tallies == null ? deviance : score(tallies.get(), all, heldOut, point, choice),
                all == task ? nonZeros(point) : varyingCoefficients(),
                status == Status.CONVERGED);
        trials.add(trial);
        double[] record = {
          weight, deviance, trial.nonZeros(), trial.converged() ? 1 : 0, trial.score()
        };
        checkpoint.finish(fold, step, () -> Arrays.copyOf(record, length));
      }
      checkpoint.save(fold, solver::currentPoint, true);
    }
    return trials;
  }

  private static double score(
      Tally tally, GlmTask all, TrainingRows heldOut, double[] point, Backends.Choice choice) {
    HeldOutMargins.forEach(
        heldOut,
        all.model(),
        choice.backend(),
        List.of(point),
        (only, rows, margins) -> tally.add(all.response().decoded(rows), margins));
    return tally.score().value();
  }

  /** A tally for each point, of other rows that have the task's columns. */
  public <T extends Tally> List<T> tally(
      RowSource other, List<double[]> points, Supplier<T> tallies) {
    return run(
        points.size(),
        choice -> {
          List<T> each = Stream.generate(tallies).limit(points.size()).toList();
          HeldOutMargins.forEach(
              other,
              task.model(),
              choice.backend(),
              points,
              (point, rows, margins) -> each.get(point).add(rows, margins));
          return each;
        });
  }

  /** Predicts each fold by the fit that leaves it out, found from a point near them all. */
  public void withoutEachFold(
      Folds folds, double multiple, double[] near, HeldOutMargins.Sink action) {
    Monitor silent = new Monitor(settings.edit(draft -> draft.listener = progress -> {}));
    for (int next = 0; next < folds.count(); next++) {
      int fold = next;
      HeldOutMargins.Once once =
          new HeldOutMargins.Once(
              (only, rows, margins) -> action.accept(fold, task.response().decoded(rows), margins));
      // Each job counts for all the folds, since they share one upload.
      run(
          folds.count(),
          choice -> {
            GlmTask training = without(task, folds, fold);
            FitPlan plan = FitPlan.of(training, settings, 1);
            double[] point;
            try (GlmSolver solver =
                new GlmSolver(training, plan, choice, silent, near.clone(), true)) {
              point = solver.solve(multiple, foldTolerance()).point();
            }
            TrainingRows heldOut = task.rows().map(folds.selection(fold, true));
            HeldOutMargins.forEach(
                heldOut, task.model(), choice.backend(), List.of(point), once.fromTheStart());
            return point;
          });
    }
  }

  /** Predicts other rows that have the task's columns. */
  public void predict(RowSource other, double[] point, HeldOutMargins.Sink action) {
    HeldOutMargins.Once once = new HeldOutMargins.Once(action);
    run(
        1,
        choice -> {
          HeldOutMargins.forEach(
              other, task.model(), choice.backend(), List.of(point), once.fromTheStart());
          return point;
        });
  }

  private static GlmTask without(GlmTask all, Folds folds, int fold) {
    return all.withRows(all.rows().map(folds.selection(fold, false)));
  }

  /** A ridge leaves none of these at 0. */
  private double varyingCoefficients() {
    boolean[] redundant = task.columns().redundant();
    return (double) IntStream.range(0, redundant.length).filter(j -> !redundant[j]).count()
        * task.response().outputs();
  }

  private double foldTolerance() {
    double asked = settings.tolerance();
    return Math.max(asked, Math.min(FOLD_TOLERANCE * asked, LOOSEST_FOLD_TOLERANCE));
  }

  private double leastLoss(TrainingRows rows) {
    double[] sum = {0};
    rows.source().forEach(block -> sum[0] += Response.leastLoss(block.rows(), task.spec().loss()));
    return sum[0];
  }

  /** Of a point's coefficients, intercepts apart. */
  public int nonZeros(double[] point) {
    int width = task.model().width();
    int count = 0;
    for (int at = 0; at < point.length; at++) {
      count += point[at] != 0 && at % width > 0 ? 1 : 0;
    }
    return count;
  }

  private GlmSolver open(
      GlmTask rows, int series, double[] point, int steps, Backends.Choice choice) {
    checkpoint.resume(series, point);
    saving = () -> {};
    FitPlan plan = FitPlan.of(rows, settings, 1 + (steps - 1) * SHARE_OF_A_FIT);
    GlmSolver solver = new GlmSolver(rows, plan, choice, monitor, point, true);
    saving = () -> checkpoint.save(series, solver::currentPoint, false);
    return solver;
  }

  private <T> T run(int fits, Function<Backends.Choice, T> job) {
    fitsInAll = fits;
    return Backends.run(
        settings,
        task.workload().times(fits * SHARE_OF_A_FIT),
        choice -> {
          fitsDone = 0;
          task.keepOn(choice.backend());
          return job.apply(choice);
        });
  }
}
