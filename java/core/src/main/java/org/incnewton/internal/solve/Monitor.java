package org.incnewton.internal.solve;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.incnewton.Cycle;
import org.incnewton.Method;
import org.incnewton.Progress;
import org.incnewton.Status;
import org.incnewton.Summary;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.checkpoint.Checkpoint;
import org.incnewton.internal.checkpoint.SavedState;

/** Counts the work of one fit, tells its listener, and asks whether it has been cancelled. */
public final class Monitor {
  /** The share of a progress bar that the first sweep fills. */
  private static final double SWEEP_SHARE = 0.15;

  /** Work, as {@code Costs} counts it, that takes about five seconds. */
  private static final double SLOW = 2e10;

  private static final int MOST_STEPS = 20_000;

  private final SolverSettings settings;
  private long started = System.nanoTime();
  private final List<Cycle> trace = new ArrayList<>();
  private int iterations;
  private double passes;
  private int refreshes;
  private int factorizations;
  private double curvatureWork;
  private double firstGap = Double.NaN;
  private double fraction;
  private @Nullable Checkpoint checkpoint;

  /** Not null where only the point is saved. */
  private @Nullable Supplier<double[]> savedPoint;

  private String plan = "";
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Set<String> notes = new HashSet<>();

  public Monitor(SolverSettings settings) {
    this.settings = settings;
    if (settings.method() == Method.AUTO) {
      warnings.addAll(settings.incremental().unusedWarnings());
    }
  }

  public void warn(String warning) {
    warnings.add(warning);
  }

  /** Says what is about to be done, once, if that is much work as {@code Costs} counts it. */
  public void noteIfSlow(double work, Supplier<String> what) {
    if (work > SLOW && notes.add(what.get())) {
      settings.notes().accept("this may be slow, because " + what.get());
    }
  }

  /** See {@link Summary#plan}. */
  public void setPlan(String description) {
    plan = description;
  }

  public SolverSettings settings() {
    return settings;
  }

  public int iterations() {
    return iterations;
  }

  int cycles() {
    return trace.size();
  }

  public double passes() {
    return passes;
  }

  /** Begins the next fit of a path, with nothing counted. */
  public void restart() {
    started = System.nanoTime();
    iterations = refreshes = factorizations = 0;
    passes = curvatureWork = fraction = 0;
    firstGap = Double.NaN;
  }

  public void countIteration() {
    iterations++;
  }

  /** Forgets the cycles of a run that a failing device cut short. */
  void startTrace() {
    iterations -= trace.size();
    trace.clear();
  }

  void countCycle(Cycle cycle) {
    iterations++;
    trace.add(cycle);
  }

  public void countPasses(double share) {
    passes += share;
  }

  /** Adds the counts of a fit that was made on the side. */
  public void countWorkOf(Monitor other) {
    iterations += other.iterations;
    passes += other.passes;
    refreshes += other.refreshes;
    factorizations += other.factorizations;
  }

  public void countRefresh() {
    refreshes++;
  }

  public void countFactorization() {
    factorizations++;
  }

  /** Adds work on a Hessian or its factor, as {@code Costs} counts it. */
  public void countCurvatureWork(double work) {
    curvatureWork += work;
  }

  /** Proximal fits count this, to know when another method would be cheaper. */
  public double curvatureWork() {
    return curvatureWork;
  }

  /** Whether the fit has taken all the steps that it may. */
  public boolean isAtLimit() {
    return iterations >= (settings.cycles() > 0 ? settings.cycles() : MOST_STEPS);
  }

  public void keepIn(@Nullable Checkpoint file) {
    checkpoint = file;
  }

  /** Whether a method saves its whole state, which it can do only between steps. */
  public boolean keepsCheckpoint() {
    return checkpoint != null && savedPoint == null;
  }

  /** The length of the point in a state that is yet to be resumed from, or 0. */
  public int savedDimension() {
    return checkpoint == null ? 0 : checkpoint.savedDimension();
  }

  /** From now on each step saves this point, in place of the method's own state. */
  public void savePointOnly(Supplier<double[]> point) {
    savedPoint = point;
  }

  /** Moves to the point that the checkpoint holds, and says whether there is one. */
  public boolean resumePoint(double[] point) {
    SavedState saved = resume();
    if (saved != null) {
      saved.readPoint("point", point);
    }
    return saved != null;
  }

  public void saveLastPoint() {
    savePoint(true);
  }

  private void savePoint(boolean last) {
    Supplier<double[]> point = savedPoint;
    if (point != null) {
      save(state -> state.put("point", point.get()), last);
    }
  }

  /** The state to resume from, if there is one. Its counts replace these. */
  @Nullable
  SavedState resume() {
    SavedState saved = checkpoint == null ? null : checkpoint.takeSaved();
    if (saved != null) {
      restoreCounts(saved);
    }
    return saved;
  }

  /** Saves a method's state if that is due, or if it is the {@code last}. */
  void save(Consumer<SavedState> state, boolean last) {
    if (checkpoint != null) {
      checkpoint.save(state.andThen(this::saveCounts), last);
    }
  }

  private void saveCounts(SavedState state) {
    state.put("iterations", iterations);
    state.put("passes", passes);
    state.put("refreshes", refreshes);
    state.put("factorizations", factorizations);
    AcceptedCycle.save(state, trace);
  }

  private void restoreCounts(SavedState state) {
    iterations = state.getCount("iterations", iterations);
    passes = state.getDouble("passes", passes);
    refreshes = state.getCount("refreshes", refreshes);
    factorizations = state.getCount("factorizations", factorizations);
    trace.clear();
    trace.addAll(AcceptedCycle.restore(state));
  }

  public boolean cancelled() {
    return Thread.currentThread().isInterrupted() || settings.cancellation().getAsBoolean();
  }

  /** Reports that a share of the first sweep is done. */
  public void reportSweep(double share) {
    report(Double.NaN, Double.NaN, SWEEP_SHARE * share);
  }

  /** Reports a step, taking the digits gained on the way to the threshold as the share done. */
  public void reportGap(double objective, double gap, double threshold) {
    firstGap = gap <= firstGap ? firstGap : gap;
    double share = gap <= threshold ? 1 : Math.log(firstGap / gap) / Math.log(firstGap / threshold);
    report(objective, gap, SWEEP_SHARE + (1 - SWEEP_SHARE) * share);
  }

  public void report(double objective, double gap, double share) {
    fraction = share > fraction ? Math.min(1, share) : fraction;
    savePoint(false);
    settings.listener().accept(new Step(iterations, passes, objective, gap, fraction));
  }

  public Summary summary(Outcome outcome, Backends.Choice choice) {
    choice.shortage().ifPresent(this::warn);
    return new Totals(
        outcome.status(),
        outcome.message(),
        outcome.objective(),
        Double.isFinite(outcome.gapBound())
            ? OptionalDouble.of(outcome.gapBound())
            : OptionalDouble.empty(),
        iterations,
        passes,
        refreshes,
        factorizations,
        choice.name(),
        choice.reason(),
        choice.unusedGpu(),
        choice.devices(),
        (System.nanoTime() - started) / 1e9,
        List.copyOf(trace),
        plan,
        List.copyOf(warnings));
  }

  /** A summary with a warning that only the finished fit could give. */
  public static Summary withWarning(Summary summary, String warning) {
    List<String> all = new ArrayList<>(summary.warnings());
    all.add(warning);
    return new Totals(
        summary.status(),
        summary.message(),
        summary.objective(),
        summary.gapBound(),
        summary.iterations(),
        summary.passes(),
        summary.refreshes(),
        summary.factorizations(),
        summary.backend(),
        summary.backendReason(),
        summary.unusedGpu(),
        summary.devices(),
        summary.seconds(),
        summary.trace(),
        summary.plan(),
        List.copyOf(all));
  }

  private record Step(int iteration, double passes, double objective, double gap, double fraction)
      implements Progress {}

  private record Totals(
      Status status,
      String message,
      double objective,
      OptionalDouble gapBound,
      int iterations,
      double passes,
      int refreshes,
      int factorizations,
      String backend,
      String backendReason,
      Optional<String> unusedGpu,
      List<Integer> devices,
      double seconds,
      List<Cycle> trace,
      String plan,
      List<String> warnings)
      implements Summary {}
}
