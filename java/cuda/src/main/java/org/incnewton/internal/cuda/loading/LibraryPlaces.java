package org.incnewton.internal.cuda.loading;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Where people keep NVIDIA's libraries on Linux. */
final class LibraryPlaces {
  /** How the Python package names its own environment, which need not be an active one. */
  private static final String SITE_PACKAGES = "INCNEWTON_SITE_PACKAGES";

  private static final List<String> IN_A_PREFIX =
      List.of("lib64", "lib", "targets/x86_64-linux/lib");
  private static final List<String> IN_SITE_PACKAGES = List.of("nvidia/*/lib", "torch/lib");

  /** Directories whose libraries were installed together, and what to call them. */
  record Place(String name, List<Path> directories) {}

  private final Map<String, String> environment;
  private final Path root;

  /** The root is that of the file system, except in tests. */
  LibraryPlaces(Map<String, String> environment, Path root) {
    this.environment = environment;
    this.root = root;
  }

  static LibraryPlaces ofThisProcess() {
    Map<String, String> environment = new HashMap<>(System.getenv());
    environment.compute(
        SITE_PACKAGES, (name, value) -> System.getProperty("incnewton.sitePackages", value));
    return new LibraryPlaces(environment, Path.of("/"));
  }

  /** What the user has named comes first, and then what the system has. */
  List<Place> all() {
    List<Place> places = new ArrayList<>();
    places.add(libraryPath());
    named(SITE_PACKAGES).forEach(packages -> places.add(sitePackages(packages)));
    named("VIRTUAL_ENV", "CONDA_PREFIX", "CUDA_HOME", "CUDA_PATH")
        .forEach(prefix -> addPrefix(prefix, places));
    named("PYTHONPATH").forEach(packages -> places.add(sitePackages(packages)));
    places.add(system());
    Stream.of(
            named("PYTHONUSERBASE"),
            named("HOME").map(home -> home.resolve(".local")),
            named("PATH").filter(Path::isAbsolute).flatMap(LibraryPlaces::prefixesOf),
            Stream.of("usr/local/cuda", "usr/local/cuda-*", "opt/cuda", "usr/local", "usr")
                .flatMap(prefix -> matches(root, prefix)))
        .flatMap(prefixes -> prefixes)
        .distinct()
        .forEach(prefix -> addPrefix(prefix, places));
    return places.stream().filter(place -> !place.directories.isEmpty()).distinct().toList();
  }

  /** Where the system's loader looks, in its order. */
  List<Path> ofLoader() {
    return Stream.concat(libraryPath().directories.stream(), system().directories.stream())
        .toList();
  }

  private Place libraryPath() {
    return new Place("LD_LIBRARY_PATH", named("LD_LIBRARY_PATH").toList());
  }

  private Place system() {
    Stream<Path> configured =
        matches(root, "etc/ld.so.conf.d/*.conf")
            .flatMap(LibraryPlaces::lines)
            .filter(line -> line.startsWith("/"))
            .flatMap(line -> path(root + line.strip()));
    Stream<Path> usual =
        Stream.of("usr/lib/x86_64-linux-gnu", "usr/lib64", "usr/lib").map(root::resolve);
    return new Place("the system", Stream.concat(configured, usual).toList());
  }

  /** The installations that a directory of programs belongs to. Those of pyenv lie beside it. */
  private static Stream<Path> prefixesOf(Path programs) {
    Path parent = programs.getParent();
    if (parent != null && programs.endsWith("shims")) {
      return matches(parent, "versions/*");
    }
    boolean telling =
        Files.exists(programs.resolve("python3")) || Files.exists(programs.resolve("nvcc"));
    return telling ? Stream.ofNullable(parent) : Stream.empty();
  }

  private static void addPrefix(Path prefix, List<Place> places) {
    Stream.of("lib", "lib64")
        .flatMap(lib -> matches(prefix, lib + "/python3*/{site,dist}-packages"))
        .forEach(packages -> places.add(sitePackages(packages)));
    places.add(place(prefix, IN_A_PREFIX));
  }

  private static Place sitePackages(Path packages) {
    return place(packages, IN_SITE_PACKAGES);
  }

  private static Place place(Path base, List<String> globs) {
    return new Place(base.toString(), globs.stream().flatMap(glob -> matches(base, glob)).toList());
  }

  private Stream<Path> named(String... variables) {
    return Stream.of(variables)
        .flatMap(variable -> Stream.of(environment.getOrDefault(variable, "").split(":")))
        .filter(text -> !text.isEmpty())
        .flatMap(LibraryPlaces::path);
  }

  static Stream<Path> path(String text) {
    try {
      return Stream.of(Path.of(text));
    } catch (InvalidPathException e) {
      return Stream.empty();
    }
  }

  /** The last by name comes first, since that is usually the newest. */
  static Stream<Path> matches(Path directory, String glob) {
    Stream<Path> found = Stream.of(directory);
    for (String part : glob.split("/", -1)) {
      found = found.flatMap(parent -> children(parent, part));
    }
    return found;
  }

  private static Stream<Path> children(Path directory, String glob) {
    if (!glob.contains("*") && !glob.contains("{")) {
      return Stream.of(directory.resolve(glob)).filter(Files::exists);
    }
    List<Path> children = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory, glob)) {
      entries.forEach(children::add);
    } catch (IOException | DirectoryIteratorException e) {
      return Stream.empty();
    }
    return children.stream().sorted(Comparator.reverseOrder());
  }

  static Stream<String> lines(Path file) {
    try {
      return Files.readAllLines(file, StandardCharsets.ISO_8859_1).stream();
    } catch (IOException e) {
      return Stream.empty();
    }
  }
}
