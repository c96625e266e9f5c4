package org.incnewton.internal.cuda.loading;

import java.io.File;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.incnewton.DeviceException;

/** Loads JCuda's natives once, from a directory that no other user can write to. */
public final class NativeLibraries {
  private static final Pattern MISSING = Pattern.compile("(lib[\\w.+-]+): cannot open shared");
  private static final Pattern CAUSE = Pattern.compile("UnsatisfiedLinkError: (.*)");
  private static final String TEMPORARY = "java.io.tmpdir";

  private enum Library {
    DRIVER("jcuda.driver.JCudaDriver", "the NVIDIA driver"),
    COMPILER("jcuda.nvrtc.JNvrtc", "NVRTC 12", "libnvrtc-builtins.so.12.*", "libnvrtc.so.12"),
    BLAS("jcuda.jcublas.JCublas2", "cuBLAS 12", "libcublasLt.so.12", "libcublas.so.12"),
    SOLVER(
        "jcuda.jcusolver.JCusolverDn",
        "cuSOLVER 11",
        "libnvJitLink.so.12",
        "libcusparse.so.12",
        "libcusolver.so.11",
        "libcusolverMg.so.11");

    final String binding;
    final String title;

    /** Its files in NVIDIA's wheels, each after those that it needs. */
    private final String files;

    Library(String binding, String title, String... files) {
      this.binding = binding;
      this.title = title;
      this.files = String.join(" ", files);
    }

    List<String> files() {
      return files.isEmpty() ? List.of() : List.of(files.split(" ", -1));
    }

    String remedy() {
      if (this == DRIVER) {
        return "install it, version 525 or later";
      }
      return File.separatorChar == '/'
          ? "in an active Python or conda environment, run `" + PythonWheels.INSTALL + "`"
          : "install the CUDA 12 toolkit, and put its libraries on PATH";
    }
  }

  private static final Set<Library> LOADED = new HashSet<>();

  /** A class that failed to initialise never says why again. */
  private static final Map<Library, DeviceException> FAILURES = new EnumMap<>(Library.class);

  private NativeLibraries() {}

  public static void loadDriver() {
    load(Library.DRIVER);
  }

  static void loadCompiler() {
    load(Library.COMPILER);
  }

  public static void loadAll() {
    for (Library library : Library.values()) {
      load(library);
    }
  }

  private static synchronized void load(Library library) {
    if (!LOADED.contains(library) && !FAILURES.containsKey(library)) {
      checkPlatform();
      initialise(library);
    }
    DeviceException failure = FAILURES.get(library);
    if (failure != null) {
      throw new DeviceException(String.valueOf(failure.getMessage()), failure);
    }
  }

  private static void checkPlatform() {
    String platform = System.getProperty("os.name") + " on " + System.getProperty("os.arch");
    if (!platform.matches("(Linux|Windows.*) on (amd64|x86_64)")) {
      throw new DeviceException("CUDA needs Linux or Windows on x86-64, and this is " + platform);
    }
  }

  /**
   * JCuda unpacks into java.io.tmpdir under a fixed name, and trusts a file that it finds there.
   */
  private static void initialise(Library library) {
    Path directory = PrivateDirectory.forNatives();
    String usual = System.setProperty(TEMPORARY, directory.toString());
    try {
      new PythonWheels(System.getenv()).load(library.files());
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

  /** JCuda's message is two stack traces, with the cause somewhere in the second. */
  private static String explain(Library library, LinkageError error) {
    String message = String.valueOf(error.getMessage());
    Matcher missing = MISSING.matcher(message);
    if (missing.find()) {
      return library.title + " is missing (" + missing.group(1) + "): " + library.remedy();
    }
    if (message.contains("No resource found")) {
      return "JCuda's natives are not on the class path: add the dependencies of incnewton-cuda";
    }
    String cause = message.lines().findFirst().orElse("");
    for (Matcher causes = CAUSE.matcher(message); causes.find(); ) {
      cause = causes.group(1).strip();
    }
    return library.title + " did not load (" + cause + "): " + library.remedy();
  }
}
