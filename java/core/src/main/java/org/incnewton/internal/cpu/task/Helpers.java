package org.incnewton.internal.cpu.task;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.incnewton.internal.Nullable;

/**
 * The threads that help the caller of a fit: its own, or those of an {@link Executor}. A helper may
 * come late or never, since the caller takes whatever tasks are left.
 */
public abstract sealed class Helpers {
  /** Kept by thread, so that each part of a fit finds it without being handed it. */
  private static final ThreadLocal<Executor> EXECUTOR = new ThreadLocal<>();

  /**
   * Does some work, during which all {@link Workers} that this thread makes use the executor, or
   * threads of their own if that is null.
   */
  public static <T> T using(@Nullable Executor executor, Supplier<T> work) {
    Executor outer = EXECUTOR.get();
    EXECUTOR.set(executor);
    try {
      return work.get();
    } finally {
      EXECUTOR.set(outer);
    }
  }

  /** {@code serve} works as the helper of that number, from 1, until it has been idle a while. */
  static Helpers create(int threads, IntConsumer serve) {
    Executor executor = EXECUTOR.get();
    return executor == null ? new Own(serve) : new Borrowed(executor, threads, serve);
  }

  /** Sets the first so many helpers going. */
  abstract void wake(int wanted);

  abstract void close();

  /** Threads that sleep between jobs, and end with the fit. */
  private static final class Own extends Helpers {
    private final IntConsumer serve;
    private final List<Thread> threads = new ArrayList<>();
    private volatile boolean closed;

    Own(IntConsumer serve) {
      this.serve = serve;
    }

    @Override
    void wake(int wanted) {
      while (threads.size() < wanted) {
        int worker = threads.size() + 1;
        Thread helper = new Thread(() -> live(worker), "incnewton-" + worker);
        helper.setDaemon(true);
        helper.start();
        threads.add(helper);
      }
      for (int i = 0; i < wanted; i++) {
        LockSupport.unpark(threads.get(i));
      }
    }

    private void live(int worker) {
      while (!closed) {
        serve.accept(worker);
        LockSupport.park(this);
      }
    }

    @Override
    void close() {
      closed = true;
      threads.forEach(LockSupport::unpark);
    }
  }

  /** An executor's threads, which go back to it between jobs. */
  private static final class Borrowed extends Helpers {
    private final Executor executor;
    private final IntConsumer serve;

    /** 1 for each helper that is queued or running, so that no two share a number. */
    private final AtomicIntegerArray submitted;

    Borrowed(Executor executor, int threads, IntConsumer serve) {
      this.executor = executor;
      this.serve = serve;
      submitted = new AtomicIntegerArray(threads);
    }

    @Override
    void wake(int wanted) {
      for (int worker = 1; worker <= wanted; worker++) {
        if (submitted.compareAndSet(worker, 0, 1)) {
          submit(worker);
        }
      }
    }

    private void submit(int worker) {
      Thread caller = Thread.currentThread();
      try {
        executor.execute(
            () -> {
              // An executor may run this on the caller, which would then wait for itself.
              if (Thread.currentThread() != caller) {
                serve.accept(worker);
              }
              submitted.set(worker, 0);
            });
      } catch (RejectedExecutionException full) {
        submitted.set(worker, 0);
      }
    }

    @Override
    void close() {}
  }
}
