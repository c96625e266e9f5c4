package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.incnewton.testing.Shared;

/** A Markdown file of the checkout, whose snippets are to be tested. */
record Page(String path) {
  private static final String COMMAND = "./incnewton ";
  private static final Pattern FILE = Pattern.compile("[a-z][\\w-]*\\.[a-z]+");
  private static final Pattern WORD = Pattern.compile("'([^']*)'|\\S+");

  List<String> snippets(String language) throws IOException {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(Files.readString(Shared.root().resolve(path)))
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  /** The lines of the shell snippets, joined where they are continued and without comments. */
  List<String> commands() throws IOException {
    return snippets("sh").stream()
        .flatMap(snippet -> snippet.replace("\\\n", " ").lines())
        .map(line -> line.replaceFirst("(^| +)# .*", ""))
        .filter(line -> !line.isBlank())
        .toList();
  }

  /** Runs the lines that call incnewton, in order. Returns the new folder that they wrote to. */
  Path assertCommandsSucceed() throws IOException {
    return assertCommandsSucceed(
        Files.createTempDirectory(Shared.root().resolve("tests/target"), "page"));
  }

  /** The same in a folder that holds the files which the page takes for granted. */
  Path assertCommandsSucceed(Path folder) throws IOException {
    List<String> runs = commands().stream().filter(line -> line.startsWith(COMMAND)).toList();
    assertThat(runs).isNotEmpty();
    for (String command : runs) {
      List<String> words =
          WORD.matcher(command)
              .results()
              .skip(1)
              .map(word -> word.group(1) == null ? placed(word.group(), folder) : word.group(1))
              .toList();
      Run.of(words).succeeded();
    }
    return folder;
  }

  private static String placed(String word, Path folder) {
    if (word.startsWith("examples/")) {
      return Shared.root().resolve(word).toString();
    }
    return FILE.matcher(word).matches() ? folder.resolve(word).toString() : word;
  }

  /** Each Java snippet is part of one of these programs in examples/, which all get run. */
  void assertJavaComesFrom(String... examples) throws IOException {
    StringBuilder sources = new StringBuilder();
    for (String example : examples) {
      sources.append(Files.readString(Shared.root().resolve("examples/" + example + ".java")));
    }
    assertThat(snippets("java"))
        .isNotEmpty()
        .allSatisfy(lines -> assertThat(sources).containsIgnoringWhitespaces(lines));
  }
}
