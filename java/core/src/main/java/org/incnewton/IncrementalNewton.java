package org.incnewton;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.incnewton.internal.CycleSettings;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.sum.SumSolver;

/** A solver: the method and its settings. It is immutable, and threads may share it. */
public final class IncrementalNewton {
  /** Each thread has scratch space of its own, so a mistyped count must not exhaust the heap. */
  private static final int MOST_THREADS = 1024;

  private final SolverSettings settings;

  private IncrementalNewton(SolverSettings settings) {
    this.settings = settings;
  }

  /** The default method on every core, or on a GPU where that pays, to a tolerance of 1e-10. */
  public static IncrementalNewton create() {
    return new IncrementalNewton(SolverSettings.defaults());
  }

  /** {@link Method#AUTO} unless set. */
  public IncrementalNewton withMethod(Method method) {
    return edit(draft -> draft.method = Objects.requireNonNull(method));
  }

  /** Chooses the incremental method, with this rule in place of {@link StepRule#unit}. */
  public IncrementalNewton withStep(StepRule rule) {
    return withMethod(Method.INCREMENTAL).with(settings.incremental().withStep(rule.schedule()));
  }

  /**
   * C, a bound on the norm of each component's Hessian, which α* needs. A model derives its own
   * where the family bounds ℓ″; its components are blocks of rows. A {@link FiniteSum} takes the
   * largest norm that it has met.
   *
   * @throws InvalidInputException unless it is finite and above 0
   */
  public IncrementalNewton withHessianBound(double bound) {
    Checks.positive("the Hessian bound", bound);
    return with(settings.incremental().withHessianBound(bound));
  }

  /** The incremental method takes its components in a new order each cycle, a penalty first. */
  public IncrementalNewton withShuffle(long seed) {
    return with(settings.incremental().withShuffle(seed));
  }

  /**
   * Whether the incremental method works out {@link Cycle#gradientError}, for n³ flops a cycle, and
   * {@link Solution#averageHessian}.
   */
  public IncrementalNewton withDiagnostics(boolean wanted) {
    return with(settings.incremental().withDiagnostics(wanted));
  }

  /**
   * Stops with {@link Status#CYCLES_DONE} after this many cycles of the incremental method, or
   * steps of the default one, unless it converges first.
   *
   * @throws InvalidInputException if it is below 1
   */
  public IncrementalNewton withCycles(int cycles) {
    return edit(draft -> draft.cycles = Checks.atLeast("the number of cycles", cycles, 1));
  }

  /**
   * The rows in each step of the incremental method, or in the first step of the default one.
   *
   * @throws InvalidInputException if it is below 1
   */
  public IncrementalNewton withBlockSize(int rows) {
    return edit(draft -> draft.blockSize = Checks.atLeast("the block size", rows, 1));
  }

  /**
   * How far the objective may end above its optimum, relatively. An unpenalised model goes on until
   * its coefficients are right to √tolerance / 10 of a standard error.
   *
   * @throws InvalidInputException unless it is finite and above 0
   */
  public IncrementalNewton withTolerance(double tolerance) {
    return edit(draft -> draft.tolerance = Checks.positive("the tolerance", tolerance));
  }

  /** {@link BackendChoice#AUTO} unless set. */
  public IncrementalNewton withBackend(BackendChoice backend) {
    return edit(draft -> draft.backend = Objects.requireNonNull(backend));
  }

  /**
   * Which GPU to use, counted from 0.
   *
   * @throws InvalidInputException if it is negative
   */
  public IncrementalNewton withDevice(int device) {
    return withDevices(device);
  }

  /**
   * The GPUs among which a model's rows are split. The first also holds the Hessian. Under {@link
   * BackendChoice#AUTO} the fit carries on without one that fails.
   *
   * @throws InvalidInputException if there are none, or one is negative or named twice
   */
  public IncrementalNewton withDevices(int... devices) {
    Checks.atLeast("the number of devices", devices.length, 1);
    Set<Integer> distinct = new LinkedHashSet<>();
    for (int device : devices) {
      if (!distinct.add(Checks.atLeast("the device", device, 0))) {
        throw new InvalidInputException("the device " + device + " is named twice");
      }
    }
    return edit(draft -> draft.devices = List.copyOf(distinct));
  }

  /** {@link #withDevices} with every GPU that the driver shows. */
  public IncrementalNewton withAllDevices() {
    return edit(draft -> draft.devices = List.of());
  }

  /**
   * The CPU's threads. The result has the same bits for any number.
   *
   * @throws InvalidInputException if it is below 1
   */
  public IncrementalNewton withThreads(int threads) {
    Checks.atLeast("the number of threads", threads, 1);
    return edit(draft -> draft.threads = Math.min(threads, MOST_THREADS));
  }

  /**
   * Has a fit borrow its helpers from an executor, and start no threads for the CPU's work. The
   * calling thread works too, and takes what no helper does, so an executor that is busy or shut
   * down only slows the fit. {@link #withThreads} still bounds how many work at once.
   */
  public IncrementalNewton withExecutor(Executor executor) {
    return edit(draft -> draft.executor = Objects.requireNonNull(executor));
  }

  /** Is told of every step, on the thread that called the fit. */
  public IncrementalNewton withListener(Consumer<Progress> listener) {
    return edit(draft -> draft.listener = Objects.requireNonNull(listener));
  }

  /**
   * Is told, in a sentence and before it starts, of work that has no quick way and will take many
   * seconds. That includes the fit's standard errors. It is called on the caller's thread.
   */
  public IncrementalNewton withNotes(Consumer<String> reader) {
    return edit(draft -> draft.notes = Objects.requireNonNull(reader));
  }

  /**
   * Is asked now and then on the thread that called the fit; once it says true the fit ends with
   * {@link Status#CANCELLED}. A model on the CPU leaves a long step in the middle, and takes one
   * more pass for its objective; with a checkpoint it finishes the step. Interrupting the thread
   * does the same.
   */
  public IncrementalNewton withCancellation(BooleanSupplier cancelled) {
    return edit(draft -> draft.cancellation = Objects.requireNonNull(cancelled));
  }

  /**
   * Minimises a sum from a starting point, which is left unchanged. A run that does not converge,
   * or whose component fails, throws nothing: see {@link Solution#status}.
   *
   * @throws InvalidInputException if the start has the wrong length or is not finite
   * @throws DeviceException if a GPU is demanded, and it is missing or fails
   */
  public Solution minimize(FiniteSum sum, double[] start) {
    return settings.run(() -> new Solution(SumSolver.solve(sum.spec(), settings, start)));
  }

  SolverSettings settings() {
    return settings;
  }

  private IncrementalNewton with(CycleSettings incremental) {
    return edit(draft -> draft.incremental = incremental);
  }

  private IncrementalNewton edit(Consumer<SolverSettings.Draft> change) {
    return new IncrementalNewton(settings.edit(change));
  }
}
