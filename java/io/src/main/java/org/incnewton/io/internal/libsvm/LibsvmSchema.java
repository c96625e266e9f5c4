package org.incnewton.io.internal.libsvm;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.data.NumberedNames;
import org.incnewton.io.DataFormat;
import org.incnewton.io.internal.Schema;

/**
 * One column for each index that the file used, in rising order. So it does not matter whether a
 * file counts from 0 or 1, and a huge index costs no more than a small one.
 */
public final class LibsvmSchema implements Schema {
  /** Indices below this are looked up in a table, and the rest by binary search. */
  static final int SMALL_INDEX = 1 << 22;

  private final long[] indices;
  private final int[] columnOfSmallIndex;

  private final List<String> tags;

  /**
   * Keeps the array, whose entries rise.
   *
   * @param tags those that the rows have in place of a label; otherwise empty
   */
  public LibsvmSchema(long[] indices, List<String> tags) {
    this.tags = tags;
    this.indices = indices;
    long largestSmall = Arrays.stream(indices).filter(i -> i < SMALL_INDEX).max().orElse(-1);
    columnOfSmallIndex = new int[(int) largestSmall + 1];
    Arrays.fill(columnOfSmallIndex, -1);
    for (int column = 0; column < indices.length && indices[column] < SMALL_INDEX; column++) {
      columnOfSmallIndex[(int) indices[column]] = column;
    }
  }

  /** Negative for an index that the file did not use. */
  int column(long index) {
    return index < columnOfSmallIndex.length
        ? columnOfSmallIndex[(int) index]
        : Arrays.binarySearch(indices, index);
  }

  public long[] indices() {
    return indices.clone();
  }

  @Override
  public DataFormat format() {
    return DataFormat.LIBSVM;
  }

  @Override
  public List<String> columnNames() {
    return new NumberedNames(indices.length, column -> indices[column]);
  }

  @Override
  public List<String> textLabels() {
    return List.of();
  }

  @Override
  public List<String> targets() {
    return tags;
  }
}
