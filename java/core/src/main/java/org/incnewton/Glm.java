package org.incnewton;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.checkpoint.Checkpoint;
import org.incnewton.internal.checkpoint.DataPrint;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.BlockSolver;
import org.incnewton.internal.glm.GlmResult;
import org.incnewton.internal.glm.GlmSolver;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.solve.Monitor;

/**
 * A generalised linear model to fit. It is immutable, and threads may share it.
 *
 * <p>With ηᵢ = intercept + xᵢ·β + offsetᵢ, a fit minimises Σ wᵢ ℓ(yᵢ, ηᵢ) + (l2 / 2) ‖β‖² + l1
 * ‖β‖₁. That is a sum, not a mean, so l2 is 1/C of scikit-learn's LogisticRegression. The intercept
 * is never penalised, and penalties apply to the coefficients in the data's own units.
 */
public final class Glm {
  private final Settings settings;

  /** Written only by {@link #edit}, before a model's final field publishes them. */
  private static final class Settings {
    Family family;
    double l1;
    double l2;
    boolean intercept = true;
    IncrementalNewton solver = IncrementalNewton.create();
    @Nullable GlmModel start;
    @Nullable Path checkpoint;

    Settings(Family family) {
      this.family = family;
    }

    Settings copy() {
      Settings copy = new Settings(family);
      copy.l1 = l1;
      copy.l2 = l2;
      copy.intercept = intercept;
      copy.solver = solver;
      copy.start = start;
      copy.checkpoint = checkpoint;
      return copy;
    }
  }

  private Glm(Settings settings) {
    this.settings = settings;
  }

  /** A model with an intercept and no penalty. */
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

  /** The lasso, or with {@link #withL2} the elastic net. The zeros of its optimum are exact. */
  public Glm withL1(double penalty) {
    return edit(draft -> draft.l1 = Checks.notNegative("l1", penalty));
  }

  /** The ridge penalty, 0 unless set. */
  public Glm withL2(double penalty) {
    return edit(draft -> draft.l2 = Checks.notNegative("l2", penalty));
  }

  /** Whether the model has an intercept, as it does unless set. */
  public Glm withIntercept(boolean fitted) {
    return edit(draft -> draft.intercept = fitted);
  }

  /** The method, its tolerance and its back end: {@link IncrementalNewton#create} unless set. */
  public Glm withSolver(IncrementalNewton newSolver) {
    return edit(draft -> draft.solver = Objects.requireNonNull(newSolver));
  }

  /** Starts from a model with the same columns and classes, such as a cancelled fit's. */
  public Glm withStart(GlmModel model) {
    return edit(draft -> draft.start = Objects.requireNonNull(model));
  }

  /**
   * Has {@code fit} keep its state in a file as it goes, and resume from that file if it is there.
   * A fit that was cancelled or killed then ends as it would have. The file stays afterwards. One
   * from other data or settings, or a damaged one, is an {@link InvalidInputException}, and one
   * that cannot be written is an {@link java.io.UncheckedIOException}.
   */
  public Glm withCheckpoint(Path file) {
    return edit(draft -> draft.checkpoint = Objects.requireNonNull(file));
  }

  /**
   * Fits the model. A fit that does not converge throws nothing: see {@link GlmFit#status}.
   *
   * @throws InvalidInputException if the data does not suit the family, or holds a NaN
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public GlmFit fit(Dataset data) {
    Monitor monitor = new Monitor(solverSettings());
    GlmTask task = task(data);
    return solve(
        task,
        DataBlocks.of(List.of(data)),
        monitor,
        start -> GlmSolver.solve(task, monitor, start));
  }

  /**
   * Fits data that need not fit in memory, in few passes, to the optimum that {@link #fit(Dataset)}
   * would reach. It takes the default method only.
   */
  public GlmFit fit(DataBlocks data) {
    Monitor monitor = new Monitor(solverSettings());
    BlockSolver solver = new BlockSolver(RowSource.of(data), spec(), monitor);
    return solve(solver.task(), data, monitor, solver::solve);
  }

  private interface Solver {
    GlmResult from(@Nullable double[] start);
  }

  private GlmFit solve(GlmTask task, DataBlocks data, Monitor monitor, Solver solver) {
    double[] start = settings.start == null ? null : pointOf(settings.start, task);
    if (settings.checkpoint == null) {
      return new GlmFit(this, task.response(), solver.from(start));
    } else if (settings.l1 > 0) {
      throw new InvalidInputException("a fit with an L1 penalty cannot keep a checkpoint");
    }
    double[] print = DataPrint.of(RowSource.of(data));
    monitor.countPasses(1);
    try (Checkpoint checkpoint =
        new Checkpoint(settings.checkpoint, FitIdentity.of(this, print, start))) {
      monitor.keepIn(checkpoint);
      return new GlmFit(this, task.response(), solver.from(start));
    }
  }

  Family family() {
    return settings.family;
  }

  GlmSpec spec() {
    return new GlmSpec(settings.family.loss(), settings.l1, settings.l2, settings.intercept);
  }

  SolverSettings solverSettings() {
    return settings.solver.settings();
  }

  GlmTask task(Dataset data) {
    return GlmTask.of(LabelledRows.of(data), spec(), solverSettings().threads());
  }

  private Glm edit(Consumer<Settings> change) {
    Settings draft = settings.copy();
    change.accept(draft);
    return new Glm(draft);
  }

  static double[] pointOf(GlmModel model, GlmTask task) {
    int columns = task.response().rows().columns();
    int outputs = task.response().outputs();
    Checks.sameCount("columns in the starting model", model.columns(), "in the data", columns);
    Checks.sameCount("outputs in the starting model", model.outputs(), "are needed", outputs);
    double[] point = model.point();
    if (!Arrays.stream(point).allMatch(Double::isFinite)) {
      throw new InvalidInputException("the starting model has a coefficient that is not finite");
    }
    return point;
  }
}
