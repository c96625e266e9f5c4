package org.incnewton;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.checkpoint.Checkpoint;
import org.incnewton.internal.checkpoint.DataPrint;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.fit.FitPlan;
import org.incnewton.internal.fit.GlmResult;
import org.incnewton.internal.fit.GlmSolver;
import org.incnewton.internal.fit.ParameterSearch;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.ScaleWarnings;
import org.incnewton.internal.penalty.PenaltySpec;
import org.incnewton.internal.solve.Monitor;

/**
 * A generalised linear model to fit. It is immutable, and threads may share it.
 *
 * <p>With ηᵢ = intercept + xᵢ·β + offsetᵢ, a fit minimises Σ wᵢ ℓ(yᵢ, ηᵢ) + Σ fⱼ ((l2 / 2) (sⱼβⱼ)²
 * + l1 |sⱼβⱼ|) within the bounds on β. The factors fⱼ and sizes sⱼ are 1 unless set. That is a sum,
 * not a mean, so l2 is 1/C of scikit-learn's LogisticRegression. The intercept is never penalised,
 * and penalties apply to the coefficients in the data's own units.
 *
 * <p>A setting names a column as {@link Dataset#withColumnNames} does, or else by its number from
 * 0. A category's name stands for all its columns {@code name=level}. A name that no column has is
 * an {@link InvalidInputException} when the fit starts.
 */
public final class Glm {
  private final Settings settings;

  /** Written only by {@link #edit}, before a model's final field publishes them. */
  private static final class Settings {
    Family family;
    PenaltySpec penalty = PenaltySpec.NONE;
    boolean intercept;
    boolean estimatesParameter;
    IncrementalNewton solver = IncrementalNewton.create();
    @Nullable GlmModel start;
    @Nullable Path checkpoint;

    Settings(Family family) {
      this.family = family;
      intercept = family.loss().rowsAreIndependent();
    }

    Settings copy() {
      Settings copy = new Settings(family);
      copy.penalty = penalty;
      copy.intercept = intercept;
      copy.estimatesParameter = estimatesParameter;
      copy.solver = solver;
      copy.start = start;
      copy.checkpoint = checkpoint;
      return copy;
    }
  }

  private Glm(Settings settings) {
    this.settings = settings;
  }

  /** A model with no penalty, and with an intercept if its family can have one. */
  public static Glm of(Family family) {
    return new Glm(new Settings(Objects.requireNonNull(family)));
  }

  public static Glm gaussian() {
    return of(Family.gaussian());
  }

  public static Glm binomial() {
    return of(Family.binomial());
  }

  public static Glm multinomial() {
    return of(Family.multinomial());
  }

  public static Glm poisson() {
    return of(Family.poisson());
  }

  /** See {@link Family#cox()}. */
  public static Glm cox() {
    return of(Family.cox());
  }

  /**
   * The lasso, or with {@link #withL2} the elastic net. The zeros of its optimum are exact.
   *
   * @throws InvalidInputException if it is negative or not finite
   */
  public Glm withL1(double penalty) {
    return with(settings.penalty.withStrengths(Checks.notNegative("l1", penalty), l2()));
  }

  /**
   * Makes the L1 term a group lasso, l1 Σ √size ‖f s β‖ over the groups, where a group's size
   * counts its coefficients. The rows must be in memory, and there can be no bounds.
   */
  public Glm withGroups(Groups groups) {
    return with(settings.penalty.withGroups(Objects.requireNonNull(groups)));
  }

  /**
   * The ridge penalty, 0 unless set.
   *
   * @throws InvalidInputException if it is negative or not finite
   */
  public Glm withL2(double penalty) {
    return with(settings.penalty.withStrengths(l1(), Checks.notNegative("l2", penalty)));
  }

  /**
   * Whether sⱼ is each column's weighted standard deviation, with the divisor Σ w, so that the
   * penalty ignores the columns' units. The coefficients stay in the data's own units.
   */
  public Glm withStandardize(boolean standardize) {
    return with(settings.penalty.withStandardized(standardize));
  }

  /**
   * Multiplies a column's penalty; 0 leaves it free. Factors are never rescaled.
   *
   * @throws InvalidInputException if the factor is negative or not finite
   */
  public Glm withPenaltyFactor(String column, double factor) {
    return with(settings.penalty.withFactor(Objects.requireNonNull(column), factor));
  }

  /**
   * Keeps a column's coefficient at or above a value, in every class.
   *
   * @throws InvalidInputException if no finite value is within the bound
   */
  public Glm withLowerBound(String column, double bound) {
    return with(settings.penalty.withLower(Objects.requireNonNull(column), bound));
  }

  /**
   * Keeps a column's coefficient at or below a value, in every class.
   *
   * @throws InvalidInputException if no finite value is within the bound
   */
  public Glm withUpperBound(String column, double bound) {
    return with(settings.penalty.withUpper(Objects.requireNonNull(column), bound));
  }

  /** Whether every coefficient but the intercept stays at or above 0. */
  public Glm withNonNegative(boolean nonNegative) {
    return with(settings.penalty.withNonNegative(nonNegative));
  }

  /** Whether the model has an intercept, as it does unless set. */
  public Glm withIntercept(boolean fitted) {
    return edit(draft -> draft.intercept = fitted);
  }

  /**
   * Whether the family's parameter is estimated from the data, starting from the one that it has.
   * The negative binomial's θ is that of the greatest likelihood, as in R's {@code glm.nb}. Huber's
   * δ is 1.345 times the residuals' robust spread, as in {@code rlm}. The fitted model's family
   * holds the estimate.
   */
  public Glm withEstimatedParameter(boolean estimated) {
    return edit(draft -> draft.estimatesParameter = estimated);
  }

  /** The method, its tolerance and its back end: {@link IncrementalNewton#create} unless set. */
  public Glm withSolver(IncrementalNewton newSolver) {
    return edit(draft -> draft.solver = Objects.requireNonNull(newSolver));
  }

  /**
   * Starts from another model, such as a cancelled fit's or yesterday's. Columns are matched by
   * name where the two have names in common, as are targets, and classes by label. Those that are
   * new start at 0. Otherwise the model must have as many columns as the data.
   */
  public Glm withStart(GlmModel model) {
    return edit(draft -> draft.start = Objects.requireNonNull(model));
  }

  /**
   * Has {@code fit} keep its state in a file as it goes, and resume from that file if it is there.
   * A fit that was cancelled or killed then ends as it would have: to the same bits, or where only
   * its point is saved, as with an L1 penalty, bounds or a {@link PenaltyPath}, at the same
   * optimum. The file stays afterwards. One from other data or settings, or a damaged one, is an
   * {@link InvalidInputException}, and one that cannot be written is an {@link
   * java.io.UncheckedIOException}.
   */
  public Glm withCheckpoint(Path file) {
    return edit(draft -> draft.checkpoint = Objects.requireNonNull(file));
  }

  /**
   * Refuses settings that cannot combine. Every fit does so before any work; this lets a caller do
   * it before reading any data.
   *
   * @throws InvalidInputException naming both settings
   */
  public Glm check() {
    FitPlan.check(spec(), solverSettings(), false, false);
    checkEstimate(false, false);
    return this;
  }

  /** Refuses an estimated parameter beside what it cannot go with. */
  void checkEstimate(boolean streamed, boolean path) {
    if (settings.estimatesParameter) {
      ParameterSearch.check(spec().loss().family(), streamed, path, settings.checkpoint != null);
    }
  }

  /**
   * Fits the model. A fit that does not converge throws nothing: see {@link GlmFit#status}.
   *
   * @throws InvalidInputException if the data does not suit the family, or holds a NaN
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public GlmFit fit(Dataset data) {
    return fit(GlmInput.of(data));
  }

  /**
   * Fits data that need not fit in memory, in few passes, to the optimum that {@link #fit(Dataset)}
   * would reach. It takes the default method only.
   *
   * @throws InvalidInputException if the data does not suit the model, or the settings cannot
   *     combine
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public GlmFit fit(DataBlocks data) {
    return fit(GlmInput.of(data));
  }

  /**
   * Fits a model to each of many targets, sharing the products of the rows among them. Each ends as
   * its own fit would, and one that has no optimum does not stop the rest. The data set's own
   * labels are not used. A classifier's targets all have the same two classes.
   *
   * @throws InvalidInputException if the labels have another number of rows than the data or do not
   *     suit the family, if the family is multinomial or cox, or if the settings have groups, a
   *     checkpoint, an estimated parameter or the incremental method
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public TargetsFit fit(Dataset data, Targets targets) {
    return solverSettings().run(() -> new TargetsRun(this, data, targets).fit());
  }

  GlmFit fit(GlmInput input) {
    return fit(input, List.of());
  }

  /** The summary also carries these warnings. */
  GlmFit fit(GlmInput input, List<String> warnings) {
    return solverSettings().run(() -> checkAndFit(input, warnings));
  }

  private GlmFit checkAndFit(GlmInput input, List<String> warnings) {
    Monitor monitor = new Monitor(solverSettings());
    warnings.forEach(monitor::warn);
    FitPlan.check(spec(), solverSettings(), input.streams(), false).forEach(monitor::warn);
    checkEstimate(input.streams(), false);
    FittedRows rows = FittedRows.of(input.task(this), solverSettings().threads());
    GlmTask task = rows.task();
    monitor.countPasses(input.streams() ? (isStandardized() ? 2 : 1) : 0);
    if (!settings.estimatesParameter) {
      GlmResult result = solve(task, input, monitor);
      if (result.summary().status() == Status.CONVERGED) {
        result =
            new ScaleWarnings(task).ofDelta(result.point()).map(result::warning).orElse(result);
      }
      return new GlmFit(this, task, result, rows.perfect());
    }
    ParameterSearch search = ParameterSearch.run(task, monitor, startOf(task));
    Glm estimated = edit(draft -> draft.family = Family.of(search.task().spec().loss()));
    return new GlmFit(estimated, search.task(), search.result(), rows.perfect());
  }

  private GlmResult solve(GlmTask task, GlmInput input, Monitor monitor) {
    double[] start = startOf(task);
    if (settings.checkpoint == null) {
      return GlmSolver.fit(task, monitor, start, null);
    }
    Map<String, double[]> identity = FitIdentity.of(this, DataPrint.of(input.source()), start);
    monitor.countPasses(1);
    try (Checkpoint file = new Checkpoint(settings.checkpoint, Checkpoint.Section.FIT, identity)) {
      return GlmSolver.fit(task, monitor, start, file);
    }
  }

  public Family family() {
    return settings.family;
  }

  public double l1() {
    return settings.penalty.l1();
  }

  public double l2() {
    return settings.penalty.l2();
  }

  /** Empty unless the L1 term is a group lasso. */
  public Optional<Groups> groups() {
    return Optional.ofNullable(settings.penalty.groups());
  }

  public boolean hasIntercept() {
    return settings.intercept;
  }

  public boolean estimatesParameter() {
    return settings.estimatesParameter;
  }

  public boolean isStandardized() {
    return settings.penalty.standardized();
  }

  public boolean isNonNegative() {
    return settings.penalty.nonNegative();
  }

  /** By the names that were given, as are both kinds of bound. */
  public Map<String, Double> penaltyFactors() {
    return settings.penalty.factors();
  }

  public Map<String, Double> lowerBounds() {
    return settings.penalty.lower();
  }

  public Map<String, Double> upperBounds() {
    return settings.penalty.upper();
  }

  GlmSpec spec() {
    return new GlmSpec(settings.family.loss(), settings.penalty, settings.intercept);
  }

  /** The same under a multiple of its penalties. */
  Glm times(double multiple) {
    return withL1(multiple * l1()).withL2(multiple * l2());
  }

  Glm withoutCheckpoint() {
    return edit(draft -> draft.checkpoint = null);
  }

  @Nullable
  Path checkpoint() {
    return settings.checkpoint;
  }

  @Nullable
  double[] startOf(GlmTask task) {
    return settings.start == null ? null : WarmStart.pointOf(settings.start, task);
  }

  @Nullable
  GlmModel start() {
    return settings.start;
  }

  SolverSettings solverSettings() {
    return settings.solver.settings();
  }

  private Glm with(PenaltySpec penalty) {
    return edit(draft -> draft.penalty = penalty);
  }

  private Glm edit(Consumer<Settings> change) {
    Settings draft = settings.copy();
    change.accept(draft);
    return new Glm(draft);
  }
}
