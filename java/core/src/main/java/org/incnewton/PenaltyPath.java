package org.incnewton;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.fit.FitPlan;
import org.incnewton.internal.leverage.LeverageRules;
import org.incnewton.internal.path.Folds;
import org.incnewton.internal.rows.RowSource;

/**
 * One model under a falling series of penalties. Each fit starts from the last one's coefficients
 * and curvature, so it costs a fraction of a fit alone. It is immutable.
 *
 * <p>The penalties are multiples of the model's own, so only the mix of l1 and l2 matters: a model
 * with l1 alone gives the lasso's path. A model with neither gives that of l2 = 1.
 */
public final class PenaltyPath {
  private static final int USUAL_STEPS = 20;
  private static final int MOST_STEPS = 10_000;

  private final Glm glm;
  private final int steps;
  private final @Nullable double[] multiples;
  private final Criterion criterion;
  private final boolean checked;

  private PenaltyPath(
      Glm glm, int steps, @Nullable double[] multiples, Criterion criterion, boolean checked) {
    this.criterion = criterion;
    this.checked = checked;
    this.glm = glm;
    this.steps = steps;
    this.multiples = multiples;
  }

  /** A path of 20 penalties, from one that leaves nearly nothing to one that changes little. */
  public static PenaltyPath of(Glm glm) {
    boolean penalised = Objects.requireNonNull(glm).spec().penalty().isPenalised();
    return new PenaltyPath(
        penalised ? glm : glm.withL2(1), USUAL_STEPS, null, Criterion.LEAST_DEVIANCE, false);
  }

  /**
   * Spreads this many penalties over the same range.
   *
   * @throws InvalidInputException unless it is from 2 to 10,000
   */
  public PenaltyPath withSteps(int count) {
    if (count < 2 || count > MOST_STEPS) {
      throw new InvalidInputException("a path has 2 to " + MOST_STEPS + " steps, not " + count);
    }
    return new PenaltyPath(glm, count, null, criterion, checked);
  }

  /**
   * Takes exactly these multiples of the model's penalties, from the largest down.
   *
   * @throws InvalidInputException if there are none, or one is not finite and above 0
   */
  public PenaltyPath withMultiples(double... values) {
    Checks.atLeast("the number of multiples", values.length, 1);
    double[] falling =
        Arrays.stream(values)
            .map(value -> -Checks.positive("a multiple of the penalty", value))
            .sorted()
            .map(value -> -value)
            .toArray();
    glm.times(falling[0]);
    return new PenaltyPath(glm, falling.length, falling, criterion, checked);
  }

  /** The score that a search reads, which is the deviance unless set. It must suit the family. */
  public PenaltyPath withScore(Metric metric) {
    return with(new Criterion(Objects.requireNonNull(metric), criterion.selection()));
  }

  /** The rule by which a search chooses, which is {@link Selection#BEST} unless set. */
  public PenaltyPath withSelection(Selection selection) {
    return with(new Criterion(criterion.metric(), Objects.requireNonNull(selection)));
  }

  private PenaltyPath with(Criterion other) {
    return new PenaltyPath(glm, steps, multiples, other, checked);
  }

  /**
   * The fits, from the strongest penalty down. A cancelled fit is the last of them.
   *
   * @throws InvalidInputException if the data does not suit the model, or the settings cannot
   *     combine
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public List<GlmFit> fit(Dataset data) {
    return run(GlmInput.of(data), false, run -> run.fit(checked));
  }

  /**
   * The same for data that need not fit in memory.
   *
   * @throws InvalidInputException if the data does not suit the model, or the settings cannot
   *     combine
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public List<GlmFit> fit(DataBlocks data) {
    return run(GlmInput.of(data), false, run -> run.fit(checked));
  }

  /**
   * Chooses a penalty by the score of rows held out, and fits all rows with it. The folds are
   * random with a fixed seed, and each has its share of every class.
   *
   * @throws InvalidInputException if the data does not suit the model or cannot make such folds, or
   *     the settings cannot combine
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public CrossValidation crossValidate(Dataset data, int folds) {
    return crossValidate(GlmInput.of(data), folds);
  }

  /**
   * The same, with the same folds, for data that need not fit in memory.
   *
   * @throws InvalidInputException if the data does not suit the model or cannot make such folds, or
   *     the settings cannot combine
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public CrossValidation crossValidate(DataBlocks data, int folds) {
    return crossValidate(GlmInput.of(data), folds);
  }

  /**
   * The same with folds of your own, such as one for each customer or year.
   *
   * @param foldOfRow rows with equal numbers are held out together
   * @throws InvalidInputException if the data does not suit the model or cannot make such folds, or
   *     the settings cannot combine
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public CrossValidation crossValidate(Dataset data, int[] foldOfRow) {
    return run(
        GlmInput.of(data),
        true,
        run -> run.crossValidate(Folds.given(run.task(), LabelledRows.of(data), foldOfRow)));
  }

  /**
   * The same with so many folds, of about equal size, that keep each group of rows together, such
   * as each patient's visits.
   *
   * @param groupOfRow rows with equal numbers are a group
   * @throws InvalidInputException if the data does not suit the model or cannot make such folds, or
   *     the settings cannot combine
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public CrossValidation crossValidate(Dataset data, int folds, int[] groupOfRow) {
    Checks.atLeast("the number of folds", folds, 2);
    return run(
        GlmInput.of(data),
        true,
        run ->
            run.crossValidate(Folds.grouped(run.task(), LabelledRows.of(data), folds, groupOfRow)));
  }

  /**
   * Fits the path, and chooses a penalty by the score of each row under the fit without it. Those
   * predictions come from the rows' leverages, as in {@link Influence}, so nothing is fitted again.
   * A row of leverage 1 is predicted by the intercept of a model with no columns. The chosen fit's
   * summary warns where leverages near 1 make the scores unsafe.
   *
   * @throws InvalidInputException if the data does not suit the model, {@link #checkLeaveOneOut}
   *     refuses the settings, a category is absorbed, or the Hessian's factor does not fit in
   *     memory
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public CrossValidation leaveOneOut(Dataset data) {
    checkLeaveOneOut();
    LeverageRules.check(LabelledRows.of(data), LeverageRules.SEARCH);
    return run(GlmInput.of(data), false, PathRun::leaveOneOut);
  }

  /**
   * As {@link #check}, for {@link #leaveOneOut}.
   *
   * @throws InvalidInputException also for the multinomial and cox families, and a group lasso
   */
  public PenaltyPath checkLeaveOneOut() {
    LeverageRules.check(glm.spec(), LeverageRules.SEARCH);
    criterion.checkWithoutFolds(glm.family());
    return check();
  }

  /**
   * Fits the path to some rows, and chooses a penalty by its score on others, which no fit sees.
   * Those of a class that the model lacks are not scored.
   *
   * @throws InvalidInputException if either set of rows does not suit the model, or the settings
   *     cannot combine
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public CrossValidation validate(Dataset data, Dataset validation) {
    return validate(data, DataBlocks.of(List.of(validation)));
  }

  /**
   * The same for validation rows that come in blocks.
   *
   * @throws InvalidInputException if either set of rows does not suit the model, or the settings
   *     cannot combine
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public CrossValidation validate(Dataset data, DataBlocks validation) {
    return run(GlmInput.of(data), false, run -> run.validate(RowSource.of(validation)));
  }

  /**
   * The same for data that need not fit in memory.
   *
   * @throws InvalidInputException if either set of rows does not suit the model, or the settings
   *     cannot combine
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public CrossValidation validate(DataBlocks data, DataBlocks validation) {
    return run(GlmInput.of(data), false, run -> run.validate(RowSource.of(validation)));
  }

  /**
   * Chooses a penalty for each of many targets by its own score over the folds, and fits all rows
   * with those. The folds are random with a fixed seed, and all targets share them and one path.
   *
   * @throws InvalidInputException as {@link Glm#fit(Dataset, Targets)} does, or if the rows cannot
   *     make such folds
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public TargetsFit crossValidate(Dataset data, Targets targets, int folds) {
    return search(
        data,
        targets,
        (run, path) -> run.crossValidate(path, criterion, Folds.random(run.rows(), folds)));
  }

  /**
   * The same with folds that keep each group of rows together.
   *
   * @param groupOfRow rows with equal numbers are a group
   * @throws InvalidInputException as {@link Glm#fit(Dataset, Targets)} does, or if the rows cannot
   *     make such folds
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public TargetsFit crossValidate(Dataset data, Targets targets, int folds, int[] groupOfRow) {
    return search(
        data,
        targets,
        (run, path) ->
            run.crossValidate(
                path,
                criterion,
                Folds.grouped(run.rows(), LabelledRows.of(data), folds, groupOfRow)));
  }

  /**
   * Chooses a penalty for each of many targets by its own score on other rows, which no fit sees.
   *
   * @throws InvalidInputException as {@link Glm#fit(Dataset, Targets)} does, or if the validation
   *     rows have other columns, targets or classes
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public TargetsFit validate(
      Dataset data, Targets targets, Dataset validation, Targets validationTargets) {
    return search(
        data, targets, (run, path) -> run.validate(path, criterion, validation, validationTargets));
  }

  /**
   * Chooses each target's own penalty as {@link #leaveOneOut(Dataset)} would. Targets of least
   * squares under a ridge share their leverages and one decomposition; any others go one at a time.
   *
   * @throws InvalidInputException as {@link Glm#fit(Dataset, Targets)} and {@link
   *     #leaveOneOut(Dataset)} do
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public TargetsFit leaveOneOut(Dataset data, Targets targets) {
    checkLeaveOneOut();
    return search(data, targets, (run, path) -> run.leaveOneOut(path, criterion));
  }

  private TargetsFit search(
      Dataset data, Targets targets, BiFunction<TargetsRun, double[], TargetsFit> work) {
    return glm.solverSettings()
        .run(
            () -> {
              TargetsRun run = new TargetsRun(glm, data, targets);
              return work.apply(run, run.multiples(multiples, steps, criterion));
            });
  }

  private CrossValidation crossValidate(GlmInput input, int folds) {
    Checks.atLeast("the number of folds", folds, 2);
    return run(input, true, run -> run.crossValidate(Folds.random(run.task(), folds)));
  }

  /**
   * As {@link Glm#check}, for a path. The one that it returns also refuses a checkpoint that is
   * damaged or from another fit, where {@link #fit} otherwise warns and goes on without it.
   *
   * @throws InvalidInputException naming two settings that cannot combine
   */
  public PenaltyPath check() {
    FitPlan.check(glm.spec(), glm.solverSettings(), false, true);
    glm.checkEstimate(false, true);
    return new PenaltyPath(glm, steps, multiples, criterion, true);
  }

  private <T> T run(GlmInput input, boolean folds, Function<PathRun, T> work) {
    return glm.solverSettings()
        .run(() -> work.apply(new PathRun(glm, input, multiples, steps, criterion, folds)));
  }
}
