package org.incnewton.io;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.incnewton.DataBlocks;
import org.incnewton.Dataset;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.cache.StoredRows;

/**
 * A file that was parsed once into a compact temporary cache, ready to fit in bounded memory.
 * Closing it removes the cache, as does the end of the process.
 */
public final class StreamedData implements AutoCloseable {
  final StoredRows stored;

  StreamedData(StoredRows stored) {
    this.stored = stored;
  }

  /**
   * For {@code Glm.fit}. A fault that the fit finds in a row names the file and its row.
   *
   * @throws InvalidInputException if categories are absorbed, which needs {@link #inMemory}
   */
  public DataBlocks blocks() {
    if (!encoding().absorbed().isEmpty()) {
      throw new InvalidInputException(
          "withAbsorbed cannot go with rows that stream or are learnt online: it needs all the rows in memory");
    }
    return stored;
  }

  /**
   * Hands over the rows in blocks, in order, on the calling thread.
   *
   * @throws java.io.UncheckedIOException if the cache cannot be read
   */
  public void forEachBlock(Consumer<LoadedData> blocks) {
    stored.batches().forEach(batch -> blocks.accept(new LoadedData(batch)));
  }

  /** All the rows, if they fitted in the memory that they were allowed, and so need no cache. */
  public Optional<LoadedData> inMemory() {
    return Optional.ofNullable(stored.whole()).map(LoadedData::new);
  }

  /**
   * Makes whichever call suits the rows, such as {@code use(glm::fit, glm::fit)}.
   *
   * @throws InvalidInputException if the call does, and then with the file's own row and column
   */
  public <T> T use(Function<Dataset, T> inMemory, Function<DataBlocks, T> streamed) {
    LoadedData whole = inMemory().orElse(null);
    if (whole == null) {
      return streamed.apply(blocks());
    }
    try {
      return inMemory.apply(whole.dataset());
    } catch (InvalidInputException fault) {
      throw whole.locate(fault);
    }
  }

  public Encoding encoding() {
    return new Encoding(stored.schema());
  }

  public long rows() {
    return stored.rows();
  }

  /** How many rows were left out for a missing value. */
  public long droppedRows() {
    return stored.droppedRows();
  }

  /**
   * @throws IOException if the cache cannot be closed
   */
  @Override
  public void close() throws IOException {
    stored.close();
  }
}
