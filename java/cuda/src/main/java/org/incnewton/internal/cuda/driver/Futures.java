package org.incnewton.internal.cuda.driver;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Waiting for another thread's work as if it had been done on this one. */
final class Futures {
  private Futures() {}

  /** Its result, or what it threw. */
  static <T> T result(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException thrown ? thrown : e;
    }
  }

  /** Waits until it has succeeded or failed. */
  static void awaitEnd(CompletableFuture<?> future) {
    future.handle((result, failure) -> true).join();
  }
}
