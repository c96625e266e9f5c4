package org.incnewton.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compiles every program in examples/ and runs it in the checkout's root. Whatever follows {@code
 * // Prints:} in its source must be in its output.
 */
class ExamplesTest {
  private static final Pattern PROMISE = Pattern.compile("// Prints: (.*)");
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  @TempDir static Path classes;

  static List<String> examples() throws IOException {
    try (Stream<Path> files = Files.list(Shared.root().resolve("examples"))) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".java"))
          .map(name -> name.replace(".java", ""))
          .sorted()
          .toList();
    }
  }

  private static Path source(String example) {
    return Shared.root().resolve("examples/" + example + ".java");
  }

  @BeforeAll
  static void compile() throws IOException {
    List<String> words = new ArrayList<>(List.of("-proc:none", "-encoding", "US-ASCII"));
    words.addAll(List.of("-cp", CLASS_PATH, "-d", classes.toString()));
    words.add(Shared.root().resolve("docs/plots/Traces.java").toString());
    examples().forEach(example -> words.add(source(example).toString()));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler().run(null, null, errors, words.toArray(String[]::new));
    assertThat(status).as(errors.toString(UTF_8)).isZero();
  }

  private static String run(String... program) throws IOException {
    List<String> words = new ArrayList<>();
    words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    words.addAll(List.of("-XX:TieredStopAtLevel=1", "-Duser.language=en", "-Duser.country=US"));
    words.addAll(List.of("-cp", classes + File.pathSeparator + CLASS_PATH));
    words.addAll(List.of(program));
    Process process =
        new ProcessBuilder(words)
            .directory(Shared.root().toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.onExit().join().exitValue()).as(output).isZero();
    return output;
  }

  @ParameterizedTest
  @MethodSource("examples")
  @Slow
  void printsWhatItPromises(String example) throws IOException {
    String output = run(example);
    assertThat(output).isNotBlank();
    PROMISE
        .matcher(Files.readString(source(example)))
        .results()
        .forEach(promise -> assertThat(output).contains(promise.group(1)));
  }

  @Test
  void theReadmesExamplePrintsWhatItPromises() throws IOException {
    printsWhatItPromises("LogisticModel");
  }

  @Test
  void thePlotsHaveEverySeries() throws IOException {
    assertThat(run("Traces", Shared.path("data/libsvm/heart_scale").toString()))
        .contains("growth\tadaptive\t60", "sublinear\tunit\t1000", "data\tdefault method\t");
  }
}
