package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.incnewton.cli.terminal.Flags;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The library's messages name Java's settings, and the command shows those as its flags. */
class MessagesTest {
  private static final Pattern COMMENT_OR_LITERAL =
      Pattern.compile("(?s)/\\*.*?\\*/|//[^\n]*|'\\\\?.'|\"(?:[^\"\\\\]++|\\\\.)*+\"");
  private static final String FLAG = "(?<![\\w-])--[a-z][\\w-]*";

  /** Java's own option. */
  private static final Set<String> OF_THE_JVM = Set.of("--add-modules");

  /** Settings that the command never gives, in messages that it cannot cause. */
  private static final Set<String> JAVA_ONLY =
      Set.of(
          "withSearch",
          "withColumnNames",
          "withBounds",
          "withEigenvalueBounds",
          "withEvents",
          "withLevels",
          "withNumbers",
          "withPrior");

  private static final List<String> LITERALS = new ArrayList<>();
  private static final StringBuilder SOURCES = new StringBuilder();

  @BeforeAll
  static void readTheLibrary() throws IOException {
    for (String module : List.of("core", "io")) {
      try (Stream<Path> files = Files.walk(Shared.root().resolve("java/" + module + "/src/main"))) {
        for (Path file : files.filter(one -> one.toString().endsWith(".java")).toList()) {
          String source = Files.readString(file);
          SOURCES.append(source);
          COMMENT_OR_LITERAL
              .matcher(source)
              .results()
              .map(MatchResult::group)
              .filter(text -> text.startsWith("\""))
              .forEach(LITERALS::add);
        }
      }
    }
  }

  private static Set<String> find(String pattern, String text) {
    return new TreeSet<>(
        Pattern.compile(pattern).matcher(text).results().map(MatchResult::group).toList());
  }

  @Test
  void theLibraryNamesNoFlag() {
    assertThat(find(FLAG, String.join("\n", LITERALS))).isSubsetOf(OF_THE_JVM);
  }

  @Test
  void eachSettingThatItNamesIsAMethodAndHasAFlag() {
    Set<String> flags = new TreeSet<>();
    for (String command : find("(?m)(?<=^  )[a-z]+(?=  )", Run.of("--help").out())) {
      flags.addAll(find(FLAG, Run.of(command, "--help").out().replace("[no-]", "")));
    }
    Set<String> settings = find("\\bwith[A-Z]\\w*", String.join("\n", LITERALS));
    Set<String> methods =
        find("(?<= )with[A-Z]\\w*(?=\\((\\)|[\\w.<>\\[\\], ]+ \\w+[,)]|\n))", SOURCES.toString());
    assertThat(settings).contains("withL2").isSubsetOf(methods);
    settings.removeAll(JAVA_ONLY);
    assertThat(settings)
        .allSatisfy(setting -> assertThat(new Flags().rewrite(setting).split(" ")[0]).isIn(flags));
  }

  @Test
  void aColumnThatIsNamedLikeASettingKeepsItsName() {
    String table = "y,withHeader,withL2(2)\n0,-2,1\n0,-1,1\n1,1,1\n1,2,1\n";
    assertThat(Run.withInput(table, "fit", "-").err())
        .contains("withHeader", "\"withL2(2)\"", "--l2 1")
        .doesNotContain("--header");
  }
}
