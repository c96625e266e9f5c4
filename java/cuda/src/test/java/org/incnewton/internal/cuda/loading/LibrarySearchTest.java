package org.incnewton.internal.cuda.loading;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.incnewton.DeviceException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The search, in a made-up file system whose libraries need each other as NVIDIA's do. */
@EnabledOnOs(OS.LINUX)
class LibrarySearchTest {
  private static final String WHEELS = "usr/local/lib/python3.12/dist-packages/nvidia/";

  @TempDir Path root;
  private final Map<String, String> environment = new HashMap<>();
  private final List<Path> loaded = new ArrayList<>();

  /** A header, the names, the list of needs, and a table of those two sections. */
  private static byte[] library(String... needs) {
    ByteBuffer file = ByteBuffer.allocate(640).order(ByteOrder.LITTLE_ENDIAN);
    file.put(new byte[] {0x7f, 'E', 'L', 'F'}).putShort(18, (short) 62);
    file.putLong(40, 512).putShort(60, (short) 2).position(64);
    for (int k = 0; k < needs.length; k++) {
      file.putLong(320 + 16 * k, 1).putLong(328 + 16 * k, file.position() - 64);
      file.put((needs[k] + '\0').getBytes(StandardCharsets.US_ASCII));
    }
    file.putInt(516, 3).putLong(536, 64).putLong(544, 256);
    return file.putInt(580, 6).putLong(600, 320).putLong(608, 16L * needs.length).array();
  }

  private Path install(int major, String directory) throws IOException {
    Path path = Files.createDirectories(root.resolve(directory));
    String blas = "libcublas.so." + major;
    String light = "libcublasLt.so." + major;
    String linker = "libnvJitLink.so." + major;
    for (String alone : List.of(light, linker, "libnvrtc.so." + major)) {
      Files.write(path.resolve(alone), library("libc.so.6"));
    }
    Files.write(path.resolve("libnvrtc-builtins.so." + major + ".0"), library());
    Files.write(path.resolve(blas), library(light));
    Files.write(path.resolve("libcusparse.so.12"), library(linker));
    String solver = ".so." + Math.max(11, major - 1);
    Files.write(path.resolve("libcusolver" + solver), library(linker, "libcusparse.so.12", blas));
    Files.write(path.resolve("libcusolverMg" + solver), library(blas));
    return path;
  }

  private Installation find(int driver, Integer... capabilities) {
    return new LibrarySearch(new LibraryPlaces(environment, root).all(), loaded)
        .find(CudaVersion.allowedBy(driver, List.of(capabilities)), CudaVersion::libraries);
  }

  private static Stream<Path> directoriesOf(Installation found) {
    return found.files().values().stream().map(Path::getParent);
  }

  @ParameterizedTest
  @CsvSource({
    "usr/local/cuda/lib64,,",
    "usr/local/cuda-13.0/targets/x86_64-linux/lib,,",
    "usr/lib/x86_64-linux-gnu,,",
    "usr/local/lib/python3.12/dist-packages/nvidia/cu13/lib,,",
    "usr/lib/python3/dist-packages/nvidia/cu13/lib,,",
    "usr/local/lib64/python3.9/site-packages/nvidia/cu13/lib,,",
    "me/.local/lib/python3.12/site-packages/nvidia/cu13/lib, HOME, me",
    "base/lib/python3.12/site-packages/nvidia/cu13/lib, PYTHONUSERBASE, base",
    "my env/lib/python3.12/site-packages/nvidia/cu13/lib, VIRTUAL_ENV, my env",
    "conda/lib, CONDA_PREFIX, conda",
    "conda/lib/python3.11/site-packages/torch/lib, CONDA_PREFIX, conda",
    "opt/venv/lib/python3.12/site-packages/nvidia/cu13/lib, PATH, opt/venv/bin",
    "pyenv/versions/3.12.1/lib/python3.12/site-packages/nvidia/cu13/lib, PATH, pyenv/shims",
    "target/nvidia/cu13/lib, PYTHONPATH, target",
    "own/nvidia/cu13/lib, INCNEWTON_SITE_PACKAGES, own",
    "modules/cuda/lib64, CUDA_HOME, modules/cuda",
    "anywhere, LD_LIBRARY_PATH, anywhere",
    "configured,,"
  })
  void librariesAreFoundWherePeopleHaveThem(String directory, String variable, String value)
      throws IOException {
    Files.createFile(Files.createDirectories(root.resolve("opt/venv/bin")).resolve("python3"));
    Files.writeString(
        Files.createDirectories(root.resolve("etc/ld.so.conf.d")).resolve("cuda.conf"),
        "# A comment\n/configured\n");
    if (variable != null) {
      environment.put(variable, root.resolve(value).toString());
    }
    Path path = install(13, directory);
    Installation found = find(13_000, 90);
    assertThat(found.place()).isEqualTo(path.toString());
    assertThat(found.files().keySet())
        .containsExactly(
            "libnvrtc-builtins.so.13.0",
            "libnvrtc.so.13",
            "libcublasLt.so.13",
            "libcublas.so.13",
            "libnvJitLink.so.13",
            "libcusparse.so.12",
            "libcusolver.so.12");
  }

  /** Whichever way the two directories sort, one version must pass over the other's cuSPARSE. */
  @ParameterizedTest
  @CsvSource({"13000, 90, 90, 13", "12090, 90, 90, 12", "13020, 70, 90, 12", "13000, 61, 75, 13"})
  void theNewestThatIsAllowedIsTakenWhole(int driver, int one, int other, int major)
      throws IOException {
    install(12, WHEELS + "cu12/lib");
    install(13, WHEELS + "cu13/lib");
    assertThat(directoriesOf(find(driver, one, other)))
        .containsOnly(root.resolve(WHEELS + "cu" + major + "/lib"));
  }

  @Test
  void aVersionThatServesSomeCardsIsBetterThanNone() throws IOException {
    install(13, "usr/lib");
    assertThat(find(13_000, 70, 90).version()).isEqualTo(CudaVersion.V13);
  }

  @Test
  void aProcessKeepsToTheVersionThatItHasLoaded() throws IOException {
    install(13, "usr/lib");
    Path own = install(12, "unknown");
    loaded.add(Files.copy(own.resolve("libcusparse.so.12"), own.resolve("libcusparse.so.12.5.4")));
    assertThat(directoriesOf(find(13_000, 90))).containsOnly(own);
  }

  @Test
  void twoPlacesCanMakeOneSet() throws IOException {
    Files.delete(install(13, "usr/lib").resolve("libnvrtc.so.13"));
    Files.delete(install(13, "opt/cuda/lib64").resolve("libcublas.so.13"));
    assertThat(find(13_000, 90).place()).contains("opt/cuda/lib64 and ", "usr/lib");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "11 | 13000 | 90 | CUDA 13 is missing.*CUDA 11 in .*usr/lib is too old.*cuda-toolkit.*",
        "11 | 12040 | 90 | CUDA 12 is missing.*CUDA 11 in .* is too old.*cusolver-cu12`",
        "13 | 12090 | 90 | CUDA 12 is missing.*CUDA 13 in .* needs driver 580 and sm_75.*cu12`",
        "13 | 13000 | 70 | CUDA 12 is missing.*CUDA 13 in .* needs driver 580 and sm_75.*cu12`"
      })
  void aVersionThatCannotServeIsNamed(int major, int driver, int capability, String message)
      throws IOException {
    install(major, "usr/lib");
    assertThatThrownBy(() -> find(driver, capability)).hasMessageMatching(message);
  }

  @Test
  void aVersionThatIsPartlyThereIsTheOneToComplete() throws IOException {
    Files.delete(install(12, "usr/lib").resolve("libcusparse.so.12"));
    assertThatThrownBy(() -> find(13_000, 90))
        .hasMessageMatching("CUDA 12 is missing \\(libcusparse.so.12\\): .*cusolver-cu12`");
  }

  @Test
  void aDamagedFileIsNamedUnlessThereIsASoundSet() throws IOException {
    Path file = install(13, "usr/lib").resolve("libcublasLt.so.13");
    byte[] whole = library();
    byte[] unfinished = Arrays.copyOf(Arrays.copyOf(whole, 100), whole.length);
    for (byte[] bytes : List.of(new byte[0], new byte[99], Arrays.copyOf(whole, 600), unfinished)) {
      Files.write(file, bytes);
      assertThatThrownBy(() -> find(13_000, 90))
          .hasMessageStartingWith(file + " is damaged")
          .hasMessageEndingWith("install it again");
    }
    Path sound = install(12, "opt/cuda/lib64");
    assertThat(directoriesOf(find(13_000, 90))).containsOnly(sound);
  }

  @Test
  void noChangeToAFileGivesAnyOtherKindOfError() throws IOException {
    Path file = install(13, "usr/lib").resolve("libcusolver.so.12");
    byte[] whole = Files.readAllBytes(file);
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 100; trial++) {
      byte[] bytes = whole.clone();
      random.ints(12, 0, bytes.length).forEach(at -> bytes[at] = (byte) random.nextInt());
      Files.write(file, bytes);
      try {
        find(13_000, 90);
      } catch (DeviceException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(10, 99);
  }

  @Test
  void nativesThatAreNotKnownAreNotChanged() {
    Path file = root.resolve("natives.so");
    assertThatThrownBy(() -> JcudaNatives.write("JNvrtc", library(), CudaVersion.V13, file))
        .hasMessageContaining("needs the natives of JCuda 12.6.0");
    assertThat(file).doesNotExist();
  }
}
