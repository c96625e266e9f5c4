package org.incnewton.internal.cuda.loading;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.incnewton.DeviceException;
import org.incnewton.internal.Nullable;

/**
 * Loads one version of NVIDIA's libraries, once, and then JCuda's natives from a directory that no
 * other user can write to. A library that is loaded by its path serves those that ask by name.
 */
public final class NativeLibraries {
  static final String NO_NATIVES =
      "JCuda's natives are not on the class path: add the dependencies of incnewton-cuda";

  private static final Pattern MISSING = Pattern.compile("(lib[\\w.+-]+): cannot open shared");
  private static final Pattern CAUSE = Pattern.compile("UnsatisfiedLinkError: (.*)");
  private static final String TEMPORARY = "java.io.tmpdir";
  private static final String DRIVER_FILE = "libcuda.so.1";
  private static final boolean WINDOWS = File.separatorChar != '/';

  private enum Library {
    DRIVER("jcuda.driver.JCudaDriver", "JCudaDriver", "the NVIDIA driver"),
    COMPILER("jcuda.nvrtc.JNvrtc", "JNvrtc", "NVRTC"),
    BLAS("jcuda.jcublas.JCublas2", "JCublas2", "cuBLAS"),
    SOLVER("jcuda.jcusolver.JCusolverDn", "JCusolver", "cuSOLVER");

    final String binding;
    final String natives;
    final String title;

    Library(String binding, String natives, String title) {
      this.binding = binding;
      this.natives = natives;
      this.title = title;
    }
  }

  private static final Set<Library> LOADED = new HashSet<>();

  /** A class that failed to initialise never says why again. */
  private static final Map<Library, DeviceException> FAILURES = new EnumMap<>(Library.class);

  private static @Nullable Installation chosen;

  private NativeLibraries() {}

  public static synchronized void loadDriver() {
    if (!LOADED.contains(Library.DRIVER)) {
      checkPlatform();
      checkDriverFile();
      load(Library.DRIVER, CudaVersion.V12);
    }
  }

  /** With no driver, this takes any version of NVRTC. */
  static synchronized void loadCompiler() {
    Installation found = choose(List.of(CudaVersion.values()), one -> List.of(one.compiler()));
    load(Library.COMPILER, found.version());
  }

  /**
   * Loads the newest version that is installed and that the driver and the cards allow.
   *
   * @param driver the newest CUDA that the driver supports, from 12000 for 12.0 on
   * @param capabilities of the cards: 80 for sm_80
   */
  public static synchronized void loadAll(int driver, List<Integer> capabilities) {
    Installation found =
        choose(CudaVersion.allowedBy(driver, capabilities), CudaVersion::libraries);
    for (Library library : List.of(Library.COMPILER, Library.BLAS, Library.SOLVER)) {
      load(library, found.version());
    }
  }

  /** Such as "CUDA 13.0 from /usr/local/cuda/lib64", once they are loaded. */
  public static synchronized String describe() {
    return "CUDA " + CudaVersion.text(Nvrtc.version()) + " from " + installation().place();
  }

  /** What tells this NVRTC from any other, even of the same version. */
  static synchronized String compilerIdentity() {
    Path file = installation().files().get(installation().version().compiler());
    try {
      return file == null
          ? ""
          : file.toRealPath() + " " + Files.size(file) + " " + Files.getLastModifiedTime(file);
    } catch (IOException e) {
      return file.toString();
    }
  }

  private static Installation installation() {
    return Optional.ofNullable(chosen).orElseThrow();
  }

  private static Installation choose(
      List<CudaVersion> versions, Function<CudaVersion, List<String>> wanted) {
    if (chosen != null) {
      return chosen;
    }
    checkPlatform();
    if (WINDOWS) {
      chosen = new Installation(CudaVersion.V12, "PATH", Map.of());
      return chosen;
    }
    List<Path> loaded = LibrarySearch.loadedFiles();
    Installation found =
        new LibrarySearch(LibraryPlaces.ofThisProcess().all(), loaded).find(versions, wanted);
    found.files().forEach((name, file) -> loadUnless(loaded, name, file));
    chosen = found;
    return found;
  }

  private static void loadUnless(List<Path> loaded, String name, Path file) {
    try {
      if (LibrarySearch.among(loaded, name).isEmpty()) {
        System.load(file.toAbsolutePath().toString());
      }
    } catch (LinkageError e) {
      throw new DeviceException(
          name + " did not load (" + cause(e) + "): install CUDA's libraries again", e);
    }
  }

  private static void checkDriverFile() {
    if (WINDOWS) {
      return;
    }
    // The system's loader finds the driver, and this looks at the file that it will try first.
    Optional<Path> driver =
        LibraryPlaces.ofThisProcess().ofLoader().stream()
            .map(directory -> directory.resolve(DRIVER_FILE))
            .filter(Files::isRegularFile)
            .findFirst();
    try {
      if (driver.isPresent()) {
        ElfFile.needs(driver.get());
      }
    } catch (ElfFile.CutShort e) {
      throw new DeviceException(
          LibrarySearch.damage(driver.get(), e) + ": install the NVIDIA driver again", e);
    } catch (IOException e) {
      // The loader refuses such a file by itself.
    }
  }

  private static void checkPlatform() {
    String platform = System.getProperty("os.name") + " on " + System.getProperty("os.arch");
    if (!platform.matches("(Linux|Windows.*) on (amd64|x86_64)")) {
      throw new DeviceException("CUDA needs Linux or Windows on x86-64, and this is " + platform);
    }
  }

  private static void load(Library library, CudaVersion version) {
    if (!LOADED.contains(library) && !FAILURES.containsKey(library)) {
      initialise(library, version);
    }
    DeviceException failure = FAILURES.get(library);
    if (failure != null) {
      throw new DeviceException(String.valueOf(failure.getMessage()), failure);
    }
  }

  /**
   * JCuda unpacks into java.io.tmpdir under a fixed name, and trusts a file that it finds there.
   */
  private static void initialise(Library library, CudaVersion version) {
    Path directory = PrivateDirectory.forNatives();
    String usual = System.setProperty(TEMPORARY, directory.toString());
    try {
      Class.forName(library.binding, false, NativeLibraries.class.getClassLoader());
      if (version != CudaVersion.V12) {
        JcudaNatives.unpack(library.natives, version, directory);
      }
      Class.forName(library.binding);
      LOADED.add(library);
    } catch (ClassNotFoundException e) {
      FAILURES.put(
          library,
          new DeviceException(
              "JCuda is not on the class path: add the dependencies of incnewton-cuda", e));
    } catch (LinkageError e) {
      FAILURES.put(library, new DeviceException(explain(library, e), e));
    } finally {
      System.setProperty(TEMPORARY, usual);
      PrivateDirectory.discard(directory);
    }
  }

  private static String explain(Library library, LinkageError error) {
    String message = String.valueOf(error.getMessage());
    Matcher missing = MISSING.matcher(message);
    if (missing.find()) {
      return library.title
          + " is missing ("
          + missing.group(1)
          + "): "
          + remedy(library, missing.group(1));
    }
    if (message.contains("No resource found")) {
      return NO_NATIVES;
    }
    return library.title + " did not load (" + cause(error) + "): " + remedy(library, message);
  }

  private static String remedy(Library library, String fault) {
    if (fault.contains("undefined symbol")
        && !System.getenv().getOrDefault("LD_BIND_NOW", "").isEmpty()) {
      return "unset LD_BIND_NOW";
    } else if (fault.startsWith("libstdc++")) {
      return "install the C++ runtime library, which JCuda needs";
    } else if (library == Library.DRIVER) {
      return "install it, version 525 or later, or start a container with --gpus all";
    }
    return WINDOWS
        ? "install the CUDA 12 toolkit, and put its libraries on PATH"
        : "install CUDA's libraries again";
  }

  /** JCuda's message is two stack traces, with the cause somewhere in the second. */
  private static String cause(LinkageError error) {
    String message = String.valueOf(error.getMessage());
    String cause = message.lines().findFirst().orElse("");
    for (Matcher causes = CAUSE.matcher(message); causes.find(); ) {
      cause = causes.group(1).strip();
    }
    return cause;
  }
}
