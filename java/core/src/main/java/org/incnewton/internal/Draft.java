package org.incnewton.internal;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The hidden file in which a new version is written. Its writer holds a lock on it, which ends with
 * the process, so a draft that can be locked was left by a process that was killed.
 */
record Draft(Path file, FileChannel channel) implements Closeable {
  private static final String PREFIX = ".incnewton-";
  private static final String NAME = "\\.incnewton-[0-9a-f]+-[0-9a-f]+\\.tmp";
  private static final int MOST_ATTEMPTS = 8;

  /** Marks this process's drafts, which it must not open twice: closing would end their locks. */
  private static final String OWN = PREFIX + randomDigits() + "-";

  static Draft beside(Path target) throws IOException {
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      Path file = target.resolveSibling(OWN + randomDigits() + ".tmp");
      FileChannel channel =
          FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
      // Another process may have taken it for abandoned before it was locked.
      if (lock(channel) && Files.exists(file)) {
        return new Draft(file, channel);
      }
      new Draft(file, channel).close();
    }
    throw new IOException(target + ": another process keeps removing its temporary file");
  }

  private static boolean lock(FileChannel channel) {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException heldElsewhere) {
      return false;
    } catch (IOException noLocksHere) {
      // Then no other process can lock it either, and so none removes it.
      return true;
    }
  }

  private static String randomDigits() {
    return Long.toHexString(ThreadLocalRandom.current().nextLong());
  }

  /** Removes the abandoned drafts in a file's folder, whichever file they were meant for. */
  static void removeAbandonedBeside(Path target) {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(target.resolveSibling("."))) {
      for (Path file : files) {
        String name = String.valueOf(file.getFileName());
        if (name.startsWith(PREFIX) && !name.startsWith(OWN) && name.matches(NAME)) {
          removeIfAbandoned(file);
        }
      }
    } catch (IOException | DirectoryIteratorException cannotList) {
      // A folder may take new files and yet not be readable.
    }
  }

  private static void removeIfAbandoned(Path file) {
    if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    try (FileChannel channel =
        FileChannel.open(file, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS)) {
      if (channel.tryLock() != null) {
        Files.delete(file);
      }
    } catch (IOException | OverlappingFileLockException notOurs) {
      // It is another user's, or in use, or already gone.
    }
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      Files.deleteIfExists(file);
    }
  }
}
