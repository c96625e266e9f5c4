package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;

/** Runs every snippet of docs/curves.md. */
class CurvesPageTest {
  private static final Pattern WORD = Pattern.compile("'([^']*)'|[^\\s\\\\]+");

  private static List<String> snippets(String language) throws IOException {
    String page = Files.readString(Shared.root().resolve("docs/curves.md"));
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(page)
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  @Test
  void theCommandsSucceed() throws IOException {
    assertThat(snippets("sh")).isNotEmpty();
    for (String command : snippets("sh")) {
      List<String> words =
          WORD.matcher(command)
              .results()
              .skip(1)
              .map(word -> word.group(1) == null ? word.group() : word.group(1))
              .map(word -> word.startsWith("examples/") ? Shared.root() + "/" + word : word)
              .toList();
      Run.of(words).succeeded();
    }
  }

  @Test
  void theJavaLinesComeFromAnExampleThatRuns() throws IOException, InterruptedException {
    Path example = Shared.root().resolve("examples/CurveFitting.java");
    String source = Files.readString(example);
    assertThat(snippets("java"))
        .isNotEmpty()
        .allSatisfy(lines -> assertThat(source).containsIgnoringWhitespaces(lines));
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    String classes = System.getProperty("java.class.path");
    Process process =
        new ProcessBuilder(
                java.toString(), "-XX:TieredStopAtLevel=1", "-cp", classes, example.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    // From SciPy's least_squares.
    assertThat(output)
        .containsPattern("cooling: converged\\s+estimates \\[19\\.874857")
        .containsPattern("circle: converged\\s+estimates \\[1\\.998301");
  }
}
