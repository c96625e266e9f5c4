package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.incnewton.io.DataReader;
import org.incnewton.io.ModelFitter;
import org.incnewton.io.SavedModel;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code fit --formula} with the rest of the command. java/io compares formulas with R's. */
class FormulaCommandTest {
  private static final Path ROWS =
      Shared.root().resolve("java/io/src/test/resources/formulas/rows.csv");

  @TempDir Path folder;

  private static JsonObject coefficients(Object... options) {
    return Run.of("fit", ROWS, "--json", List.of(options))
        .succeeded()
        .json()
        .object("coefficients");
  }

  @Test
  void thePageRuns() throws IOException {
    Path written = new Page("docs/formulas.md").assertCommandsSucceed();
    assertThat(Files.readAllLines(written.resolve("predictions.csv"))).hasSize(501);
  }

  @Test
  void javaWritesTheSameModelFile() throws IOException {
    String formula = "passed ~ 0 + a * ns(z, 2)";
    Path fromCommand = folder.resolve("command.json");
    Path fromJava = folder.resolve("java.json");
    Run.of("fit", ROWS, "--formula", formula, "--l2", 1, "--output", fromCommand).succeeded();
    ModelFitter.create()
        .withReader(DataReader.create().withFormula(formula))
        .withSettings(glm -> glm.withL2(1))
        .fit(ROWS)
        .saved()
        .write(fromJava);
    assertThat(fromCommand).hasSameTextualContentAs(fromJava);
  }

  @Test
  void aZeroRemovesTheInterceptAndAStreamFitsTheSame() {
    JsonObject held = coefficients("--formula", "y ~ 0 + b + poly(x, 2):b");
    assertThat(held.names()).hasSize(6).contains("b=new", "b=old:poly(x, 2)2");
    JsonObject streamed =
        coefficients("--formula", "y ~ b + poly(x, 2):b", "--no-intercept", "--stream");
    for (String name : held.names()) {
      assertThat(streamed.number(name)).isCloseTo(held.number(name), within(1e-7));
    }
  }

  @Test
  void anUpdateTakesRawColumnsAndKeepsTheKnots() throws IOException {
    String formula = "log(y) ~ ns(z, knots = 0, Boundary.knots = c(-1, 1)) + a * log(x)";
    List<String> lines = Files.readAllLines(ROWS);
    Path first = Files.write(folder.resolve("first.csv"), lines.subList(0, 51));
    String rest = lines.get(0) + "\n" + String.join("\n", lines.subList(51, lines.size()));
    Path model = folder.resolve("model.json");
    Run.of("fit", first, "--formula", formula, "--output", model).succeeded();
    JsonObject updated =
        Run.withInput(rest, "update", model, "-", "--json")
            .succeeded()
            .json()
            .object("coefficients");
    JsonObject whole = coefficients("--formula", formula);
    assertThat(updated.names()).isEqualTo(whole.names());
    for (String name : whole.names()) {
      assertThat(updated.number(name)).isCloseTo(whole.number(name), within(1e-9));
    }
    assertThat(SavedModel.read(model).encoding().formula()).contains(formula);
  }

  @Test
  void aFaultIsShownWithACaret() {
    Run run = Run.of("fit", ROWS, "--formula", "y ~ x +\tlog(yeras)");
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err().lines())
        .containsExactly(
            "incnewton: formula, position 13: no column is named \"yeras\"; the nearest is \"years\"",
            "  y ~ x + log(yeras)",
            "              ^");
  }

  @Test
  void itCannotGoWithATarget() {
    assertThat(Run.of("fit", ROWS, "--formula", "y ~ x", "--target", "z").refusal())
        .contains("--formula", "--target");
  }
}
