package org.incnewton.io.internal.cache;

import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.spi.Backend;
import org.incnewton.io.internal.Schema;

/**
 * A file that has been parsed: into memory, or into a cache.
 *
 * @param whole null where the rows are in a cache
 */
public record StoredRows(
    Schema schema, long rows, long droppedRows, @Nullable Batch whole, Iterable<Batch> batches)
    implements RowSource, AutoCloseable {

  public static StoredRows inMemory(Batch all) {
    return new StoredRows(all.schema(), all.dataset().rows(), all.droppedRows(), all, List.of(all));
  }

  @Override
  public <R extends Serializable> R run(Pass<R> pass, Backend local) {
    Cursor cursor = new Cursor(batches.iterator());
    try {
      return pass.over(cursor, local);
    } catch (InvalidInputException fault) {
      throw fault.row().isPresent() ? Objects.requireNonNull(cursor.last).locate(fault) : fault;
    }
  }

  @Override
  public List<String> columnNames() {
    return schema.columnNames();
  }

  @Override
  public void close() throws IOException {
    if (batches instanceof Closeable cached) {
      cached.close();
    }
  }

  private static final class Cursor implements Iterator<Block> {
    private final Iterator<Batch> batches;
    private @Nullable Batch last;
    private long taken;

    Cursor(Iterator<Batch> batches) {
      this.batches = batches;
    }

    @Override
    public boolean hasNext() {
      return batches.hasNext();
    }

    @Override
    public Block next() {
      last = batches.next();
      return new Block(taken++, LabelledRows.of(last.dataset()));
    }
  }
}
