package org.incnewton.internal;

import java.io.BufferedWriter;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import org.incnewton.InvalidInputException;

/** Replaces a file all at once: whatever goes wrong, it holds the old contents or the new. */
public final class AtomicFile {
  /** Writes a file's contents, and leaves {@code out} open. */
  public interface Contents<T> {
    void writeTo(T out) throws IOException;
  }

  private AtomicFile() {}

  /** Refuses a place that cannot be written, so that a command can say so before it works. */
  public static void requireWritable(Path file) {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(file)) {
      throw new InvalidInputException(file + ": this is a folder, not a file");
    }
    if (!Files.isDirectory(folder)) {
      throw new InvalidInputException(file + ": its folder does not exist");
    }
    boolean allowed = isDevice(file) || Files.isWritable(folder);
    if (!allowed || (Files.exists(file) && !Files.isWritable(file))) {
      throw new InvalidInputException(file + ": no permission to write it");
    }
  }

  /** Writes UTF-8 text. */
  public static void writeText(Path file, Contents<Writer> contents) throws IOException {
    write(
        file,
        out -> {
          OutputStream named = naming(file, out);
          Writer text = new BufferedWriter(new OutputStreamWriter(named, StandardCharsets.UTF_8));
          contents.writeTo(text);
          text.flush();
        });
  }

  /** The system's own message for a full disk names no file. */
  private static OutputStream naming(Path file, OutputStream stream) {
    return new FilterOutputStream(stream) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
          out.write(bytes, offset, length);
        } catch (IOException failure) {
          throw new IOException(file + ": " + failure.getMessage(), failure);
        }
      }
    };
  }

  /** Writes through an unbuffered stream. */
  public static void write(Path file, Contents<OutputStream> contents) throws IOException {
    requireWritable(file);
    if (isDevice(file)) {
      try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.APPEND)) {
        contents.writeTo(out);
      }
      return;
    }
    // A link stays a link: what it points to is replaced.
    Path target = Files.exists(file) ? file.toRealPath() : file;
    Draft.removeAbandonedBeside(target);
    try (Draft draft = Draft.beside(target)) {
      Thread cleaner = new Thread(() -> draft.file().toFile().delete());
      boolean hooked = changeHooks(() -> Runtime.getRuntime().addShutdownHook(cleaner));
      try {
        copyPermissions(target, draft.file());
        contents.writeTo(Channels.newOutputStream(draft.channel()));
        draft.channel().force(true);
        Files.move(draft.file(), target, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        if (hooked) {
          changeHooks(() -> Runtime.getRuntime().removeShutdownHook(cleaner));
        }
      }
    }
  }

  /**
   * Removes what processes left beside this file when they were killed in the middle of a write.
   */
  public static void removeDrafts(Path file) throws IOException {
    Draft.removeAbandonedBeside(Files.exists(file) ? file.toRealPath() : file);
  }

  /**
   * A pipe or the null device must be written to, not replaced. A name for an open stream counts
   * too: the file behind it is the caller's, and may be a log.
   */
  private static boolean isDevice(Path file) {
    boolean stream = file.toString().matches("/dev/std(out|err)|/(dev|proc/self)/fd/\\d+");
    return Files.exists(file) && (stream || !Files.isRegularFile(file));
  }

  private static void copyPermissions(Path from, Path to) throws IOException {
    if (Files.exists(from)
        && Files.getFileAttributeView(to, PosixFileAttributeView.class) != null) {
      Files.setPosixFilePermissions(to, Files.getPosixFilePermissions(from));
    }
  }

  /** False once the JVM is shutting down, when hooks can no longer change. */
  public static boolean changeHooks(Runnable change) {
    try {
      change.run();
      return true;
    } catch (IllegalStateException shuttingDown) {
      return false;
    }
  }
}
