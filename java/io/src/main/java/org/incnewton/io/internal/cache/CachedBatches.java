package org.incnewton.io.internal.cache;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.incnewton.io.internal.text.ParallelParser;

/** The blocks in a cache. A second thread fetches each while the one before it is in use. */
final class CachedBatches implements Iterable<Batch>, Closeable {
  private final CacheFile file;
  private final Function<Unpacker, Batch> decode;
  private final ExecutorService fetcher =
      Executors.newSingleThreadExecutor(ParallelParser::newThread);

  CachedBatches(CacheFile file, Function<Unpacker, Batch> decode) {
    this.file = file;
    this.decode = decode;
  }

  @Override
  public Iterator<Batch> iterator() {
    if (fetcher.isShutdown()) {
      throw new IllegalStateException("the streamed data has been closed");
    }
    return new Iterator<>() {
      private int record;
      private CompletableFuture<Batch> coming = fetch(0);

      @Override
      public boolean hasNext() {
        return record < file.records();
      }

      @Override
      public Batch next() {
        CompletableFuture<Batch> due = coming;
        coming = fetch(++record);
        return await(due);
      }
    };
  }

  private CompletableFuture<Batch> fetch(int record) {
    if (record >= file.records()) {
      return CompletableFuture.failedFuture(new NoSuchElementException());
    }
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            return decode.apply(new Unpacker(file.read(record)));
          } catch (IOException failure) {
            throw new UncheckedIOException(failure);
          }
        },
        fetcher);
  }

  /** An interrupt waits for the pass to end, where the method sees it. */
  private static Batch await(CompletableFuture<Batch> due) {
    try {
      return due.join();
    } catch (CompletionException wrapped) {
      if (wrapped.getCause() instanceof Error cause) {
        throw cause;
      }
      throw wrapped.getCause() instanceof RuntimeException cause ? cause : wrapped;
    }
  }

  @Override
  public void close() throws IOException {
    fetcher.shutdown();
    file.close();
  }
}
