package org.incnewton.python;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;
import org.incnewton.Dataset;

/** Reads NumPy's memory, which comes as buffers in the machine's byte order. */
public final class Blocks {
  private Blocks() {}

  /** Copies a block of rows into {@code rows}, from {@code first} up to {@code end}. */
  public static void copyRows(ByteBuffer block, int columns, float[][] rows, int first, int end) {
    FloatBuffer values = block.order(ByteOrder.nativeOrder()).asFloatBuffer();
    for (int row = first; row < end; row++) {
      rows[row] = new float[columns];
      values.get(rows[row]);
    }
  }

  public static void copyRows(ByteBuffer block, int columns, double[][] rows, int first, int end) {
    DoubleBuffer values = doubles(block);
    for (int row = first; row < end; row++) {
      rows[row] = new double[columns];
      values.get(rows[row]);
    }
  }

  /** Adds a block of compressed sparse rows: each one's length, and then all their entries. */
  public static void addSparseRows(
      Dataset.SparseBuilder rows,
      int[] lengths,
      ByteBuffer indexBlock,
      ByteBuffer valueBlock,
      double[] labels) {
    IntBuffer allIndices = ints(indexBlock);
    DoubleBuffer allValues = doubles(valueBlock);
    int[] indices = {};
    double[] values = {};
    for (int row = 0; row < lengths.length; row++) {
      int length = lengths[row];
      if (length > indices.length) {
        indices = new int[length];
        values = new double[length];
      }
      allIndices.get(indices, 0, length);
      allValues.get(values, 0, length);
      rows.addRow(indices, values, length, labels[row]);
    }
  }

  public static DoubleBuffer doubles(ByteBuffer block) {
    return block.order(ByteOrder.nativeOrder()).asDoubleBuffer();
  }

  private static IntBuffer ints(ByteBuffer block) {
    return block.order(ByteOrder.nativeOrder()).asIntBuffer();
  }

  /** A view of a column of texts, from each row's position among them. A text may be null. */
  public static List<String> texts(int[] positions, String[] texts) {
    return new Texts(positions, texts);
  }

  private static final class Texts extends AbstractList<String> implements RandomAccess {
    private final int[] positions;
    private final String[] texts;

    Texts(int[] positions, String[] texts) {
      this.positions = positions;
      this.texts = texts;
    }

    @Override
    public String get(int row) {
      return texts[positions[row]];
    }

    @Override
    public int size() {
      return positions.length;
    }
  }
}
