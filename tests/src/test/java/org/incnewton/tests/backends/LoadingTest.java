package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import jcuda.JCudaVersion;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How a fresh JVM finds, or fails to find, the libraries. */
@Tag(Gpu.TAG)
class LoadingTest {
  @TempDir Path scratch;

  @BeforeEach
  void needsTheEmulator() {
    Assumptions.assumeFalse(Gpu.isReal(), "this test needs the emulator");
    Emulator.directory();
  }

  private Command.Result fit(Map<String, String> environment, String launcher) {
    return Command.run(
        environment,
        launcher,
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-Xcheck:jni",
        "--add-modules=jdk.incubator.vector",
        "--enable-native-access=ALL-UNNAMED",
        "-XX:TieredStopAtLevel=1",
        "-Djava.io.tmpdir=" + scratch,
        "-cp",
        System.getProperty("java.class.path"),
        "org.incnewton.cli.Main",
        "fit",
        Shared.path("data/libsvm/heart_scale").toString(),
        "--l2",
        "1",
        "--backend",
        "cuda",
        "--json",
        "--quiet");
  }

  @Test
  void nativesThatLieInTheTemporaryDirectoryAreNeitherUsedNorLeft() throws IOException {
    List<String> planted =
        Stream.of("JCudaDriver", "JNvrtc", "JCublas2", "JCusolver")
            .map(name -> "lib" + name + "-" + JCudaVersion.get() + "-linux-x86_64.so")
            .toList();
    for (String name : planted) {
      Files.writeString(scratch.resolve(name), "not a library");
    }
    Command.Result result = fit(Map.of(), "native-build/with-emulator");
    assertThat(result.status()).as(result.errors()).isZero();
    assertThat(result.output()).contains("\"backend\": \"cuda\"", "\"objective\": 94.6552242");
    assertThat(scratch.toFile().list()).containsExactlyInAnyOrderElementsOf(planted);
  }

  @Test
  void librariesAreFoundInTheActivePythonEnvironment() throws IOException {
    Path wheels =
        Files.createDirectories(
            scratch.resolve("venv/lib/python3.12/site-packages/nvidia/all/lib"));
    Path driver = Files.createDirectory(scratch.resolve("driver"));
    for (String name : Emulator.LIBRARIES) {
      Files.createSymbolicLink(
          (name.equals("libcuda.so.1") ? driver : wheels).resolve(name),
          Emulator.directory().resolve(name));
    }
    Command.Result result =
        fit(
            Map.of(
                "LD_LIBRARY_PATH",
                driver.toString(),
                "VIRTUAL_ENV",
                scratch.resolve("venv").toString()),
            "env");
    assertThat(result.status()).as(result.errors()).isZero();
    assertThat(result.output()).contains("\"backend\": \"cuda\"");
  }

  @ParameterizedTest
  @CsvSource({
    "libcuda.so.1, the NVIDIA driver",
    "libnvrtc.so.12, pip install nvidia-cuda-nvrtc-cu12",
    "libcusolverMg.so.11, nvidia-cublas-cu12 nvidia-cusolver-cu12"
  })
  void aMissingLibraryIsOneLineWithTheRemedy(String library, String remedy) throws IOException {
    Assumptions.assumeFalse(
        Command.run(Map.of(), "/sbin/ldconfig", "-p").output().contains(library),
        "it is installed");
    Path libraries = Files.createDirectory(scratch.resolve("libraries"));
    for (String name : Emulator.LIBRARIES) {
      if (!name.equals(library)) {
        Files.copy(Emulator.directory().resolve(name), libraries.resolve(name));
      }
    }
    Command.Result result =
        fit(
            Map.of(
                "LD_LIBRARY_PATH",
                libraries.toString(),
                "XDG_CACHE_HOME",
                scratch.toString(),
                "VIRTUAL_ENV",
                "",
                "CONDA_PREFIX",
                ""),
            "env");
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.errors().lines().filter(line -> !line.startsWith("WARNING")))
        .singleElement()
        .asString()
        .contains(library, remedy);
    assertThat(scratch.resolve("incnewton")).isEmptyDirectory();
  }
}
