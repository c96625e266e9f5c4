package org.incnewton.io.internal.design;

import java.io.Closeable;
import java.io.IOException;
import java.util.Collections;
import java.util.Iterator;
import org.incnewton.io.internal.Contrasts;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.PieceStore;
import org.incnewton.io.internal.cache.StoredRows;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.formula.ModelTerms;

/** A stored table seen through a formula. Each pass computes the formula's columns anew. */
public final class FormulaRows implements Iterable<Batch>, Closeable {
  private final StoredRows raw;
  private final FormulaEncoder encoder;

  private FormulaRows(StoredRows raw, FormulaEncoder encoder) {
    this.raw = raw;
    this.encoder = encoder;
  }

  /**
   * Learns the formula from the rows, which the result then owns. It is in memory if the store
   * would hold it.
   */
  public static StoredRows expand(
      ModelTerms formula, Contrasts contrasts, StoredRows raw, PieceStore store)
      throws IOException {
    try {
      FormulaSchema schema =
          new FormulaLearner(formula, (TableSchema) raw.schema(), raw.batches()).learn(contrasts);
      FormulaEncoder encoder = new FormulaEncoder(schema, false, false);
      // The columns are made from the table's own, so for a while both are held.
      double bytes = 2.0 * raw.rows() * schema.bytesPerRow();
      Batch whole = raw.whole();
      if (whole != null && store.wouldHold(raw.rows(), bytes)) {
        Limits.requireRoom(whole.source(), raw.rows(), bytes);
        return StoredRows.inMemory(encoder.encode(whole).withColumnNames());
      }
      return new StoredRows(
          schema, raw.rows(), raw.droppedRows(), null, new FormulaRows(raw, encoder));
    } catch (RuntimeException failure) {
      raw.close();
      throw failure;
    }
  }

  @Override
  public Iterator<Batch> iterator() {
    Iterator<Batch> batches = raw.batches().iterator();
    return new Iterator<>() {
      private Iterator<Batch> parts = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        return parts.hasNext() || batches.hasNext();
      }

      @Override
      public Batch next() {
        if (!parts.hasNext()) {
          parts = encoder.encodeInParts(batches.next()).iterator();
        }
        return parts.next();
      }
    };
  }

  @Override
  public void close() throws IOException {
    raw.close();
  }
}
