package org.incnewton.internal.cuda.loading;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KernelCacheTest {
  private static final byte[] IMAGE = {1, 2, 3, 4};

  @TempDir Path directory;

  @Test
  void anImageIsFoundByItsFingerprintAlone() {
    new KernelCache(Optional.of(directory)).write("one", IMAGE);
    KernelCache later = new KernelCache(Optional.of(directory));
    assertThat(later.read("one").orElseThrow()).isEqualTo(IMAGE);
    assertThat(later.read("another")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 20, 35, 37})
  void aFileOfTheWrongLengthIsIgnoredAndReplaced(int length) throws IOException {
    KernelCache cache = new KernelCache(Optional.of(directory));
    cache.write("one", IMAGE);
    Path file = directory.toFile().listFiles()[0].toPath();
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), length));
    assertThat(cache.read("one")).isEmpty();
    cache.write("one", IMAGE);
    assertThat(cache.read("one").orElseThrow()).isEqualTo(IMAGE);
  }

  @Test
  void withoutADirectoryNothingIsKept() {
    for (Optional<Path> place :
        List.of(Optional.<Path>empty(), Optional.of(directory.resolve("gone")))) {
      KernelCache cache = new KernelCache(place);
      cache.write("one", IMAGE);
      assertThat(cache.read("one")).isEmpty();
    }
  }
}
