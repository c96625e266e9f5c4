package org.incnewton.io.internal.cache;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/**
 * Records in a temporary file. The system removes it when it is closed or the process ends, however
 * that happens.
 */
final class CacheFile implements AutoCloseable {
  private final Path folder;
  private final FileChannel channel;

  /** Where each record starts, and where the last ends. */
  private final List<Long> starts = new ArrayList<>(List.of(0L));

  CacheFile() throws IOException {
    String chosen = System.getenv("TMPDIR");
    folder =
        Path.of(chosen == null || chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen);
    try {
      channel =
          FileChannel.open(
              Files.createTempFile(folder, "incnewton-", ".cache"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    } catch (IOException failure) {
      throw unusable(failure);
    }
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
      throw unusable(failure);
    }
    starts.add(end);
  }

  ByteBuffer read(int record) throws IOException {
    long start = starts.get(record);
    ByteBuffer bytes = Packer.allocate((int) (starts.get(record + 1) - start));
    while (bytes.hasRemaining()) {
      if (channel.read(bytes, start + bytes.position()) < 0) {
        throw new EOFException("the temporary cache in " + folder + " was cut short");
      }
    }
    return bytes.flip();
  }

  private IOException unusable(IOException failure) {
    String reason =
        failure instanceof FileSystemException ? "no file can be made there" : failure.getMessage();
    return new IOException(
        "the temporary cache in " + folder + ": " + reason + "; TMPDIR chooses another folder",
        failure);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
