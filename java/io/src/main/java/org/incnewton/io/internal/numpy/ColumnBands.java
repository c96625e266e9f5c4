package org.incnewton.io.internal.numpy;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.incnewton.io.internal.bytes.Content;

/**
 * Gives the rows of a matrix that is stored by column, by reading a band of each column at a time.
 */
final class ColumnBands implements Closeable {
  private static final long BAND_BYTES = 16 << 20;

  private final Content content;
  private final NpyArray matrix;
  private final FileChannel file;
  private final long start;
  private final int bandRows;
  private final ByteBuffer band;
  private long firstRow;
  private int rows;

  /** The content must have been read up to the first element. */
  ColumnBands(Content content, NpyArray matrix) throws IOException {
    this.content = content;
    this.matrix = matrix;
    boolean hasHeader = content.isFile();
    Path path = content.file();
    start = hasHeader ? headerBytes(path) : 0;
    double spare = (double) (Files.size(path) - start) - matrix.header.bytes();
    if (spare != 0) {
      throw spare < 0 ? ArrayHeader.cutShort(matrix.origin) : matrix.goesOn();
    }
    long rowBytes = (long) matrix.columns * matrix.header.elementBytes();
    bandRows = (int) Math.max(1, Math.min(matrix.rows, BAND_BYTES / rowBytes));
    band = ByteBuffer.allocateDirect((int) (bandRows * rowBytes)).order(matrix.header.order());
    file = FileChannel.open(path);
  }

  private long headerBytes(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      ArrayHeader.readNpy(Channels.newInputStream(channel), matrix.origin);
      return channel.position();
    }
  }

  /** Rows must be asked for in order. */
  void read(long row, double[] values) throws IOException {
    if (row >= firstRow + rows) {
      load(row);
    }
    for (int column = 0; column < values.length; column++) {
      values[column] = matrix.number(band, column * rows + (int) (row - firstRow));
    }
  }

  private void load(long row) throws IOException {
    firstRow = row;
    rows = (int) Math.min(bandRows, matrix.rows - row);
    int size = matrix.header.elementBytes();
    band.clear();
    for (int column = 0; column < matrix.columns; column++) {
      long offset = start + (column * matrix.rows + row) * size - band.position();
      band.limit(band.position() + rows * size);
      while (band.hasRemaining()) {
        if (file.read(band, offset + band.position()) < 0) {
          throw ArrayHeader.cutShort(matrix.origin);
        }
      }
    }
    content.reportProgress((row + rows) * matrix.columns * size);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
