package org.incnewton.io.internal.cache;

import java.util.Arrays;

/**
 * Where each row of a data set stands in its file. Rows are dropped and lines skipped only now and
 * then, so only the places where the numbering jumps are stored.
 */
public final class RowPlaces {
  /** Added to a row's number to stand for its line, in a file that has no lines. */
  public static final long NO_LINE = Long.MIN_VALUE;

  /** The same, where rows are counted from 1 as in a table. */
  public static final long SAME_AS_ROW = Long.MIN_VALUE / 2;

  private int[] indices = new int[4];
  private long[] rows = new long[4];
  private long[] lines = new long[4];
  private int jumps;
  private int size;

  public int size() {
    return size;
  }

  /** Adds the file's data row {@code row}, counted from 1, which begins on {@code line}. */
  public void add(long row, long line) {
    int run = jumps == 0 ? 0 : size - indices[jumps - 1];
    if (jumps == 0 || row != rows[jumps - 1] + run || line != lines[jumps - 1] + run) {
      addJump(size, row, line);
    }
    size++;
  }

  /** Adds a block's rows, which it numbered without knowing of the {@code rowsBefore} it. */
  public void addAll(RowPlaces block, long rowsBefore) {
    for (int jump = 0; jump < block.jumps; jump++) {
      addJump(size + block.indices[jump], rowsBefore + block.rows[jump], block.lines[jump]);
    }
    size += block.size;
  }

  private void addJump(int index, long row, long line) {
    if (jumps == indices.length) {
      indices = Arrays.copyOf(indices, 2 * jumps);
      rows = Arrays.copyOf(rows, 2 * jumps);
      lines = Arrays.copyOf(lines, 2 * jumps);
    }
    indices[jumps] = index;
    rows[jumps] = row;
    lines[jumps++] = line;
  }

  public void pack(Packer out) {
    out.number(size);
    out.ints(indices, jumps);
    for (int jump = 0; jump < jumps; jump++) {
      out.number(rows[jump]);
      out.number(lines[jump]);
    }
  }

  /** Fills places that are empty. */
  public void unpack(Unpacker in) {
    size = (int) in.number();
    for (int index : in.ints()) {
      addJump(index, in.number(), in.number());
    }
  }

  public long row(int index) {
    int jump = jumpBefore(index);
    return rows[jump] + index - indices[jump];
  }

  public long line(int index) {
    int jump = jumpBefore(index);
    return lines[jump] + index - indices[jump];
  }

  private int jumpBefore(int index) {
    int found = Arrays.binarySearch(indices, 0, jumps, index);
    return found >= 0 ? found : -found - 2;
  }

  /** Such as "row 12 (line 13)": a spreadsheet and an editor each show one of the two. */
  public static String describe(long row, long line) {
    if (line < 0) {
      return "row " + row + (line < SAME_AS_ROW ? " (from 0)" : "");
    }
    return row == line ? "row " + row : "row " + row + " (line " + line + ")";
  }

  public String describe(int index) {
    return describe(row(index), line(index));
  }
}
