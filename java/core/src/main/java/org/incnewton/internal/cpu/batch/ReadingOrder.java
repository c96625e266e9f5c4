package org.incnewton.internal.cpu.batch;

/**
 * Whether to read a batch's rows first to last, or last to first.
 *
 * <p>Memory is twice as fast when it is read in rising order, and a garbage collector often lays
 * neighbouring rows out in falling order. Java hides addresses, so this tries the other way now and
 * then, and keeps the faster. It is the one use of a clock, and is only for work whose result is
 * the same in either order.
 */
final class ReadingOrder {
  private static final int LONGEST_WAIT = 64;

  private boolean backward;
  private int wait = 1;
  private int sinceTrial;
  private long started;
  private double usualNanos;

  /** Starts a batch, and says whether to read it backward. */
  boolean start() {
    started = System.nanoTime();
    return backward ^ sinceTrial == wait;
  }

  void finish(int rows) {
    double nanos = (double) (System.nanoTime() - started) / rows;
    if (sinceTrial++ < wait) {
      usualNanos = nanos;
      return;
    }
    boolean faster = nanos < usualNanos;
    backward ^= faster;
    wait = faster ? 1 : Math.min(LONGEST_WAIT, 2 * wait);
    sinceTrial = 0;
  }
}
