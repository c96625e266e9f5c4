package org.incnewton.internal.cpu.task;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.incnewton.internal.Nullable;

/**
 * The threads of one fit, the caller's among them. Between jobs they spin briefly before they
 * sleep, because a pass over a small data set takes less time than waking a thread.
 *
 * <p>Callers cut work into tasks by its size alone, give each task its own output and combine the
 * outputs in task order. That is why any number of threads gives the same bits.
 */
public final class Workers implements AutoCloseable {
  private static final long SPIN_NANOS = 200_000;

  /** One piece of a job. */
  public interface Task {
    /** {@code worker}, below {@link #threads}, picks scratch space that no running task shares. */
    void run(int index, int worker);
  }

  private final int threads;
  private final Helpers helpers;
  private volatile @Nullable Job current;
  private volatile boolean closed;

  public Workers(int threads) {
    this.threads = threads;
    helpers = Helpers.create(threads, this::serve);
  }

  public int threads() {
    return threads;
  }

  /** Where part {@code index} starts when {@code total} items are cut into equal parts. */
  public static int boundary(int total, int parts, int index) {
    return (int) ((long) total * index / parts);
  }

  /** Runs tasks 0 to count − 1 and waits for all of them. It rethrows the first failure. */
  public void run(int count, Task task) {
    Cancellation cancellation = Cancellation.ofThisThread();
    if (count <= 1 || threads == 1) {
      for (int index = 0; index < count; index++) {
        check(cancellation);
        task.run(index, 0);
      }
      return;
    }
    Job job = new Job(count, task, cancellation);
    current = job;
    helpers.wake(Math.min(threads, count) - 1);
    job.work(0);
    job.await();
  }

  private static void check(@Nullable Cancellation cancellation) {
    if (cancellation != null) {
      cancellation.check();
    }
  }

  private void serve(int worker) {
    Job done = null;
    long idleSince = System.nanoTime();
    while (!closed) {
      Job job = current;
      if (job != null && job != done) {
        job.work(worker);
        done = job;
        idleSince = System.nanoTime();
      } else if (System.nanoTime() - idleSince < SPIN_NANOS) {
        Thread.onSpinWait();
      } else {
        return;
      }
    }
  }

  @Override
  public void close() {
    closed = true;
    current = null;
    helpers.close();
  }

  private static final class Job {
    private final int count;
    private final Task task;
    private final @Nullable Cancellation cancellation;
    private final Thread caller = Thread.currentThread();
    private final AtomicInteger next = new AtomicInteger();
    private final AtomicInteger finished = new AtomicInteger();
    private final AtomicReference<Throwable> failure = new AtomicReference<>();

    Job(int count, Task task, @Nullable Cancellation cancellation) {
      this.cancellation = cancellation;
      this.count = count;
      this.task = task;
    }

    void work(int worker) {
      for (int index; (index = next.getAndIncrement()) < count; ) {
        try {
          if (failure.get() == null) {
            check(worker == 0 ? cancellation : null);
            task.run(index, worker);
          }
        } catch (Throwable e) {
          failure.compareAndSet(null, e);
        }
        if (finished.incrementAndGet() == count && worker != 0) {
          LockSupport.unpark(caller);
        }
      }
    }

    void await() {
      long since = System.nanoTime();
      while (finished.get() < count) {
        if (System.nanoTime() - since < SPIN_NANOS) {
          Thread.onSpinWait();
        } else {
          LockSupport.park(this);
        }
      }
      Throwable thrown = failure.get();
      if (thrown instanceof Error error) {
        throw error;
      } else if (thrown != null) {
        throw thrown instanceof RuntimeException e ? e : new IllegalStateException(thrown);
      }
    }
  }
}
