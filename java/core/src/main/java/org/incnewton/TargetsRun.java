package org.incnewton;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.fit.FitPlan;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.Response;
import org.incnewton.internal.path.Folds;
import org.incnewton.internal.path.HeldOut;
import org.incnewton.internal.path.PathSolver;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.targets.LeftOutTargets;
import org.incnewton.internal.targets.TargetLabels;
import org.incnewton.internal.targets.TargetOutcomes;
import org.incnewton.internal.targets.TargetPath;
import org.incnewton.internal.targets.TargetSolver;
import org.incnewton.internal.targets.TargetTask;

/** One call that fits many targets: its checks, its task and its last fit. */
final class TargetsRun {
  private final Glm glm;
  private final Monitor monitor;
  private final TargetTask task;

  TargetsRun(Glm glm, Dataset data, Targets targets) {
    this.glm = glm;
    SolverSettings settings = glm.solverSettings();
    monitor = new Monitor(settings);
    TargetTask.check(glm.spec(), settings);
    TargetTask.refuse(glm.checkpoint() != null, "withCheckpoint", "a checkpoint holds one target");
    TargetTask.refuse(
        glm.estimatesParameter(),
        "an estimated " + glm.family().parameterName().orElse("parameter"),
        "they share one family");
    FitPlan.check(glm.spec(), settings, false, false).forEach(monitor::warn);
    task = TargetTask.of(LabelledRows.of(data), targets, glm.spec(), settings);
    TargetOutcomes.ofConstants(task).ifPresent(monitor::warn);
  }

  /** Every target under the model's own penalty. */
  TargetsFit fit() {
    return fit(filled(1), filled(Double.NaN));
  }

  /** The rows, for a split into folds. */
  GlmTask rows() {
    return task.shared();
  }

  /** The multiples that are {@code given}, or else so many {@code steps} of a grid. */
  double[] multiples(@Nullable double[] given, int steps, Criterion criterion) {
    criterion.check(glm.family(), task.labels().response().classes().length);

    return given != null ? given : TargetPath.grid(task, glm.solverSettings(), steps);
  }

  TargetsFit crossValidate(double[] multiples, Criterion criterion, Folds folds) {
    return search(multiples, criterion, path -> path.crossValidate(folds));
  }

  TargetsFit validate(
      double[] multiples, Criterion criterion, Dataset validation, Targets itsTargets) {
    criterion.checkWithoutFolds(glm.family());
    LabelledRows all = LabelledRows.of(validation);
    LabelledRows rows = Response.positiveRows(all);
    TargetLabels labels;
    try {
      Checks.atLeast("the number of rows with a weight", rows.rows(), 1);
      Checks.sameCount("columns", rows.columns(), "in the fit", task.width() - 1);
      all.checkCells();
      labels = task.labels().ofOthers(all, itsTargets, glm.spec(), glm.solverSettings().threads());
    } catch (InvalidInputException fault) {
      // Its row is only in the message, so that it is never taken for a row of the fit.
      throw new InvalidInputException("in the validation rows, " + fault.getMessage());
    }
    return search(multiples, criterion, path -> path.validate(rows, labels));
  }

  TargetsFit leaveOneOut(double[] multiples, Criterion criterion) {
    Checks.atLeast("the number of rows to leave out", task.rows().rows(), 2);
    LeftOutTargets.Request request =
        new LeftOutTargets.Request(
            task,
            multiples,
            scorer(criterion.metric()),
            criterion.equals(Criterion.LEAST_DEVIANCE));
    HeldOut.Estimate[][] scores =
        LeftOutTargets.scores(request, monitor)
            .orElseGet(() -> leaveOutOfEach(multiples, criterion));
    return choose(multiples, criterion, scores);
  }

  /** Targets that share no leverages each walk a path of their own. */
  private HeldOut.Estimate[][] leaveOutOfEach(double[] multiples, Criterion criterion) {
    SolverSettings silent = monitor.settings().edit(draft -> draft.listener = step -> {});
    HeldOut.Estimate[][] scores = new HeldOut.Estimate[task.count()][multiples.length];
    List<String> unsafe = new ArrayList<>();
    for (int target = 0; target < scores.length; target++) {
      Arrays.fill(scores[target], HeldOut.UNKNOWN.score());
      if (task.fadesTowards(target) == 0 && !monitor.cancelled()) {
        monitor.report(Double.NaN, Double.NaN, (double) target / scores.length);
        GlmTask single = task.single(target);
        LeftOutScores found = new LeftOutScores(single, () -> tally(criterion.metric()));
        found.walk(new PathSolver(single, silent, List.of(), null, null), multiples);
        scores[target] =
            found.scores().stream().map(HeldOut::score).toArray(HeldOut.Estimate[]::new);
        int chosen = choose(criterion, scores[target]);
        if (found.isUnsafe(chosen) || !found.scores().get(chosen).converged()) {
          unsafe.add(Checks.quoted(task.labels().targets().names().get(target)));
        }
      }
    }
    if (!unsafe.isEmpty() && !monitor.cancelled()) {
      monitor.warn(
          "leverages near 1, or a fit without an optimum, make leaving out one row unsafe for "
              + TargetOutcomes.list(unsafe));
    }
    return scores;
  }

  private TargetsFit search(
      double[] multiples, Criterion criterion, Function<TargetPath, HeldOut.Estimate[][]> scoring) {
    TargetPath path = new TargetPath(task, multiples, monitor, scorer(criterion.metric()));
    HeldOut.Estimate[][] scores = scoring.apply(path);
    path.warning().ifPresent(monitor::warn);
    return choose(multiples, criterion, scores);
  }

  private @Nullable TargetPath.Scorer scorer(Metric metric) {
    return metric == Metric.DEVIANCE ? null : (rows, margins) -> score(metric, rows, margins);
  }

  private HeldOutTally tally(Metric metric) {
    double[] classes = task.labels().response().classes();
    return new HeldOutTally(GlmModel.at(glm.family(), classes, new double[1], List.of()), metric);
  }

  private HeldOut.Estimate score(Metric metric, LabelledRows coded, double[] margins) {
    Response response = task.labels().response();
    HeldOutTally tally = tally(metric);
    tally.add(
        response.decoded(coded),
        Arrays.stream(margins).mapToObj(margin -> new double[] {margin}).toArray(double[][]::new));
    return tally.score();
  }

  /**
   * Fits each target under the multiple that its scores choose. They are by target and multiple.
   */
  private TargetsFit choose(double[] multiples, Criterion criterion, HeldOut.Estimate[][] scores) {
    int[] steps = Arrays.stream(scores).mapToInt(own -> choose(criterion, own)).toArray();
    return fit(
        Arrays.stream(steps).mapToDouble(step -> multiples[step]).toArray(),
        IntStream.range(0, steps.length)
            .mapToDouble(target -> scores[target][steps[target]].value())
            .toArray());
  }

  private static int choose(Criterion criterion, HeldOut.Estimate[] scores) {
    return criterion.choose(
        Arrays.stream(scores).mapToDouble(HeldOut.Estimate::value).toArray(),
        Arrays.stream(scores).mapToDouble(HeldOut.Estimate::standardError).toArray());
  }

  private double[] filled(double value) {
    double[] values = new double[task.count()];
    Arrays.fill(values, value);
    return values;
  }

  /** Each target under its own multiple of that penalty, which had this held-out score. */
  private TargetsFit fit(double[] multiples, double[] scores) {
    GlmModel start = glm.start();
    double[] points =
        start == null
            ? new double[task.count() * task.width()]
            : WarmStart.pointOf(start, task.shared(), task.labels().targets().names());
    List<String> names = task.labels().targets().names();
    return Backends.run(
        monitor.settings(),
        task.workload(1),
        choice -> {
          Outcome[] outcomes;
          try (TargetSolver solver =
              new TargetSolver(task, choice, monitor, points, start != null, 1)) {
            outcomes =
                solver.solve(
                    multiples,
                    monitor.settings().tolerance(),
                    share -> monitor.report(Double.NaN, Double.NaN, share));
          }
          GlmModel model =
              GlmModel.at(
                      glm.family(),
                      task.labels().response().classes(),
                      points,
                      task.shared().names())
                  .withTargets(names);
          return new TargetsFit(
              glm,
              model,
              monitor.summary(TargetOutcomes.total(outcomes, names), choice),
              IntStream.range(0, outcomes.length)
                  .mapToObj(k -> targetOf(names.get(k), outcomes[k], multiples[k], scores[k]))
                  .toList());
        });
  }

  private TargetsFit.Target targetOf(String name, Outcome outcome, double multiple, double score) {
    return new TargetsFit.Target(
        name,
        outcome.status(),
        outcome.message(),
        outcome.objective(),
        Double.isFinite(outcome.gapBound())
            ? OptionalDouble.of(outcome.gapBound())
            : OptionalDouble.empty(),
        multiple * glm.l1(),
        multiple * glm.l2(),
        score);
  }
}
