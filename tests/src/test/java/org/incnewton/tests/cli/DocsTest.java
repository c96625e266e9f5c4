package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for every page. Each page's own test runs its snippets. */
class DocsTest {
  private static final Path ROOT = Shared.root();

  private static List<Path> files(String... folders) throws IOException {
    Stream.Builder<Path> all = Stream.builder();
    for (String folder : folders) {
      try (Stream<Path> files = Files.walk(ROOT.resolve(folder))) {
        files.forEach(all);
      }
    }
    return all.build().toList();
  }

  static List<Path> pages() throws IOException {
    return Stream.concat(Stream.of(ROOT.resolve("README.md")), files("docs").stream())
        .filter(file -> file.toString().endsWith(".md"))
        .toList();
  }

  private static List<String> find(String pattern, Path page) throws IOException {
    return Pattern.compile(pattern)
        .matcher(Files.readString(page))
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadToFiles(Path page) throws IOException {
    assertThat(find("]\\((?!https?:)([^)#]+)", page))
        .allSatisfy(link -> assertThat(page.resolveSibling(link)).exists());
  }

  @Test
  void theReadmeListsEveryPage() throws IOException {
    Path readme = ROOT.resolve("README.md");
    assertThat(find("]\\((docs/\\w+\\.md)", readme).stream().map(ROOT::resolve))
        .containsAll(pages().stream().filter(page -> !page.equals(readme)).toList());
  }

  @Test
  void theDependencyIsThatOfTheProjectThatGetsBuilt() throws IOException {
    assertThat(ROOT.resolve("packaging/consumer/pom.xml"))
        .content()
        .containsIgnoringWhitespaces(new Page("docs/install.md").snippets("xml").get(0));
  }

  @Test
  void theJavaGuideComesFromAnExample() throws IOException {
    new Page("docs/java.md").assertJavaComesFrom("Service");
  }

  @Test
  void theArchitectureNamesClassesThatExist() throws IOException {
    assertThat(files("java", "tests/src").stream().map(file -> file.getFileName().toString()))
        .containsAll(
            find("`([A-Z][a-z]\\w+)[`.]", ROOT.resolve("docs/architecture.md")).stream()
                .map(name -> name + ".java")
                .toList());
  }
}
