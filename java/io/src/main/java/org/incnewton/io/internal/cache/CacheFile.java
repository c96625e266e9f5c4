package org.incnewton.io.internal.cache;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.incnewton.io.internal.bytes.TemporaryFiles;

/**
 * Records in a temporary file. The system removes it when it is closed or the process ends, however
 * that happens.
 */
final class CacheFile implements AutoCloseable {

  private final FileChannel channel;

  /** Where each record starts, and where the last ends. */
  private final List<Long> starts = new ArrayList<>(List.of(0L));

  CacheFile() throws IOException {
    channel =
        FileChannel.open(
            TemporaryFiles.create(".cache"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
  }

  int records() {
    return starts.size() - 1;
  }

  void append(ByteBuffer record) throws IOException {
    long end = starts.get(records()) + record.remaining();
    try {
      while (record.hasRemaining()) {
        channel.write(record);
      }
    } catch (IOException failure) {
      throw TemporaryFiles.unusable(failure);
    }
    starts.add(end);
  }

  ByteBuffer read(int record) throws IOException {
    long start = starts.get(record);
    ByteBuffer bytes = Packer.allocate((int) (starts.get(record + 1) - start));
    while (bytes.hasRemaining()) {
      if (channel.read(bytes, start + bytes.position()) < 0) {
        throw new EOFException(
            "the temporary cache in " + TemporaryFiles.folder() + " was cut short");
      }
    }
    return bytes.flip();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
