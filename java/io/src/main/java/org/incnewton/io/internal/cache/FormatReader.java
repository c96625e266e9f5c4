package org.incnewton.io.internal.cache;

import java.io.IOException;
import java.util.function.Consumer;
import org.incnewton.io.internal.Schema;

/** Reads one opened file, once, in one of three ways. */
public interface FormatReader {
  /** Everything, in memory or in a cache as the store decides, with a schema learned from it. */
  StoredRows readAll(PieceStore store) throws IOException;

  /** The schema that {@link #readAll} would learn, in bounded memory. */
  Schema scan() throws IOException;

  /**
   * Hands over the rows under a known schema, in order and in bounded memory.
   *
   * @param predicting whether labels may be absent, and incomplete rows are marked, not dropped
   */
  void readBlocks(Schema schema, boolean predicting, Consumer<Batch> sink) throws IOException;
}
