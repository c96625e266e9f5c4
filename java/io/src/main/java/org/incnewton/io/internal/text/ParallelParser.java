package org.incnewton.io.internal.text;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Function;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;

/**
 * Parses the pieces of a file on several threads, and hands the results over in file order on the
 * calling thread. Only a few pieces are in memory at a time.
 */
public final class ParallelParser implements AutoCloseable {
  /** Gives the next piece, or null at the end. */
  public interface Pieces<P> {
    @Nullable
    P next() throws IOException;
  }

  private final ExecutorService pool;
  private final int threads;

  /** For several runs on the same threads. */
  public ParallelParser(int threads) {
    this.threads = threads;
    pool = Executors.newFixedThreadPool(threads, ParallelParser::newThread);
  }

  public static <P, T> void run(
      Pieces<P> pieces, Function<P, T> parser, Consumer<T> sink, int threads) throws IOException {
    try (ParallelParser workers = new ParallelParser(threads)) {
      workers.run(pieces, parser, sink);
    }
  }

  public <P, T> void run(Pieces<P> pieces, Function<P, T> parser, Consumer<T> sink)
      throws IOException {
    Deque<Future<T>> running = new ArrayDeque<>();
    for (P next; (next = next(pieces, running, sink)) != null; ) {
      P piece = next;
      running.add(pool.submit(() -> parser.apply(piece)));
      deliver(running, threads + 2, sink);
    }
    deliver(running, 0, sink);
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }

  private static <P, T> @Nullable P next(
      Pieces<P> pieces, Deque<Future<T>> running, Consumer<T> sink) throws IOException {
    try {
      return pieces.next();
    } catch (InvalidInputException | IOException later) {
      // An earlier piece's fault comes first, whatever the number of threads.
      deliver(running, 0, sink);
      throw later;
    }
  }

  private static <T> void deliver(Deque<Future<T>> running, int keep, Consumer<T> sink)
      throws IOException {
    while (running.size() > keep) {
      try {
        sink.accept(running.remove().get());
      } catch (InterruptedException interrupted) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("reading was interrupted");
      } catch (ExecutionException failed) {
        if (failed.getCause() instanceof RuntimeException cause) {
          throw cause;
        }
        if (failed.getCause() instanceof Error cause) {
          throw cause;
        }
        throw new IllegalStateException(failed);
      }
    }
  }

  public static Thread newThread(Runnable work) {
    Thread thread = new Thread(work, "incnewton-reader");
    thread.setDaemon(true);
    return thread;
  }
}
