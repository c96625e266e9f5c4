package org.incnewton;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.Checkpoint;
import org.incnewton.internal.checkpoint.DataPrint;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.fit.FitPlan;
import org.incnewton.internal.fit.GlmResult;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.HeapCheck;
import org.incnewton.internal.glm.ScaleWarnings;
import org.incnewton.internal.leverage.LeftOutRows;
import org.incnewton.internal.leverage.LeverageRules;
import org.incnewton.internal.path.Folds;
import org.incnewton.internal.path.HeldOut;
import org.incnewton.internal.path.PathSolver;
import org.incnewton.internal.rows.RowSource;

/** One call of a {@link PenaltyPath}: its data, its penalties and its checkpoint. */
final class PathRun {
  private final Glm glm;
  private final GlmInput input;
  private final GlmTask task;
  private final List<String> warnings;
  private final @Nullable double[] start;
  private final @Nullable double[] given;
  private final int steps;
  private final Criterion criterion;
  private final double[] dataPrint;

  /** The multiples are {@code given}, or else so many {@code steps} of a grid. */
  PathRun(
      Glm glm,
      GlmInput input,
      @Nullable double[] given,
      int steps,
      Criterion criterion,
      boolean folds) {
    this.glm = glm;
    this.input = input;
    this.given = given;
    this.steps = steps;
    this.criterion = criterion;
    warnings =
        new ArrayList<>(FitPlan.check(glm.spec(), glm.solverSettings(), input.streams(), true));
    glm.checkEstimate(input.streams(), true);
    int penalties = given == null ? steps : given.length;
    task = input.task(glm, new HeapCheck(folds ? 0 : penalties, folds));
    criterion.check(glm.family(), task.response().classes().length);
    new ScaleWarnings(task).ofColumns().ifPresent(warnings::add);
    start = glm.startOf(task);
    dataPrint = glm.checkpoint() == null ? new double[0] : DataPrint.of(input.source());
  }

  GlmTask task() {
    return task;
  }

  List<GlmFit> fit(boolean checked) {
    try (Checkpoint file = checked ? checkpoint() : checkpointOrWarning()) {
      PathSolver solver = solver(file);
      double[] multiples = multiples(solver);
      return fits(solver.path(multiples), multiples);
    }
  }

  private PathSolver solver(@Nullable Checkpoint file) {
    return new PathSolver(task, glm.solverSettings(), warnings, start, file);
  }

  private double[] multiples(PathSolver solver) {
    return given == null ? solver.grid(steps) : given;
  }

  private List<GlmFit> fits(List<GlmResult> results, double[] multiples) {
    List<GlmFit> fits = new ArrayList<>();
    for (GlmResult result : results) {
      fits.add(new GlmFit(glm.times(multiples[fits.size()]), task, result));
    }
    return List.copyOf(fits);
  }

  /** A path was released without checkpoints, so a file that it cannot use must not stop it. */
  private @Nullable Checkpoint checkpointOrWarning() {
    try {
      return checkpoint();
    } catch (InvalidInputException unusable) {
      warnings.add("withCheckpoint has no effect: " + unusable.getMessage());
      return null;
    }
  }

  private @Nullable Checkpoint checkpoint(double... split) {
    Path file = glm.checkpoint();
    if (file == null) {
      return null;
    }
    Map<String, double[]> facts = FitIdentity.of(glm, dataPrint, start);
    facts.put("other penalties", given == null ? new double[] {-steps} : given);
    facts.put("other folds", split);
    // Only the records of folds hold scores.
    boolean scored = split.length > 0 && criterion.metric() != Metric.DEVIANCE;
    facts.put("another score", FitIdentity.text(scored ? criterion.metric().toString() : ""));
    return new Checkpoint(file, Checkpoint.Section.SERIES, facts);
  }

  CrossValidation crossValidate(Folds folds) {
    Path path = glm.checkpoint();
    if (path != null) {
      Checkpoint.verify(
          path, Checkpoint.Section.FIT, FitIdentity.apartFromStrength(glm, dataPrint, start));
    }
    PathSolver solver;
    double[] multiples;
    List<HeldOut> heldOut;
    try (Checkpoint file = checkpoint(folds.count(), folds.fingerprint())) {
      solver = solver(file);
      multiples = multiples(solver);
      heldOut =
          solver.crossValidate(
              multiples, folds, criterion.metric() == Metric.DEVIANCE ? null : this::tally);
    }
    List<CrossValidation.Score> scores = scores(multiples, heldOut);
    CrossValidation.Score chosen = scores.get(CrossValidation.choose(criterion, scores));
    // A search that was cut short has not chosen yet, so its fit must not claim the checkpoint.
    boolean whole = scores.stream().noneMatch(score -> Double.isNaN(score.deviance()));
    if (whole && Double.isNaN(chosen.value())) {
      throw new InvalidInputException(
          "withScore("
              + criterion.metric()
              + ") has no value in any fold: each one's labels are all alike, or too many to rank");
    }
    GlmFit fit =
        (whole ? chosen.glm() : chosen.glm().withoutCheckpoint())
            .fit(input, new ScaleWarnings(task).ofColumns().stream().toList());
    return new CrossValidation(
        folds.count(),
        scores,
        criterion,
        fit,
        List.of(),
        action ->
            glm.solverSettings()
                .execute(
                    () ->
                        solver.withoutEachFold(
                            folds, chosen.multiple(), fit.model().point(), action)));
  }

  CrossValidation validate(RowSource validation) {
    criterion.checkWithoutFolds(glm.family());
    ValidationRows.check(validation, task, blankModel(), criterion.metric());
    PathSolver solver;
    double[] multiples;
    List<GlmFit> path;
    try (Checkpoint file = checkpoint()) {
      solver = solver(file);
      multiples = multiples(solver);
      path = fits(solver.path(multiples), multiples);
    }
    GlmFit last = path.get(path.size() - 1);
    boolean whole = last.status() != Status.CANCELLED;
    List<HeldOut> heldOut =
        whole
            ? score(solver, path, validation)
            : Collections.nCopies(multiples.length, HeldOut.UNKNOWN);
    List<CrossValidation.Score> scores = scores(multiples, heldOut);
    GlmFit fit = whole ? path.get(CrossValidation.choose(criterion, scores)) : last;
    return new CrossValidation(
        1,
        scores,
        criterion,
        fit,
        path,
        action ->
            glm.solverSettings()
                .execute(() -> solver.predict(validation, fit.model().sharedPoint(), action)));
  }

  CrossValidation leaveOneOut() {
    int count = Checks.atLeast("the number of rows to leave out", task.rows().counts().rows(), 2);
    PathSolver solver;
    double[] multiples;
    LeftOutScores found;
    List<GlmResult> results;
    try (Checkpoint file = checkpoint()) {
      solver = solver(file);
      multiples = multiples(solver);
      found = new LeftOutScores(task, this::tally);
      results = new ArrayList<>(found.walk(solver, multiples));
    }
    List<CrossValidation.Score> scores = scores(multiples, found.scores());
    int last = results.size() - 1;
    boolean whole = results.get(last).summary().status() != Status.CANCELLED;
    int chosen = whole ? CrossValidation.choose(criterion, scores) : last;
    found.warning(chosen).ifPresent(one -> results.set(chosen, results.get(chosen).warning(one)));
    List<GlmFit> path = fits(results, multiples);
    Supplier<LeftOutRows> again =
        () -> solver.withoutEachRow(results.get(chosen), multiples[chosen]);
    return new CrossValidation(
            count,
            scores,
            criterion,
            path.get(chosen),
            path,
            action ->
                action.accept(0, found.rows(), found.margins(glm.solverSettings().run(again))))
        .ofSingleRows(LeverageRules.isExact(task.spec()));
  }

  private List<HeldOut> score(PathSolver solver, List<GlmFit> path, RowSource validation) {
    List<double[]> points = path.stream().map(fit -> fit.model().sharedPoint()).toList();
    List<HeldOutTally> tallies = solver.tally(validation, points, this::tally);
    return IntStream.range(0, path.size())
        .mapToObj(
            step ->
                tallies
                    .get(step)
                    .heldOut(
                        solver.nonZeros(points.get(step)),
                        path.get(step).status() == Status.CONVERGED))
        .toList();
  }

  private List<CrossValidation.Score> scores(double[] multiples, List<HeldOut> heldOut) {
    return IntStream.range(0, multiples.length)
        .mapToObj(
            k -> new CrossValidation.Score(glm.times(multiples[k]), multiples[k], heldOut.get(k)))
        .toList();
  }

  private HeldOutTally tally() {
    return new HeldOutTally(blankModel(), criterion.metric());
  }

  /** The family and the classes, which are all that scoring margins needs. */
  private GlmModel blankModel() {
    double[] intercepts = new double[task.response().outputs()];
    return GlmModel.at(glm.family(), task.response().classes(), intercepts, List.of());
  }
}
