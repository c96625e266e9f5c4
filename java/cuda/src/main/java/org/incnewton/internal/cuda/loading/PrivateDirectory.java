package org.incnewton.internal.cuda.loading;

import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Optional;
import org.incnewton.DeviceException;

/** Directories for code that this process will run, which only its own user can write to. */
final class PrivateDirectory {
  private static final boolean UNIX =
      FileSystems.getDefault().supportedFileAttributeViews().contains("unix");
  private static final int OPEN_TO_OTHERS = 0077;
  private static final int WRITABLE_BY_OTHERS = 0022;
  private static final int STICKY = 01000;
  private static final String NATIVES = "incnewton-natives-";

  private PrivateDirectory() {}

  /** The user's cache; empty where there is none, or where another user could tamper with it. */
  static Optional<Path> cache() {
    String named = System.getenv(UNIX ? "XDG_CACHE_HOME" : "LOCALAPPDATA");
    try {
      Path base =
          named == null || named.isEmpty()
              ? Path.of(System.getProperty("user.home"), ".cache")
              : Path.of(named);
      return base.isAbsolute() ? claim(base.resolve("incnewton")) : Optional.empty();
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }

  /** Makes the directory if need be, and gives its real path if it can be trusted. */
  static Optional<Path> claim(Path directory) {
    try {
      if (!UNIX) {
        return Optional.of(Files.createDirectories(directory));
      }
      if (!Files.isDirectory(directory)) {
        Files.createDirectories(
            directory,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      }
      Path real = directory.toRealPath();
      return isPrivate(real) ? Optional.of(real) : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static boolean isPrivate(Path directory) throws IOException {
    if ((attribute(directory, "mode") & OPEN_TO_OTHERS) != 0) {
      return false;
    }
    // The owner of a new file is the one sure way to learn who this process runs as.
    Path probe = Files.createTempFile(directory, "owner", null);
    int user = attribute(probe, "uid");
    Files.delete(probe);
    for (Path above = directory.getParent(); above != null; above = above.getParent()) {
      int owner = attribute(above, "uid");
      int mode = attribute(above, "mode");
      if ((owner != user && owner != 0)
          || ((mode & WRITABLE_BY_OTHERS) != 0 && (mode & STICKY) == 0)) {
        return false;
      }
    }
    return attribute(directory, "uid") == user;
  }

  private static int attribute(Path path, String name) throws IOException {
    return (Integer) Files.getAttribute(path, "unix:" + name);
  }

  /** A new, empty directory; in the cache if possible, since servers often mount /tmp noexec. */
  static Path forNatives() {
    try {
      Optional<Path> cache = cache();
      if (cache.isEmpty()) {
        return Files.createTempDirectory(NATIVES);
      }
      discardStale(cache.get());
      return Files.createTempDirectory(cache.get(), NATIVES);
    } catch (IOException e) {
      throw new DeviceException(
          "there is no directory to unpack JCuda into (" + e + "): set XDG_CACHE_HOME", e);
    }
  }

  /** Windows cannot delete a library while it is loaded, so a later process does. */
  private static void discardStale(Path cache) throws IOException {
    long yesterday = System.currentTimeMillis() - Duration.ofDays(1).toMillis();
    try (DirectoryStream<Path> directories = Files.newDirectoryStream(cache, NATIVES + "*")) {
      for (Path directory : directories) {
        if (directory.toFile().lastModified() < yesterday) {
          discard(directory);
        }
      }
    }
  }

  /** Deletes a directory of files, as far as the system allows. */
  static void discard(Path directory) {
    File[] files = directory.toFile().listFiles();
    for (File file : files == null ? new File[0] : files) {
      file.delete();
    }
    directory.toFile().delete();
  }
}
