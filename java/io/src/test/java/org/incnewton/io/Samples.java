package org.incnewton.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.LabelledRows;

/** Makes small files in memory, and spells out what was read from them. */
final class Samples {
  static final DataReader READER = DataReader.create();

  private Samples() {}

  static DataSource source(byte[] bytes) {
    return DataSource.of(new ByteArrayInputStream(bytes), "data");
  }

  static DataSource source(String text) {
    return source(text.getBytes(UTF_8));
  }

  static LoadedData read(DataReader reader, String text) {
    return read(reader, text.getBytes(UTF_8));
  }

  static LoadedData read(DataReader reader, byte[] bytes) {
    try {
      return reader.read(source(bytes));
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  /** The message with which a file is refused. */
  static String refusal(DataReader reader, String text) {
    return refusal(reader, text.getBytes(UTF_8));
  }

  static String refusal(DataReader reader, byte[] bytes) {
    var fault = catchThrowableOfType(InvalidInputException.class, () -> read(reader, bytes));
    return fault == null ? "(it was accepted)" : fault.getMessage();
  }

  /** Each row as its label followed by every column. */
  static double[][] matrix(LoadedData data) {
    LabelledRows rows = LabelledRows.of(data.dataset());
    double[][] matrix = new double[rows.rows()][1 + rows.columns()];
    int[] indices = new int[rows.design().longestRow()];
    double[] values = new double[indices.length];
    for (int row = 0; row < matrix.length; row++) {
      matrix[row][0] = rows.labels()[row];
      for (int k = rows.design().readRow(row, indices, values) - 1; k >= 0; k--) {
        matrix[row][1 + indices[k]] = values[k];
      }
    }
    return matrix;
  }

  /** The same, a block at a time. */
  static double[][] matrixInBlocks(DataReader reader, byte[] bytes, Encoding encoding)
      throws IOException {
    List<double[]> rows = new ArrayList<>();
    reader.readBlocks(source(bytes), encoding, block -> rows.addAll(List.of(matrix(block))));
    return rows.toArray(double[][]::new);
  }

  /** The same, from a cache. */
  static double[][] matrix(StreamedData data) {
    List<double[]> rows = new ArrayList<>();
    data.forEachBlock(block -> rows.addAll(List.of(matrix(block))));
    return rows.toArray(double[][]::new);
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  /** A .npy file of version 1, as NumPy's format description lays it out. */
  static byte[] npy(String type, boolean byColumn, String shape, byte[] elements) {
    String header =
        "{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }"
            .formatted(type, byColumn ? "True" : "False", shape);
    header += " ".repeat(63 - (10 + header.length()) % 64) + "\n";
    return ByteBuffer.allocate(10 + header.length() + elements.length)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put("\u0093NUMPY\1\0".getBytes(ISO_8859_1))
        .putShort((short) header.length())
        .put(header.getBytes(ISO_8859_1))
        .put(elements)
        .array();
  }

  static byte[] npy(String shape, double... values) {
    ByteBuffer elements = ByteBuffer.allocate(8 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    elements.asDoubleBuffer().put(values);
    return npy("<f8", false, shape, elements.array());
  }
}
