package org.incnewton.internal.cpu.kernel;

import java.util.ArrayDeque;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.incnewton.internal.Nullable;

/**
 * Calls vector kernels on a daemon thread until the optimising compiler has taken them, and then
 * changes each {@link Kernel} over. The thread ends when it has nothing left to do.
 */
public final class WarmUp implements Runnable {
  /** The optimising compiler takes a method after some thousands of calls. */
  private static final int ROUNDS = 6000 / KernelDrill.VARIANTS;

  /** A busy compiler asks for more calls, and takes first the method that has had most. */
  private static final int LATER_ROUNDS = ROUNDS / 16;

  /**
   * A kernel is compiled once it allocates this many times less than at first. It may never reach
   * 0, since Java 17 boxes a vector or two outside the loops of some kernels.
   */
  private static final int FEWER_BYTES = 8;

  /** While the compiler is at work, a kernel is tried this often, and at most so many times. */
  private static final long PAUSE_NANOS = 2_000_000;

  private static final int MOST_PAUSES = 500;

  private static final Set<Kernel> REQUESTED = EnumSet.noneOf(Kernel.class);
  private static final Queue<Trial> WAITING = new ArrayDeque<>();
  private static boolean running;

  private static final class Trial {
    final Kernel kernel;
    int turns;
    long firstBytes;

    Trial(Kernel kernel) {
      this.kernel = kernel;
    }
  }

  private @Nullable KernelDrill drill;

  private WarmUp() {}

  /** Has these compiled in this order, unless they have been asked for. It returns at once. */
  public static synchronized void request(Kernel... kernels) {
    for (Kernel kernel : kernels) {
      if (Kernels.VECTOR != null && REQUESTED.add(kernel)) {
        WAITING.add(new Trial(kernel));
      }
    }
    if (!running && !WAITING.isEmpty()) {
      Thread thread = new Thread(new WarmUp(), "incnewton-warm-up");
      thread.setDaemon(true);
      thread.start();
      running = true;
    }
  }

  /** Takes the next in line, after putting back one that is not done. */
  private static synchronized @Nullable Trial next(@Nullable Trial unfinished) {
    if (unfinished != null) {
      WAITING.add(unfinished);
    }
    running = !WAITING.isEmpty();
    return WAITING.poll();
  }

  @Override
  public void run() {
    Trial trial = next(null);
    while (trial != null) {
      boolean done;
      try {
        done = takeTurn(trial);
      } catch (OutOfMemoryError heapIsFull) {
        // The fit will report that. If it carries on, its own calls have the kernel compiled.
        done = true;
      }
      if (done) {
        trial.kernel.setCompiled(true);
      }
      trial = next(done ? null : trial);
    }
  }

  /** The first turn makes the kernel hot. Later ones wait for the compiler. */
  private boolean takeTurn(Trial trial) {
    if (drill == null) {
      drill = new KernelDrill(Objects.requireNonNull(Kernels.VECTOR));
    }
    if (trial.turns++ > 0) {
      LockSupport.parkNanos(PAUSE_NANOS);
    }
    for (int round = 0; round < (trial.turns == 1 ? ROUNDS : LATER_ROUNDS); round++) {
      long before = Jit.allocatedBytes();
      drill.run(trial.kernel);
      long bytes = Jit.allocatedBytes() - before;
      // The very first round also loads classes.
      if (trial.turns == 1 && round <= 1) {
        trial.firstBytes = bytes;
      } else if (before >= 0 && FEWER_BYTES * bytes <= trial.firstBytes) {
        return true;
      }
    }
    return trial.turns > MOST_PAUSES;
  }
}
