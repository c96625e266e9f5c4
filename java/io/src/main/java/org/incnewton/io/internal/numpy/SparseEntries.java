package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.ZipArchive;

/**
 * The entries of a matrix that SciPy's {@code save_npz} wrote, a row at a time. Compressed rows are
 * read as they come. Compressed columns and coordinates are first sorted into rows, in memory.
 */
final class SparseEntries {
  private static final String DAMAGED = "the sparse matrix is damaged: its arrays do not agree";
  private static final int BYTES_PER_ENTRY = 12;

  final long rows;
  final int columns;

  /** The row in hand, in its first {@link #length} places, with columns rising. */
  int[] indices = new int[16];

  double[] values = new double[16];
  int length;

  private final ZipArchive zip;
  private final Origin origin;
  private final String format;
  private Numbers[] streams = {};
  private long position;

  // The rows of another format, once sorted.
  private int[] sortedStarts = {};
  private int[] sortedIndices = {};
  private double[] sortedValues = {};

  SparseEntries(ZipArchive zip, Origin origin) throws IOException {
    this.zip = zip;
    this.origin = origin;
    NpyArray name = NpyArray.ofNpy(zip.open("format.npy"), origin);
    format = name.holdsText() ? name.text(name.read(1), 0) : "";
    if (!List.of("csr", "csc", "coo").contains(format)) {
      throw origin.error(
          "the sparse format "
              + Wording.quote(format)
              + " is not supported; save the matrix with tocsr()");
    }
    Numbers shape = new Numbers("shape");
    if (shape.left != 2) {
      throw origin.error("the sparse array must have two dimensions");
    }
    rows = shape.nextBelow(Long.MAX_VALUE);
    long width = shape.nextBelow(Long.MAX_VALUE);
    if (width == 0 || width > Limits.SPARSE_COLUMNS) {
      throw origin.error(
          "a sparse matrix needs from 1 to the limit of "
              + Wording.count(Limits.SPARSE_COLUMNS, "column"));
    }
    columns = (int) width;
  }

  /** Moves to a row; they must be asked for in order. */
  void read(long row) throws IOException {
    length = 0;
    if (format.equals("csr")) {
      readCompressed(row);
    } else {
      if (row == 0) {
        sortIntoRows();
      }
      for (int k = sortedStarts[(int) row]; k < sortedStarts[(int) row + 1]; k++) {
        add(sortedIndices[k], sortedValues[k]);
      }
    }
    putInOrder();
  }

  private void readCompressed(long row) throws IOException {
    if (row == 0) {
      streams = new Numbers[] {new Numbers("indptr"), new Numbers("indices"), new Numbers("data")};
      require(streams[0].left == rows + 1 && streams[0].nextBelow(1) == 0);
    }
    long end = streams[0].nextBelow(Long.MAX_VALUE);
    require(end >= position);
    Limits.requireRoomForPart(
        "a row", BYTES_PER_ENTRY * Math.min(end - position, streams[2].left), origin);
    for (; position < end; position++) {
      add((int) streams[1].nextBelow(columns), streams[2].next());
    }
  }

  private void add(int index, double value) {
    if (length == indices.length) {
      indices = Arrays.copyOf(indices, 2 * length);
      values = Arrays.copyOf(values, 2 * length);
    }
    indices[length] = index;
    values[length++] = value;
  }

  /** SciPy allows any order within a row, and adds up entries that share a place. */
  private void putInOrder() {
    boolean rising = true;
    for (int k = 1; k < length; k++) {
      rising &= indices[k] > indices[k - 1];
    }
    if (rising) {
      return;
    }
    long[] order = new long[length];
    Arrays.setAll(order, k -> (long) indices[k] << Integer.SIZE | k);
    Arrays.sort(order);
    double[] given = Arrays.copyOf(values, length);
    length = 0;
    for (long entry : order) {
      int index = (int) (entry >> Integer.SIZE);
      if (length > 0 && indices[length - 1] == index) {
        values[length - 1] += given[(int) entry];
      } else {
        add(index, given[(int) entry]);
      }
    }
  }

  /** Reads the rows' numbers twice: to count each row's entries, and then to place them. */
  private void sortIntoRows() throws IOException {
    boolean byColumn = format.equals("csc");
    Numbers data = new Numbers("data");
    long entries = data.left;
    if ((double) BYTES_PER_ENTRY * entries + 4.0 * rows > Runtime.getRuntime().maxMemory() / 2.0
        || Math.max(entries, rows) > Limits.ROWS) {
      throw origin.error(
          "sorting this "
              + format
              + " matrix into rows takes more than the limit of half the heap; save it with tocsr()");
    }
    int[] starts = new int[(int) rows + 2];
    Numbers rowOfEntry = new Numbers(byColumn ? "indices" : "row");
    for (long k = 0; k < entries; k++) {
      starts[(int) rowOfEntry.nextBelow(rows) + 2]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    sortedIndices = new int[(int) entries];
    sortedValues = new double[(int) entries];
    rowOfEntry = new Numbers(byColumn ? "indices" : "row");
    Numbers columnMarks = new Numbers(byColumn ? "indptr" : "col");
    long endOfColumn = byColumn ? columnMarks.nextBelow(1) : Long.MAX_VALUE;
    int column = -1;
    for (long k = 0; k < entries; k++) {
      for (; k >= endOfColumn; column++) {
        endOfColumn = columnMarks.nextBelow(entries + 1);
      }
      column = byColumn ? column : (int) columnMarks.nextBelow(columns);
      require(column < columns);
      int place = starts[(int) rowOfEntry.nextBelow(rows) + 1]++;
      sortedIndices[place] = column;
      sortedValues[place] = data.next();
    }
    sortedStarts = starts;
  }

  private void require(boolean condition) {
    if (!condition) {
      throw origin.error(DAMAGED);
    }
  }

  /** The elements of one of the archive's arrays, in turn. */
  private final class Numbers {
    private static final int AT_A_TIME = 1 << 13;

    private final NpyArray array;
    private ByteBuffer elements = ByteBuffer.allocate(0);
    private int next = AT_A_TIME;
    private long left;

    Numbers(String name) throws IOException {
      array = NpyArray.ofNpy(zip.open(name + ".npy"), origin);
      left = array.rows;
      require(
          !array.holdsText()
              && array.columns == 1
              && array.header.bytes() < (double) zip.size(name + ".npy"));
    }

    double next() throws IOException {
      require(left > 0);
      if (next == AT_A_TIME) {
        elements = array.read((int) Math.min(left, AT_A_TIME));
        next = 0;
      }
      left--;
      return array.number(elements, next++);
    }

    long nextBelow(long bound) throws IOException {
      double value = next();
      require(value >= 0 && value < (double) bound);
      return (long) value;
    }
  }
}
