package org.incnewton.internal.rows;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.incnewton.Dataset;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.Backend;

/** A caller's blocks, taken in order on the calling thread. */
public final class LocalBlocks implements RowSource {
  private final Iterable<? extends Dataset> blocks;
  private volatile List<String> columnNames = List.of();

  public LocalBlocks(Iterable<? extends Dataset> blocks) {
    this.blocks = blocks;
  }

  @Override
  public <R extends Serializable> R run(Pass<R> pass, Backend local) {
    Cursor cursor = new Cursor(blocks.iterator());
    try {
      return pass.over(cursor, local);
    } catch (InvalidInputException fault) {
      throw cursor.locate(fault);
    }
  }

  @Override
  public List<String> columnNames() {
    return columnNames;
  }

  private final class Cursor implements Iterator<Block> {
    private final Iterator<? extends Dataset> source;
    private long taken;
    private long rowsBefore;
    private int lastRows;

    Cursor(Iterator<? extends Dataset> source) {
      this.source = source;
    }

    @Override
    public boolean hasNext() {
      rowsBefore += lastRows;
      lastRows = 0;
      return source.hasNext();
    }

    @Override
    public Block next() {
      LabelledRows rows = LabelledRows.of(source.next());
      lastRows = rows.rows();
      if (!rows.columnNames().isEmpty()) {
        columnNames = rows.columnNames();
      }
      return new Block(taken++, rows);
    }

    InvalidInputException locate(InvalidInputException fault) {
      if (fault.row().isEmpty()) {
        return fault;
      }
      long row = rowsBefore + fault.row().getAsInt();
      if (row > Integer.MAX_VALUE) {
        return new InvalidInputException("row " + row + ": " + fault.reason());
      } else if (fault.column().isEmpty()) {
        return InvalidInputException.inRow((int) row, fault.reason());
      }
      int column = fault.column().getAsInt();
      String name = columnNames.isEmpty() ? Integer.toString(column) : columnNames.get(column);
      return InvalidInputException.inCell((int) row, column, name, fault.reason());
    }
  }
}
