package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import jcuda.JCudaVersion;
import org.incnewton.internal.Backends;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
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

  private Command.Result run(Map<String, String> environment, String... arguments) {
    Stream<String> java =
        Stream.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xcheck:jni",
            "--add-modules=jdk.incubator.vector",
            "--enable-native-access=ALL-UNNAMED",
            "-XX:TieredStopAtLevel=1",
            "-Djava.io.tmpdir=" + scratch,
            "-cp",
            System.getProperty("java.class.path"),
            "org.incnewton.cli.Main");
    return Command.run(
        environment, Stream.concat(java, Stream.of(arguments)).toArray(String[]::new));
  }

  private Command.Result fit(Map<String, String> environment, String... options) {
    String data = Shared.path("data/libsvm/heart_scale").toString();
    Stream<String> words = Stream.of("fit", data, "--l2", "1", "--quiet");
    return run(environment, Stream.concat(words, Stream.of(options)).toArray(String[]::new));
  }

  @Slow
  @Test
  void nativesThatLieInTheTemporaryDirectoryAreNeitherUsedNorLeft() throws IOException {
    List<String> planted =
        Stream.of("JCudaDriver", "JNvrtc", "JCublas2", "JCusolver")
            .map(name -> "lib" + name + "-" + JCudaVersion.get() + "-linux-x86_64.so")
            .toList();
    for (String name : planted) {
      Files.writeString(scratch.resolve(name), "not a library");
    }
    Command.Result result =
        fit(
            Map.of(
                "LD_LIBRARY_PATH",
                Emulator.directory(13).toString(),
                "INCNEWTON_EMULATOR",
                "cuda=13"),
            "--backend=cuda",
            "--json");
    assertThat(result.status()).as(result.errors()).isZero();
    assertThat(result.output()).contains("\"backend\": \"cuda\"", "\"objective\": 94.6552242");
    assertThat(scratch.toFile().list()).containsExactlyInAnyOrderElementsOf(planted);
  }

  /** Both versions' cuSPARSE have one name, and a mixture would load both of their linkers. */
  @Slow
  @ParameterizedTest
  @CsvSource({"12, CUDA 12.9", "13, CUDA 13.0"})
  void theDriverChoosesAmongTheWheelsOfBothVersions(int version, String name) throws IOException {
    Path wheels =
        Files.createDirectories(scratch.resolve("venv/lib/python3.12/site-packages/nvidia"));
    for (int each : new int[] {12, 13}) {
      Path folder = Files.createDirectory(wheels.resolve("cu" + each));
      Files.createSymbolicLink(folder.resolve("lib"), Emulator.directory(each));
    }
    Command.Result result =
        run(
            Map.of(
                "LD_LIBRARY_PATH",
                Emulator.directory().getParent().toString(),
                "VIRTUAL_ENV",
                scratch.resolve("venv").toString(),
                "INCNEWTON_EMULATOR",
                "cuda=" + version,
                "LD_DEBUG_OUTPUT",
                scratch.resolve("loaded").toString(),
                "LD_DEBUG",
                "files"),
            "devices");
    assertThat(result.output())
        .contains(name + " from " + wheels.resolve("cu" + version), "the self-check passed");
    StringBuilder loaded = new StringBuilder();
    try (DirectoryStream<Path> logs = Files.newDirectoryStream(scratch, "loaded.*")) {
      for (Path log : logs) {
        loaded.append(Files.readString(log));
      }
    }
    assertThat(loaded.toString())
        .contains("libnvJitLink.so." + version)
        .doesNotContain("libnvJitLink.so." + (25 - version));
  }

  /** The emulator's libraries, with one of them cut to a share of its length, or gone. */
  private Map<String, String> spoil(String library, double share) throws IOException {
    Assumptions.assumeFalse(
        Command.run(Map.of(), "/sbin/ldconfig", "-p").output().contains(library),
        "it is installed");
    Path libraries = Files.createDirectory(scratch.resolve("libraries"));
    for (Path file : Emulator.libraries(Emulator.directory(13))) {
      byte[] bytes = Files.readAllBytes(file);
      int length = file.endsWith(library) ? (int) (share * bytes.length) : bytes.length;
      if (length > 0) {
        Files.write(libraries.resolve(file.getFileName()), Arrays.copyOf(bytes, length));
      }
    }
    Map<String, String> environment = new HashMap<>();
    Stream.of("VIRTUAL_ENV", "CONDA_PREFIX", "CUDA_HOME", "PYTHONPATH", "PATH", "HOME")
        .forEach(variable -> environment.put(variable, ""));
    environment.put("LD_LIBRARY_PATH", libraries.toString());
    environment.put("XDG_CACHE_HOME", scratch.toString());
    environment.put("INCNEWTON_EMULATOR", "cuda=13");
    return environment;
  }

  @ParameterizedTest
  @CsvSource({
    "libcuda.so.1, 0, the NVIDIA driver is missing",
    "libcuda.so.1, 0.3, install the NVIDIA driver again",
    "libcusolver.so.12, 0, pip install 'cuda-toolkit"
  })
  void aMissingOrDamagedLibraryIsOneLineWithTheRemedy(String library, double share, String remedy)
      throws IOException {
    Command.Result result = fit(spoil(library, share), "--backend=cuda");
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.errors().lines().filter(line -> !line.startsWith("WARNING")))
        .singleElement()
        .asString()
        .contains(library, remedy);
    assertThat(scratch.resolve("incnewton").toFile().list()).isNullOrEmpty();
  }

  @Test
  void autoCarriesOnWithTheCpuAndTheSummarySaysWhy() throws IOException {
    Map<String, String> environment = spoil("libcublas.so.13", 0.3);
    environment.put("JAVA_TOOL_OPTIONS", "-D" + Backends.MINIMUM_WORK_PROPERTY + "=0");
    Command.Result result = fit(environment);
    assertThat(result.status()).as(result.errors()).isZero();
    assertThat(result.output())
        .contains("94.6552242", "passes on cpu")
        .containsPattern("GPU +unused: .*libcublas.so.13 is damaged.*install it again");
  }
}
