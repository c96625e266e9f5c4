package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.PanelTable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code --absorb}, {@code --cluster}, {@code --interval} and {@code --theta auto}, against R. */
class PanelCommandTest {
  private static final Path PANEL = PanelTable.path("connected");
  private static final List<String> COUNTS = List.of("--target", "poisson", "--features", "x1,x2");

  @TempDir Path folder;

  private static double number(Map<String, String> line, String field) {
    return Double.parseDouble(line.get(field));
  }

  @Test
  void absorbsAndClustersAsFixestDoesByOptionOrFormula() throws IOException {
    Map<String, String> expected =
        PanelTable.read("fixest").rows().stream()
            .filter(
                line ->
                    line.values()
                        .containsAll(
                            List.of("connected", "poisson", "worker firm year", "worker shift")))
            .findFirst()
            .orElseThrow();
    Path model = folder.resolve("model.json");
    Path report = folder.resolve("report.html");
    List<Object> options =
        List.of(
            "--family",
            "poisson",
            "--cluster",
            "worker,shift",
            "--json",
            "--output",
            model,
            "--report",
            report);
    for (List<?> columns :
        List.of(
            List.of("--target", "poisson", "--features", "x1,x2", "--absorb", "worker,firm,year"),
            List.of("--formula", "poisson ~ x1 + x2 | worker + firm + year"))) {
      Run run = Run.of("fit", PANEL, columns, options).succeeded();
      JsonObject json = run.json();
      assertThat(json.object("coefficients").names()).containsExactly("x1", "x2");
      assertThat(json.object("standardErrors").number("x1"))
          .isCloseTo(number(expected, "se1"), within(1e-7));
      assertThat(json.number("rows")).isEqualTo(number(expected, "rows"));
      assertThat(json.number("perfectlyFittedRows")).isEqualTo(500 - number(expected, "rows"));
      assertThat(run.err()).contains("70 rows", "only 15 clusters");
      assertThat(Files.readString(report)).doesNotContain("worker=");
      double total =
          Run.of("predict", model, PANEL)
              .succeeded()
              .out()
              .lines()
              .skip(1)
              .mapToDouble(Double::parseDouble)
              .sum();
      assertThat(total)
          .isCloseTo(
              Arrays.stream(PanelTable.read("connected").numbers("poisson")).sum(), within(1e-5));
    }
    assertThat(Run.of("predict", model, PANEL, "--interval", "confidence").refusal())
        .contains("absorbed levels");
    assertThat(Run.of("update", model, PANEL).refusal()).contains("--absorb");
  }

  @Test
  void aModelMayHaveNothingButAbsorbedLevels() {
    Run run =
        Run.of(
            "fit",
            PANEL,
            "--formula",
            "gaussian ~ 1 | worker + firm",
            "--cluster",
            "firm",
            "--report",
            folder.resolve("report.html"));
    assertThat(run.succeeded().out()).contains("84 levels").doesNotContain("(intercept)");
  }

  @Test
  void intervalsAreThoseOfR() {
    Path model = folder.resolve("model.json");
    String terms = " ~ x1 + x2 + factor(region) + offset(offset)";
    for (Map<String, String> line : PanelTable.read("intervals").rows()) {
      if (line.get("row").equals("0")) {
        String family = line.get("family");
        Run.of(
                "fit",
                PANEL,
                "--formula",
                family + terms,
                "--family",
                family,
                "--standard-errors",
                "--output",
                model)
            .succeeded();
        List<String> lines =
            Run.of("predict", model, PANEL, "--interval", line.get("kind"), "--level", 0.9)
                .succeeded()
                .out()
                .lines()
                .toList();
        assertThat(lines.get(0)).endsWith(",lower,upper");
        String[] cells = lines.get(1).split(",");
        assertThat(Double.parseDouble(cells[cells.length - 2]))
            .isCloseTo(number(line, "lower"), within(1e-6));
        assertThat(Double.parseDouble(cells[cells.length - 1]))
            .isCloseTo(number(line, "upper"), within(1e-6));
      }
    }
    assertThat(Run.of("predict", model, PANEL, "--interval", "prediction").refusal())
        .contains("gamma has no prediction interval");
    Run.of("update", model, PANEL).succeeded();
    assertThat(Run.of("predict", model, PANEL, "--interval", "confidence").refusal())
        .contains("--standard-errors");
    assertThat(Run.of("predict", model, PANEL, "--level", 0.9).refusal())
        .contains("--level goes with --interval");
  }

  @Test
  void thetaIsThatOfGlmNb() {
    JsonObject json =
        Run.of("fit", PANEL, COUNTS, "--family", "negative-binomial", "--theta", "auto", "--json")
            .succeeded()
            .json();
    assertThat(json.number("familyParameter"))
        .isCloseTo(number(PanelTable.read("glm-nb").rows().get(0), "theta"), within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "--absorb firm --stream; --absorb cannot go with --stream",
        "--cluster firm --stream; --cluster cannot go with --stream",
        "--cluster firm,year,worker; one or two columns",
        "--cluster firm --robust; --robust or --cluster",
        "--cluster firm --l1 1; --cluster cannot go with --l1",
        "--absorb firm --family multinomial; --absorb cannot go with the multinomial",
        "--family poisson --theta auto; --theta goes with --family negative-binomial",
        "--family negative-binomial --theta often; neither a number nor auto",
        "--family negative-binomial --theta auto --stream; --theta auto cannot go with --stream",
        "--family negative-binomial --theta auto --cv 3; --theta auto cannot go with --cv"
      })
  void refuses(String options, String reason) {
    List<String> family = options.contains("--family") ? List.of() : List.of("--family", "poisson");
    assertThat(Run.of("fit", PANEL, COUNTS, family, List.of(options.split(" "))).refusal())
        .contains(reason);
  }

  @Test
  void thePagesJavaIsTheExample() throws IOException {
    new Page("docs/formulas.md").assertJavaComesFrom("WagePanel");
  }
}
