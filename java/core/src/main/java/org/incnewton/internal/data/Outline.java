package org.incnewton.internal.data;

/**
 * The size of a matrix that is read a block at a time, from which a fit plans its work. It holds no
 * rows.
 *
 * @param rows no more than an int can count
 * @param entries in that many rows
 */
public record Outline(int rows, int columns, long entries, int longestRow, boolean dense)
    implements Design {

  @Override
  public int readRow(int row, int[] indices, double[] values) {
    throw absent();
  }

  @Override
  public Design select(int[] chosen) {
    throw absent();
  }

  private static IllegalStateException absent() {
    return new IllegalStateException("the rows are not in memory");
  }
}
