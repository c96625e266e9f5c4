package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Assumptions;

/** The device emulator, loaded into this JVM. native-build/README.md lists its named values. */
public final class Emulator {
  private static final int CANNOT_BE_BUILT = 77;

  /** Each comes after those that it needs. */
  private static final List<String> LIBRARIES =
      List.of("cuda", "nvrtc", "cublas", "nvJitLink", "cusparse", "cusolver", "cusolverMg");

  private static final List<String> RESOURCES =
      List.of(
          "allocations",
          "pinned",
          "streams",
          "events",
          "modules",
          "programs",
          "pushes",
          "cublasHandles",
          "cusolverHandles",
          "cusolverParameters");

  private static Command.Result build;
  private static boolean loaded;

  private Emulator() {}

  /** Builds it, or skips the test where that cannot be done. */
  public static synchronized Path directory() {
    Shared.require(
        System.getProperty("os.name").equals("Linux"), "the device emulator needs Linux");
    if (build == null) {
      build =
          Command.run(Map.of(), Shared.root().resolve("native-build/build-emulator").toString());
    }
    Shared.require(build.status() != CANNOT_BE_BUILT, build.errors().strip());
    assertThat(build.status()).as(build.errors()).isZero();
    return Path.of(build.output().strip());
  }

  /** The directory of one version's libraries, whichever the emulator poses as here. */
  static Path directory(int version) {
    return directory().resolveSibling("cuda-" + version);
  }

  static List<Path> libraries(Path directory) {
    List<String> names = List.of(directory.toFile().list());
    return LIBRARIES.stream()
        .flatMap(stem -> names.stream().filter(name -> name.startsWith("lib" + stem + ".so")))
        .map(directory::resolve)
        .toList();
  }

  /** Libraries that are loaded already satisfy JCuda's natives, which ask for them by name. */
  static synchronized void install() {
    if (!loaded) {
      libraries(directory()).forEach(library -> System.load(library.toString()));
      loaded = true;
    }
  }

  /** Starts a test that only the emulator can run, on one device, with its counters at zero. */
  public static void begin() {
    Assumptions.assumeFalse(Gpu.isReal(), "this test needs the emulator");
    install();
    Device.releaseIdle();
    reset();
    set("devices", 1);
    set("quiet", 1);
  }

  /** Ends a test, whichever GPU it had, and fails it if anything is still held. */
  public static void end() {
    if (loaded) {
      Device.releaseIdle();
      reset();
      for (String resource : RESOURCES) {
        assertThat(get("live." + resource)).as("leaked " + resource).isZero();
      }
    }
  }

  /** The rest of each name that begins so and whose value is not 0. */
  static List<String> named(String prefix) {
    return names()
        .lines()
        .filter(name -> name.startsWith(prefix))
        .map(name -> name.substring(prefix.length()))
        .toList();
  }

  private static native String names();

  public static native long get(String name);

  public static native void set(String name, long value);

  /** What the emulator last found wrong with its caller; empty if nothing. */
  public static native String lastComplaint();

  private static native void reset();
}
