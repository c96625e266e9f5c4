package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.incnewton.testing.Shared;

/** A Markdown file of the checkout, whose snippets are to be tested. */
record Page(String path) {
  private static final Pattern WORD = Pattern.compile("'([^']*)'|[^\\s\\\\]+");

  List<String> snippets(String language) throws IOException {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(Files.readString(Shared.root().resolve(path)))
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  /** Each shell snippet is one run of the command. */
  void assertCommandsSucceed() throws IOException {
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
