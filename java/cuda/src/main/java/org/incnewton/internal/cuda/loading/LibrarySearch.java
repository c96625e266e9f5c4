package org.incnewton.internal.cuda.loading;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.incnewton.DeviceException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.loading.LibraryPlaces.Place;

/**
 * Finds a whole and sound set of one version's libraries, by reading what each needs. It loads
 * nothing, since a process cannot take back a library that it has loaded.
 */
final class LibrarySearch {
  /** The toolkit's libraries. The system's loader finds any others. */
  private static final Pattern TOOLKIT =
      Pattern.compile("lib(cublas|cusolver|cusparse|cudart|nvrtc|nvJitLink).*\\.so\\..*");

  private static final int OLDEST_NAMED = 10;

  private final List<Place> places = new ArrayList<>();
  private final List<Path> loaded;

  /** What was first found wrong with a file that is there. */
  private @Nullable String defect;

  /** What the last attempt did not find. */
  private String missing = "";

  /**
   * The files that this process has loaded already answer to their names, wherever else those may
   * be, and so their directories come first.
   */
  LibrarySearch(List<Place> places, List<Path> loaded) {
    this.loaded = loaded.stream().filter(file -> TOOLKIT.matcher(nameOf(file)).matches()).toList();
    for (Path file : this.loaded) {
      Path directory = file.resolveSibling("");
      this.places.add(new Place(directory.toString(), List.of(directory)));
    }
    this.places.addAll(places);
  }

  /** The files that are mapped into this process. */
  static List<Path> loadedFiles() {
    return LibraryPlaces.lines(Path.of("/proc/self/maps"))
        .filter(line -> line.contains(".so") && line.contains(" /"))
        .map(line -> line.substring(line.indexOf(" /") + 1))
        .distinct()
        .flatMap(LibraryPlaces::path)
        .filter(Files::exists)
        .toList();
  }

  /** A link's target has further numbers after the name that others ask for. */
  static Optional<Path> among(List<Path> files, String name) {
    return files.stream().filter(file -> (nameOf(file) + ".").startsWith(name + ".")).findFirst();
  }

  private static String nameOf(Path file) {
    return String.valueOf(file.getFileName());
  }

  /**
   * The first of the versions that is there: in one place if possible, and else in several.
   *
   * @throws DeviceException with one line on what is wrong and what to install
   */
  Installation find(List<CudaVersion> versions, Function<CudaVersion, List<String>> wanted) {
    List<Path> everywhere = places.stream().flatMap(place -> place.directories().stream()).toList();
    List<Place> tries = new ArrayList<>(places);
    tries.add(new Place("", everywhere));
    Map<CudaVersion, String> lacking = new LinkedHashMap<>();
    for (CudaVersion version : versions) {
      for (Place place : tries) {
        Map<String, Path> files = new LinkedHashMap<>();
        if (wanted.apply(version).stream().allMatch(name -> collect(version, place, name, files))) {
          return new Installation(version, describe(place, files), files);
        }
      }
      lacking.put(version, missing);
    }
    throw failure(lacking, everywhere);
  }

  /** A version that is partly there is the one to complete. */
  private DeviceException failure(Map<CudaVersion, String> lacking, List<Path> directories) {
    if (defect != null) {
      return new DeviceException(defect + ": install it again");
    }
    List<CudaVersion> versions = List.copyOf(lacking.keySet());
    CudaVersion version =
        versions.stream()
            .filter(one -> holding(directories, one.blas(), one.compiler()).isPresent())
            .findFirst()
            .orElse(versions.get(0));
    return new DeviceException(
        (version + " is missing (" + lacking.get(version) + ")")
            + unsuited(versions, directories)
            + (": install its toolkit, or run `" + version.installCommand() + "`"));
  }

  private static Optional<Path> holding(List<Path> directories, String... names) {
    return directories.stream()
        .filter(directory -> Stream.of(names).map(directory::resolve).anyMatch(Files::exists))
        .findFirst();
  }

  private static String describe(Place place, Map<String, Path> files) {
    List<String> directories =
        files.values().stream().map(file -> String.valueOf(file.getParent())).distinct().toList();
    return directories.size() > 1 && place.name().startsWith("/")
        ? place.name()
        : String.join(" and ", directories);
  }

  /** Adds a library after all that it needs, or returns false. */
  private boolean collect(CudaVersion version, Place place, String name, Map<String, Path> files) {
    if (files.containsKey(name)) {
      return true;
    }
    Optional<Path> held = among(loaded, name);
    List<Path> candidates =
        held.map(List::of)
            .orElseGet(
                () ->
                    place.directories().stream()
                        .map(directory -> directory.resolve(name))
                        .filter(Files::exists)
                        .toList());
    for (Path file : candidates) {
      Optional<List<String>> needs = needsOf(file, version);
      if (needs.isPresent()) {
        if (!needs.get().stream().allMatch(need -> collect(version, place, need, files))) {
          return false;
        }
        if (name.equals(version.compiler())) {
          addBuiltins(file, version, files);
        }
        files.put(name, file);
        return true;
      }
    }
    missing = name;
    return false;
  }

  /** NVRTC opens this by name when it compiles, and does not always look beside itself. */
  private void addBuiltins(Path compiler, CudaVersion version, Map<String, Path> files) {
    LibraryPlaces.matches(
            compiler.resolveSibling(""), "libnvrtc-builtins.so." + version.major + ".*")
        .filter(file -> needsOf(file, version).isPresent())
        .forEach(file -> files.put(nameOf(file), file));
  }

  /** Empty if it is damaged, or has the right name but belongs to another version. */
  private Optional<List<String>> needsOf(Path file, CudaVersion version) {
    try {
      List<String> needs = ElfFile.needs(file);
      String own = nameOf(file);
      return needs.stream().anyMatch(version::excludes)
          ? Optional.empty()
          : Optional.of(
              needs.stream()
                  .filter(need -> TOOLKIT.matcher(need).matches() && !own.startsWith(need))
                  .toList());
    } catch (IOException e) {
      defect = defect == null ? damage(file, e) : defect;
      return Optional.empty();
    }
  }

  static String damage(Path file, IOException e) {
    boolean unreadable = !Files.isReadable(file) || Files.isDirectory(file);
    return file + (unreadable ? " cannot be read" : " is damaged (" + e.getMessage() + ")");
  }

  /** A remark on a version that is installed but cannot serve. */
  private static String unsuited(List<CudaVersion> versions, List<Path> directories) {
    for (int major = CudaVersion.V13.major; major >= OLDEST_NAMED; major--) {
      int number = major;
      Optional<Path> found = holding(directories, "libcublas.so." + major);
      if (found.isPresent() && versions.stream().noneMatch(version -> version.major == number)) {
        CudaVersion newest = CudaVersion.V13;
        String why =
            major < newest.major
                ? "is too old"
                : "needs driver " + newest.oldestDriver + " and sm_" + newest.oldestCapability;
        return ", and CUDA " + major + " in " + found.get() + " " + why;
      }
    }
    return "";
  }
}
