package org.incnewton.bench;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the harness's own .npy files into plain arrays, front to back. It maps nothing and copies
 * through a small buffer, so that a process's peak memory holds the data once. A vector is one row.
 */
final class NpyFile implements AutoCloseable {
  private record Shape(int rows, int columns) {}

  private static final Pattern HEADER =
      Pattern.compile("'descr': '(.{3})', 'fortran_order': False, 'shape': \\((\\d+), ?(\\d*)\\)");
  private static final int HEADER_LENGTH_AT = 8;
  private static final int BUFFER_BYTES = 1 << 20;

  private final Path path;
  private final FileChannel channel;
  private final ByteBuffer buffer =
      ByteBuffer.allocateDirect(BUFFER_BYTES).order(ByteOrder.LITTLE_ENDIAN).limit(0);

  private NpyFile(Path path) throws IOException {
    this.path = path;
    channel = FileChannel.open(path);
  }

  static double[][] doubles(Path path) throws IOException {
    try (NpyFile file = new NpyFile(path)) {
      Shape shape = file.readHeader("<f8");
      double[][] table = new double[shape.rows()][shape.columns()];
      for (double[] row : table) {
        for (int column = 0; column < row.length; column++) {
          row[column] = file.holding(Double.BYTES).getDouble();
        }
      }
      return table;
    }
  }

  static float[][] floats(Path path) throws IOException {
    try (NpyFile file = new NpyFile(path)) {
      Shape shape = file.readHeader("<f4");
      float[][] table = new float[shape.rows()][shape.columns()];
      for (float[] row : table) {
        for (int column = 0; column < row.length; column++) {
          row[column] = file.holding(Float.BYTES).getFloat();
        }
      }
      return table;
    }
  }

  static int[][] ints(Path path) throws IOException {
    try (NpyFile file = new NpyFile(path)) {
      Shape shape = file.readHeader("<i4");
      int[][] table = new int[shape.rows()][shape.columns()];
      for (int[] row : table) {
        for (int column = 0; column < row.length; column++) {
          row[column] = file.holding(Integer.BYTES).getInt();
        }
      }
      return table;
    }
  }

  private Shape readHeader(String type) throws IOException {
    holding(HEADER_LENGTH_AT + Short.BYTES).position(HEADER_LENGTH_AT);
    byte[] text = new byte[Short.toUnsignedInt(buffer.getShort())];
    holding(text.length).get(text);
    Matcher header = HEADER.matcher(new String(text, StandardCharsets.ISO_8859_1));
    if (!header.find() || !header.group(1).equals(type)) {
      throw new IOException(path + " is not an array of " + type + " stored by rows");
    }
    int first = Integer.parseInt(header.group(2));
    return header.group(3).isEmpty()
        ? new Shape(1, first)
        : new Shape(first, Integer.parseInt(header.group(3)));
  }

  private ByteBuffer holding(int bytes) throws IOException {
    while (buffer.remaining() < bytes) {
      if (channel.read(buffer.compact()) < 0) {
        throw new IOException(path + " ends early");
      }
      buffer.flip();
    }
    return buffer;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
