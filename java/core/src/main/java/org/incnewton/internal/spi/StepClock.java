package org.incnewton.internal.spi;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.incnewton.internal.Nullable;

/** Adds up the time that one thread spends in each {@link Step}. No choice depends on it. */
public final class StepClock implements AutoCloseable {
  private static final ThreadLocal<StepClock> RUNNING = new ThreadLocal<>();

  private final @Nullable StepClock outer = RUNNING.get();
  private final long[] nanos = new long[Step.values().length];
  private Step step = Step.OTHER;
  private long since = System.nanoTime();

  private StepClock() {}

  /** Starts a clock on this thread. */
  public static StepClock start() {
    StepClock clock = new StepClock();
    RUNNING.set(clock);
    return clock;
  }

  static Step current() {
    return RUNNING.get() == null ? Step.OTHER : RUNNING.get().step;
  }

  /** Has this thread's clocks count towards another step. */
  static void switchTo(Step next) {
    for (StepClock clock = RUNNING.get(); clock != null; clock = clock.outer) {
      clock.count();
      clock.step = next;
    }
  }

  private void count() {
    long now = System.nanoTime();
    nanos[step.ordinal()] += now - since;
    since = now;
  }

  /** By each step's name, in their order. */
  public Map<String, Double> seconds() {
    if (isRunning()) {
      count();
    }
    Map<String, Double> seconds = new LinkedHashMap<>();
    for (Step each : Step.values()) {
      seconds.put(each.name().toLowerCase(Locale.ROOT), nanos[each.ordinal()] / 1e9);
    }
    return Collections.unmodifiableMap(seconds);
  }

  /** Whether it is the last that this thread has started and not closed. */
  public boolean isRunning() {
    return RUNNING.get() == this;
  }

  @Override
  public void close() {
    count();
    RUNNING.set(outer);
  }
}
