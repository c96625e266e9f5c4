package org.incnewton.internal.cuda.loading;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PrivateDirectoryTest {
  @TempDir Path home;

  @BeforeEach
  void needsUnixPermissions() {
    Assumptions.assumeTrue(FileSystems.getDefault().supportedFileAttributeViews().contains("unix"));
  }

  @Test
  void aNewDirectoryIsTheUsersAlone() throws IOException {
    Path claimed = PrivateDirectory.claim(home.resolve("cache/incnewton")).orElseThrow();
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(claimed)))
        .isEqualTo("rwx------");
    assertThat(claimed).isEmptyDirectory();
  }

  @ParameterizedTest
  @CsvSource({
    "755, 700, true",
    "1777, 700, true",
    "777, 700, false",
    "775, 700, false",
    "700, 770, false",
    "700, 755, false"
  })
  void nobodyElseMayWriteToItOrReplaceIt(String parentMode, String mode, boolean trusted)
      throws IOException {
    Path directory = Files.createDirectories(home.resolve("cache/incnewton"));
    Files.setAttribute(directory.getParent(), "unix:mode", Integer.parseInt(parentMode, 8));
    Files.setAttribute(directory, "unix:mode", Integer.parseInt(mode, 8));
    assertThat(PrivateDirectory.claim(directory).isPresent()).isEqualTo(trusted);
  }

  @ParameterizedTest
  @ValueSource(strings = {"cache", "cache/incnewton"})
  void anotherUsersDirectoryIsRefused(String theirs) throws IOException {
    Assumptions.assumeTrue(
        Files.getAttribute(home, "unix:uid").equals(0), "only root can give a file away");
    Path directory = PrivateDirectory.claim(home.resolve("cache/incnewton")).orElseThrow();
    Files.setAttribute(home.resolve(theirs), "unix:uid", 12345);
    assertThat(PrivateDirectory.claim(directory)).isEmpty();
  }
}
