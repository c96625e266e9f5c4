package org.incnewton.internal.cuda.loading;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;

/**
 * Compiled kernels on disk, named by their content. Without a usable directory it keeps nothing.
 */
final class KernelCache {
  private static final int DIGEST_BYTES = 32;

  private final Optional<Path> directory;

  KernelCache(Optional<Path> directory) {
    this.directory = directory;
  }

  /** The stored image, unless it is absent or damaged. */
  Optional<byte[]> read(String fingerprint) {
    if (directory.isEmpty()) {
      return Optional.empty();
    }
    try {
      byte[] stored = Files.readAllBytes(fileOf(fingerprint));
      if (stored.length <= DIGEST_BYTES) {
        return Optional.empty();
      }
      byte[] image = Arrays.copyOfRange(stored, DIGEST_BYTES, stored.length);
      return Arrays.equals(digest(image), Arrays.copyOf(stored, DIGEST_BYTES))
          ? Optional.of(image)
          : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** A write that fails, or collides with another, leaves a file whose digest does not match. */
  void write(String fingerprint, byte[] image) {
    if (directory.isEmpty()) {
      return;
    }
    byte[] stored =
        ByteBuffer.allocate(DIGEST_BYTES + image.length).put(digest(image)).put(image).array();
    try {
      Files.write(fileOf(fingerprint), stored);
    } catch (IOException e) {
      // A full disk costs the next run a compilation, and this one nothing.
    }
  }

  private Path fileOf(String fingerprint) {
    byte[] name = digest(fingerprint.getBytes(StandardCharsets.UTF_8));
    return directory.orElseThrow().resolve(HexFormat.of().formatHex(name) + ".kernels");
  }

  static byte[] digest(byte[] bytes) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(bytes);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
  }
}
