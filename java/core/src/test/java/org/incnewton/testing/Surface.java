package org.incnewton.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Holds what users may rely on to the lists in config/surface, so that nothing leaves unseen. */
public final class Surface {
  private Surface() {}

  /** Compares with config/surface/NAME.txt, and writes what was found to target/surface. */
  public static void assertListed(String name, Collection<String> found) throws IOException {
    Path folder = Files.createDirectories(Shared.root().resolve("target/surface"));
    Files.write(folder.resolve(name + ".txt"), new TreeSet<>(found));
    var listed = Files.readAllLines(Shared.root().resolve("config/surface/" + name + ".txt"));
    assertThat(listed.stream().filter(line -> !found.contains(line)))
        .as("what users rely on, and is gone")
        .isEmpty();
    assertThat(found.stream().filter(line -> !listed.contains(line)))
        .as("what is new: to keep it for good, copy target/surface/%s.txt to config/surface", name)
        .isEmpty();
  }

  /** Does so for the package of this class, whose signatures must name no internal type. */
  public static void assertApiListed(String module, Class<?> inPackage)
      throws IOException, ClassNotFoundException {
    String name = inPackage.getPackageName();
    Path sources = Shared.root().resolve("java/" + module + "/src/main/java");
    SortedSet<String> lines = new TreeSet<>();
    try (Stream<Path> files = Files.list(sources.resolve(name.replace('.', '/')))) {
      for (String file : files.map(path -> path.getFileName().toString()).toList()) {
        if (file.matches("\\w+\\.java")) {
          describe(Class.forName(name + "." + file.replace(".java", "")), lines);
        }
      }
    }
    assertThat(lines).noneMatch(line -> line.contains("internal."));
    assertListed(
        module,
        lines.stream().map(line -> line.replaceAll("public |\\b([a-z]+\\.)+", "")).toList());
  }

  private static void describe(Class<?> type, Collection<String> lines) {
    if (!isVisible(type.getModifiers())) {
      return;
    }
    Stream.of(
            Stream.of(type.toGenericString().replace("sealed ", "")),
            Stream.concat(
                    Stream.ofNullable(type.getGenericSuperclass()),
                    Stream.of(type.getGenericInterfaces()))
                .filter(parent -> parent != Object.class)
                .map(parent -> "is a " + parent.getTypeName()),
            visible(type.getDeclaredFields()).map(Field::toGenericString),
            visible(type.getDeclaredConstructors()).map(Executable::toGenericString),
            visible(type.getDeclaredMethods()).map(Executable::toGenericString))
        .flatMap(part -> part)
        .map(line -> type.getName() + ": " + line.replace(type.getName() + ".", ""))
        .forEach(lines::add);
    Stream.of(type.getDeclaredClasses()).forEach(nested -> describe(nested, lines));
  }

  private static <T extends Member> Stream<T> visible(T[] members) {
    return Stream.of(members).filter(one -> isVisible(one.getModifiers()) && !one.isSynthetic());
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
