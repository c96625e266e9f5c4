package org.incnewton.spark.internal;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.incnewton.BackendChoice;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.Pass;

/** One pass, as an executor runs it on a partition. */
record PassTask<R extends Serializable>(Pass<R> pass, BackendChoice choice)
    implements Serializable {

  /** A pass's sum over some partitions, and the back ends that made it. */
  record Sum<R>(R value, Set<String> backends) implements Serializable {}

  /** A fault in a cell, on its way to the driver, which alone knows the features' names. */
  static final class CellFault extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int partition;
    private final long row;
    private final int column;

    CellFault(int partition, long row, int column, String reason) {
      super(reason);
      this.partition = partition;
      this.row = row;
      this.column = column;
    }

    InvalidInputException named(List<String> names) {
      String name = column < names.size() ? names.get(column) : Integer.toString(column);
      return BlockCutter.fault(partition, row, "feature " + name + ": " + getMessage());
    }
  }

  Sum<R> over(Iterator<CachedBlock> blocks) {
    LocatingIterator locating = new LocatingIterator(blocks);
    try {
      return TaskBackend.run(
          choice,
          backend ->
              new Sum<>(pass.over(locating, backend), new TreeSet<>(Set.of(backend.name()))));
    } catch (InvalidInputException fault) {
      throw locating.locate(fault);
    }
  }

  Sum<R> merge(Sum<R> earlier, Sum<R> later) {
    earlier.backends.addAll(later.backends);
    return new Sum<>(pass.merge(earlier.value, later.value), earlier.backends);
  }

  private static final class LocatingIterator implements Iterator<Block> {
    private final Iterator<CachedBlock> source;
    private @Nullable CachedBlock last;

    LocatingIterator(Iterator<CachedBlock> source) {
      this.source = source;
    }

    @Override
    public boolean hasNext() {
      return source.hasNext();
    }

    @Override
    public Block next() {
      last = source.next();
      return last.block();
    }

    RuntimeException locate(InvalidInputException fault) {
      if (last == null || fault.row().isEmpty()) {
        return fault;
      }
      long row = last.firstRow + fault.row().getAsInt();
      return fault.column().isEmpty()
          ? BlockCutter.fault(last.partition, row, fault.reason())
          : new CellFault(last.partition, row, fault.column().getAsInt(), fault.reason());
    }
  }
}
