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
public final class ParallelParser {
  /** Gives the next piece, or null at the end. */
  public interface Pieces<P> {
    @Nullable
    P next() throws IOException;
  }

  private ParallelParser() {}

  public static <P, T> void run(
      Pieces<P> chunks, Function<P, T> parser, Consumer<T> sink, int threads) throws IOException {
    ExecutorService pool = Executors.newFixedThreadPool(threads, ParallelParser::newThread);
    Deque<Future<T>> running = new ArrayDeque<>();
    try {
      for (P chunk = next(chunks, running, sink);
          chunk != null;
          chunk = next(chunks, running, sink)) {
        P piece = chunk;
        running.add(pool.submit(() -> parser.apply(piece)));
        deliver(running, threads + 2, sink);
      }
      deliver(running, 0, sink);
    } finally {
      pool.shutdownNow();
    }
  }

  private static <P, T> @Nullable P next(
      Pieces<P> chunks, Deque<Future<T>> running, Consumer<T> sink) throws IOException {
    try {
      return chunks.next();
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
