package org.incnewton;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.Checkpoint;
import org.incnewton.internal.checkpoint.DataPrint;
import org.incnewton.internal.fit.FitPlan;
import org.incnewton.internal.fit.GlmResult;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.HeapCheck;
import org.incnewton.internal.glm.ScaleWarnings;
import org.incnewton.internal.path.Folds;
import org.incnewton.internal.path.HeldOut;
import org.incnewton.internal.path.PathSolver;

/** One call of a {@link PenaltyPath}: its data, its penalties and its checkpoint. */
final class PathRun {
  private final Glm glm;
  private final GlmInput input;
  private final GlmTask task;
  private final List<String> warnings;
  private final @Nullable double[] start;
  private final @Nullable double[] given;
  private final int steps;
  private final double[] dataPrint;

  /** The multiples are {@code given}, or else so many {@code steps} of a grid. */
  PathRun(Glm glm, GlmInput input, @Nullable double[] given, int steps, boolean folds) {
    this.glm = glm;
    this.input = input;
    this.given = given;
    this.steps = steps;
    warnings =
        new ArrayList<>(FitPlan.check(glm.spec(), glm.solverSettings(), input.streams(), true));
    glm.checkEstimate(input.streams(), true);
    int penalties = given == null ? steps : given.length;
    task = input.task(glm, new HeapCheck(folds ? 0 : penalties, folds));
    new ScaleWarnings(task).ofColumns().ifPresent(warnings::add);
    start = glm.startOf(task);
    dataPrint = glm.checkpoint() == null ? new double[0] : DataPrint.of(input.source());
  }

  GlmTask task() {
    return task;
  }

  List<GlmFit> fit(boolean checked) {
    try (Checkpoint file = checked ? checkpoint() : checkpointOrWarning()) {
      PathSolver solver = new PathSolver(task, glm.solverSettings(), warnings, start, file);
      double[] multiples = given == null ? solver.grid(steps) : given;
      List<GlmFit> fits = new ArrayList<>();
      for (GlmResult result : solver.path(multiples)) {
        fits.add(new GlmFit(glm.times(multiples[fits.size()]), task, result));
      }
      return List.copyOf(fits);
    }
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
    return new Checkpoint(file, Checkpoint.Section.SERIES, facts);
  }

  CrossValidation crossValidate(Folds folds) {
    Path path = glm.checkpoint();
    if (path != null) {
      Checkpoint.verify(
          path, Checkpoint.Section.FIT, FitIdentity.apartFromStrength(glm, dataPrint, start));
    }
    List<CrossValidation.Score> scores = new ArrayList<>();
    PathSolver solver;
    try (Checkpoint file = checkpoint(folds.count(), folds.fingerprint())) {
      solver = new PathSolver(task, glm.solverSettings(), warnings, start, file);
      double[] multiples = given == null ? solver.grid(steps) : given;
      for (HeldOut heldOut : solver.crossValidate(multiples, folds)) {
        double multiple = multiples[scores.size()];
        scores.add(new CrossValidation.Score(glm.times(multiple), multiple, heldOut));
      }
    }
    CrossValidation.Score best = CrossValidation.least(scores);
    // A search that was cut short has not chosen yet, so its fit must not claim the checkpoint.
    boolean whole = scores.stream().noneMatch(score -> Double.isNaN(score.deviance()));
    GlmFit fit =
        (whole ? best.glm() : best.glm().withoutCheckpoint())
            .fit(input, new ScaleWarnings(task).ofColumns().stream().toList());
    return new CrossValidation(
        folds.count(),
        scores,
        fit,
        action -> visitFolds(solver, folds, best.multiple(), fit, action));
  }

  private void visitFolds(
      PathSolver solver,
      Folds folds,
      double multiple,
      GlmFit whole,
      BiConsumer<GlmModel, Dataset> action) {
    glm.solverSettings()
        .execute(
            () ->
                solver.withoutEachFold(
                    folds,
                    multiple,
                    whole.model().point(),
                    (point, fold) -> {
                      GlmModel model =
                          GlmModel.at(glm.family(), task.response().classes(), point, task.names());
                      task.rows()
                          .source()
                          .map(folds.selection(fold, true))
                          .forEach(
                              block -> action.accept(model, task.response().decoded(block.rows())));
                    }));
  }
}
