package org.incnewton.io.internal.parquet;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;

/** One opened Parquet file, and what its footer says. */
final class ParquetPart implements Closeable {
  private static final String MAGIC = "PAR1";

  /** The footer's length and the magic word. */
  private static final int TRAILER_BYTES = 8;

  final Origin origin;
  final long bytes;
  final List<RowGroup> rowGroups;
  final List<ParquetColumn> columns;
  final Annotations annotations;
  private final FileChannel channel;

  private ParquetPart(FileChannel channel, Origin origin) throws IOException {
    this.channel = channel;
    this.origin = origin;
    bytes = channel.size();
    byte[] trailer = new byte[TRAILER_BYTES];
    read(bytes - TRAILER_BYTES, trailer, TRAILER_BYTES);
    int length = ByteBuffer.wrap(trailer).order(ByteOrder.LITTLE_ENDIAN).getInt();
    require(
        new String(trailer, StandardCharsets.ISO_8859_1).endsWith(MAGIC)
            && length > 0
            && length < bytes);
    Limits.requireRoomForPart("its footer", 4L * length, origin);
    FileMetaData footer = new FileMetaData();
    ThriftInput.read(footer, this, bytes - TRAILER_BYTES - length, bytes - TRAILER_BYTES);
    if (footer.isSetEncryption_algorithm()) {
      throw origin.error("this Parquet file is encrypted, which is not supported");
    }
    rowGroups = footer.row_groups.stream().filter(group -> group.num_rows != 0).toList();
    require(rowGroups.stream().allMatch(group -> group.num_rows > 0));
    annotations = new Annotations(footer);
    columns = ParquetSchema.columns(footer, annotations);
  }

  static ParquetPart open(Path file, Origin origin) throws IOException {
    FileChannel channel = FileChannel.open(file);
    try {
      return new ParquetPart(channel, origin);
    } catch (IOException | RuntimeException failure) {
      channel.close();
      throw damaged(failure, "", origin);
    }
  }

  /** Whatever goes wrong in decoding, the cause is the file. */
  static InvalidInputException damaged(Exception failure, String place, Origin origin) {
    return failure instanceof InvalidInputException named
        ? named
        : origin.error("the Parquet file is damaged or cut short" + place, failure);
  }

  static void require(boolean condition) {
    if (!condition) {
      throw new IllegalStateException("the parts of the file do not agree");
    }
  }

  /** Several threads may read at once. */
  void read(long position, byte[] into, int count) throws IOException {
    ByteBuffer buffer = ByteBuffer.wrap(into, 0, count);
    while (buffer.hasRemaining()) {
      if (channel.read(buffer, position + buffer.position()) < 0) {
        throw new EOFException();
      }
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
