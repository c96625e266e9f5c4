package org.incnewton.internal.cuda.loading;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * NVIDIA's CUDA 12 libraries in the active Python or conda environment, where the system's loader
 * does not look. A library that is loaded by its path then serves JCuda, which asks for it by name.
 */
final class PythonWheels {
  static final String INSTALL =
      "pip install nvidia-cuda-nvrtc-cu12 nvidia-cublas-cu12 nvidia-cusolver-cu12";

  private static final List<String> PREFIXES = List.of("VIRTUAL_ENV", "CONDA_PREFIX");
  private static final List<String> PLACES =
      List.of("lib/python*/site-packages/nvidia/*/lib", "lib");

  private final Map<String, String> environment;

  PythonWheels(Map<String, String> environment) {
    this.environment = environment;
  }

  /** Loads one library's files in order, unless the process has the last of them already. */
  void load(List<String> files) {
    List<Path> found = find(files);
    if (!found.isEmpty() && !isLoaded(files.get(files.size() - 1))) {
      found.forEach(file -> System.load(file.toAbsolutePath().toString()));
    }
  }

  /**
   * Those of the files that the first environment to hold the last of them has. LD_LIBRARY_PATH is
   * the user's own choice, so there are none if that holds it.
   */
  List<Path> find(List<String> files) {
    if (files.isEmpty()) {
      return List.of();
    }
    String last = files.get(files.size() - 1);
    if (Stream.of(environment.getOrDefault("LD_LIBRARY_PATH", "").split(":"))
        .anyMatch(directory -> !matches(directory, last).isEmpty())) {
      return List.of();
    }
    for (String variable : PREFIXES) {
      String prefix = environment.getOrDefault(variable, "");
      for (String place : PLACES) {
        if (!matches(prefix, place + "/" + last).isEmpty()) {
          return files.stream()
              .flatMap(file -> matches(prefix, place + "/" + file).stream().limit(1))
              .toList();
        }
      }
    }
    return List.of();
  }

  private static List<Path> matches(String directory, String glob) {
    try {
      List<Path> found = directory.isEmpty() ? List.of() : List.of(Path.of(directory));
      for (String part : glob.split("/", -1)) {
        found = found.stream().flatMap(parent -> children(parent, part)).sorted().toList();
      }
      return found;
    } catch (InvalidPathException e) {
      return List.of();
    }
  }

  private static Stream<Path> children(Path directory, String glob) {
    List<Path> children = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory, glob)) {
      entries.forEach(children::add);
      return children.stream();
    } catch (IOException e) {
      return Stream.empty();
    }
  }

  private static boolean isLoaded(String file) {
    try (Stream<String> maps =
        Files.lines(Path.of("/proc/self/maps"), StandardCharsets.ISO_8859_1)) {
      return maps.anyMatch(line -> line.contains("/" + file));
    } catch (IOException e) {
      return false;
    }
  }
}
