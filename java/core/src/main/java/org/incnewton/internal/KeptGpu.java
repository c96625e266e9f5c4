package org.incnewton.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.incnewton.DeviceException;
import org.incnewton.internal.spi.Backend;

/**
 * Keeps a GPU open between one thread's jobs, for as long as anything {@link #hold}s it. So the
 * survey, a path, its folds and the last fit all find the rows there.
 */
public final class KeptGpu implements AutoCloseable {
  private static final ThreadLocal<KeptGpu> HELD = new ThreadLocal<>();

  /** By the devices that were in use, so that {@code auto} does not try them for every job. */
  final Map<List<Integer>, Failure> failures = new HashMap<>();

  private int holders;
  private @Nullable Backend idle;
  private List<Integer> idleDevices = List.of();

  /** The {@code stage} begins the line that reports it. */
  record Failure(String stage, DeviceException cause) {}

  private KeptGpu() {}

  /** This thread's. Each call needs a {@link #close} of its own. */
  public static KeptGpu hold() {
    KeptGpu kept = HELD.get() == null ? new KeptGpu() : HELD.get();
    HELD.set(kept);
    kept.holders++;
    return kept;
  }

  static boolean isOpen() {
    return HELD.get() != null && HELD.get().idle != null;
  }

  /** Runs a job on those devices, which it opens if need be. A job that throws closes them. */
  <T> T use(List<Integer> devices, Supplier<Backend> open, Function<Backend, T> job) {
    if (!idleDevices.equals(devices)) {
      closeIdle();
    }
    Backend gpu = idle == null ? open.get() : idle;
    // A job within this one opens another.
    idle = null;
    try {
      T result = job.apply(gpu);
      gpu.freeAllButKept();
      closeIdle();
      idle = gpu;
      idleDevices = List.copyOf(devices);
      return result;
    } finally {
      if (idle != gpu) {
        gpu.close();
      }
    }
  }

  private void closeIdle() {
    if (idle != null) {
      idle.close();
      idle = null;
    }
  }

  @Override
  public void close() {
    if (--holders == 0) {
      HELD.remove();
      closeIdle();
    }
  }
}
