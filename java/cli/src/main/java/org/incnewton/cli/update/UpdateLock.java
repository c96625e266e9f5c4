package org.incnewton.cli.update;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.incnewton.cli.terminal.Subcommand;
import org.incnewton.cli.terminal.Terminal;

/**
 * Makes the updates of one model take turns, so that each starts from the other's result. The lock
 * is on a hidden file beside the model, because the model itself is replaced by a new file.
 */
final class UpdateLock {
  private static final int MOST_TURNS_MISSED = 10_000;

  private UpdateLock() {}

  /**
   * Waits for the lock, and runs the update. The system ends the turn of a process that is killed.
   * It locks for a whole process, so threads take their turns on this method.
   */
  static synchronized int runInTurn(Subcommand update, Path model, Terminal terminal)
      throws IOException {
    Path real = model.toRealPath();
    String name = Integer.toHexString(String.valueOf(real.getFileName()).hashCode());
    Path file = real.resolveSibling(".incnewton-" + name + ".lock");
    for (int missed = 0; missed < MOST_TURNS_MISSED; missed++) {
      try (FileChannel channel = open(file)) {
        if (channel.tryLock() == null) {
          if (missed == 0) {
            terminal.note("waiting for another update of " + model + " to end");
          }
          channel.lock();
        }
        if (channel.size() == 0) {
          try {
            return update.run(terminal);
          } finally {
            retire(file, channel);
          }
        }
      }
    }
    throw new IOException(file + ": cannot lock it; remove it if no update is running");
  }

  private static FileChannel open(Path file) throws IOException {
    return FileChannel.open(
        file, StandardOpenOption.CREATE, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
  }

  /** Removes the file and then marks it, so that those who have it open try again on a new one. */
  private static void retire(Path file, FileChannel channel) {
    try {
      Files.delete(file);
      channel.write(ByteBuffer.allocate(1));
    } catch (IOException stays) {
      // The next update takes it over, and this one's exit status must still speak of the model.
    }
  }
}
