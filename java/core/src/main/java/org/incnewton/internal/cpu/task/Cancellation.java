package org.incnewton.internal.cpu.task;

import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.incnewton.internal.Nullable;

/**
 * Lets a cancelled fit leave a long step, such as one that builds and factors a Hessian. The solver
 * asks between steps; {@link Workers} ask here between tasks, on the fit's own thread.
 */
public final class Cancellation {
  private static final ThreadLocal<Cancellation> CURRENT = new ThreadLocal<>();

  /** How long a step may still take to end in the usual way, and so the time between questions. */
  private static final long GRACE_NANOS = 50_000_000;

  private final BooleanSupplier cancelled;
  private long asked = System.nanoTime();
  private boolean pending;

  private Cancellation(BooleanSupplier cancelled) {
    this.cancelled = cancelled;
  }

  /** Does the work, or if that is cancelled in a long step, gives what {@code abandoned} does. */
  public static <T> T during(BooleanSupplier cancelled, Supplier<T> work, Supplier<T> abandoned) {
    Cancellation outer = CURRENT.get();
    try {
      CURRENT.set(new Cancellation(cancelled));
      return work.get();
    } catch (Abandoned left) {
      CURRENT.remove();
      return abandoned.get();
    } finally {
      CURRENT.set(outer);
    }
  }

  static @Nullable Cancellation ofThisThread() {
    return CURRENT.get();
  }

  /** Throws once the fit has been cancelled for the time of grace. */
  void check() {
    long now = System.nanoTime();
    if (now - asked < GRACE_NANOS) {
      return;
    } else if (pending) {
      throw new Abandoned();
    }
    asked = now;
    pending = cancelled.getAsBoolean();
  }

  private static final class Abandoned extends RuntimeException {
    private static final long serialVersionUID = 1;

    Abandoned() {
      super("the fit was cancelled", null, false, false);
    }
  }
}
