package org.incnewton.internal;

import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.incnewton.BackendChoice;
import org.incnewton.Method;
import org.incnewton.Progress;
import org.incnewton.internal.cpu.task.Helpers;

/**
 * What {@link org.incnewton.IncrementalNewton} holds.
 *
 * @param cycles 0 where the caller set none
 * @param blockSize 0 where the caller set none
 * @param devices the GPUs to use; empty for all that there are
 * @param executor null where a fit starts threads of its own
 */
public record SolverSettings(
    Method method,
    int cycles,
    int blockSize,
    CycleSettings incremental,
    double tolerance,
    BackendChoice backend,
    List<Integer> devices,
    int threads,
    @Nullable Executor executor,
    Consumer<Progress> listener,
    Consumer<String> notes,
    BooleanSupplier cancellation) {

  public static SolverSettings defaults() {
    return new SolverSettings(
        Method.AUTO,
        0,
        0,
        CycleSettings.DEFAULTS,
        1e-10,
        BackendChoice.AUTO,
        List.of(0),
        Runtime.getRuntime().availableProcessors(),
        null,
        progress -> {},
        note -> {},
        () -> false);
  }

  /**
   * Does the work of one call of the API, with the executor's threads if there is one. A GPU stays
   * open to its end.
   */
  public <T> T run(Supplier<T> work) {
    KeptGpu gpu = KeptGpu.hold();
    try (gpu) {
      return Helpers.using(executor, work);
    }
  }

  /** The same for work that has no result. */
  public void execute(Runnable work) {
    run(
        () -> {
          work.run();
          return this;
        });
  }

  /** A copy with some settings changed. */
  public SolverSettings edit(Consumer<Draft> change) {
    Draft draft = new Draft();
    change.accept(draft);
    return draft.done();
  }

  /** The settings while they are being edited. */
  public final class Draft {
    public Method method = method();
    public int cycles = cycles();
    public int blockSize = blockSize();
    public CycleSettings incremental = incremental();
    public double tolerance = tolerance();
    public BackendChoice backend = backend();
    public List<Integer> devices = devices();
    public int threads = threads();
    public @Nullable Executor executor = executor();
    public Consumer<Progress> listener = listener();
    public Consumer<String> notes = notes();
    public BooleanSupplier cancellation = cancellation();

    private SolverSettings done() {
      return new SolverSettings(
          method,
          cycles,
          blockSize,
          incremental,
          tolerance,
          backend,
          devices,
          threads,
          executor,
          listener,
          notes,
          cancellation);
    }
  }
}
