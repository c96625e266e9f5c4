package org.incnewton.internal.separation;

import java.util.Iterator;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.Backend;

/**
 * The signs that each column takes in each class, which show whether it separates by itself, as a
 * level does whose rows share a label. With one output the classes are the two ends of the labels'
 * range, and a row between them belongs to both.
 */
record ColumnSigns(RowModel model) implements Pass<byte[][]> {
  static final int POSITIVE = 1;
  static final int NEGATIVE = 2;

  @Override
  public byte[][] over(Iterator<Block> blocks, Backend backend) {
    byte[][] signs = new byte[Math.max(2, model.outputs())][model.width() - 1];
    boolean classes = model.loss().curvatureForm().couplesOutputs();
    while (blocks.hasNext()) {
      LabelledRows rows = blocks.next().rows();
      int[] indices = new int[rows.design().longestRow()];
      double[] values = new double[indices.length];
      for (int row = 0; row < rows.rows(); row++) {
        double label = rows.labels()[row];
        int first = classes ? (int) label : model.loss().fadesTowards(label) > 0 ? 1 : 0;
        int last = classes ? first : model.loss().fadesTowards(label) < 0 ? 0 : 1;
        for (int e = rows.design().readRow(row, indices, values) - 1; e >= 0; e--) {
          byte sign = (byte) (values[e] > 0 ? POSITIVE : values[e] < 0 ? NEGATIVE : 0);
          signs[first][indices[e]] |= sign;
          signs[last][indices[e]] |= sign;
        }
      }
    }
    return signs;
  }

  /** Whether no row suffers as one class's coefficient of a column moves towards that sign. */
  static boolean harmless(byte[][] signs, int output, int column, int sign) {
    int opposite = POSITIVE + NEGATIVE - sign;
    for (int k = 0; k < signs.length; k++) {
      if ((signs[k][column] & (k == output ? opposite : sign)) != 0) {
        return false;
      }
    }
    return true;
  }

  static boolean isZero(byte[][] signs, int column) {
    return harmless(signs, 0, column, POSITIVE) && harmless(signs, 0, column, NEGATIVE);
  }

  @Override
  public byte[][] merge(byte[][] earlier, byte[][] later) {
    for (int k = 0; k < earlier.length; k++) {
      for (int j = 0; j < earlier[k].length; j++) {
        earlier[k][j] |= later[k][j];
      }
    }
    return earlier;
  }

  @Override
  public long bytes() {
    return 2L * model.dimension();
  }
}
