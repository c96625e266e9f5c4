package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.incnewton.io.internal.model.Json;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MinimizeCommandTest {
  private static final Path PEERS = Shared.root().resolve("tests/src/test/resources/peers");
  private static final String GOALS =
      "p = base + edge*at_home + attack[home] - defence[away]; q = base + attack[away] - defence[home];"
          + " exp(p) - home_goals*p + exp(q) - away_goals*q";

  @TempDir Path folder;

  private static JsonObject minimize(Object... arguments) {
    return Run.of("minimize", List.of(arguments), "--json").succeeded().json();
  }

  private static Path data(String name) {
    return Shared.path("data/sums/" + name + ".csv");
  }

  private static void assertOptimum(JsonObject result, double optimum, int unknowns) {
    assertThat(result.number("objective")).isCloseTo(optimum, within(1e-10 * optimum));
    assertThat(result.object("coefficients").names()).hasSize(unknowns);
    assertThat(result.text("message")).contains("strict local minimum");
  }

  @Test
  void football() {
    assertOptimum(minimize("--sum", data("football"), GOALS, "--l2", 1), 69209.952094578, 676);
  }

  @Test
  void history() {
    String drift =
        "((attack[team, year] - attack[team, next])^2 + (defence[team, year] - defence[team, next])^2)"
            + " / (0.02*(next - year))";
    JsonObject result =
        minimize(
            "--sum",
            data("football"),
            GOALS.replace("]", ", year]"),
            "--sum",
            data("football-years"),
            drift,
            "--l2",
            0.01);
    assertOptimum(result, 60484.332225866, 27_986);
    assertThat(result.object("coefficients").names()).contains("attack[Brazil,1970]");
  }

  @Test
  @Slow
  void city() {
    String residuals =
        "u = x[j]-x[i]; v = y[j]-y[i]; w = a[j]-a[i]-turn; sqrt(50)*(cos(a[i])*u + sin(a[i])*v - dx),"
            + " sqrt(50)*(cos(a[i])*v - sin(a[i])*u - dy), 10*atan2(sin(w), cos(w))";
    JsonObject result =
        minimize(
            "--squares",
            data("city"),
            residuals,
            "--start-file",
            data("city-start"),
            "--fix",
            "x[0],y[0],a[0]");
    assertOptimum(result, 255.99258181728, 30_000);
    assertThat(result.text("plan")).contains("sparse Cholesky");
  }

  @ParameterizedTest
  @ValueSource(strings = {"logistic", "poisson", "weibull"})
  void likelihoodsAgreeWithR(String name) throws IOException {
    JsonObject expected;
    try (InputStream file = Files.newInputStream(PEERS.resolve("sums.json"))) {
      expected = JsonObject.of(Json.read(file), "sums.json").object(name);
    }
    JsonObject result =
        minimize("--sum", PEERS.resolve("sums.csv"), expected.text("formula"), "--standard-errors");
    assertThat(result.number("objective")).isCloseTo(expected.number("objective"), within(1e-9));
    for (String field : List.of("coefficients", "standardErrors")) {
      assertThat(result.object(field).names()).isEqualTo(expected.object(field).names());
      for (String term : expected.object(field).names()) {
        assertThat(result.object(field).number(term))
            .as(term)
            .isCloseTo(expected.object(field).number(term), within(1e-7));
      }
    }
  }

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  @Test
  void aLevelIsTheSameHoweverEachTableSpellsIt() throws IOException {
    Path first = file("a.csv", "id;y;note\n1,0;2,5;\n2,0;4;x\n");
    Path second = file("b.csv", "key,y\n1,3.5\n007,9\n");
    JsonObject values =
        minimize(
                "--squares",
                first,
                "m[id] - y",
                "--sum",
                second,
                "-h*0 + (m[key] - y)^2/2",
                "--fix",
                "h=1",
                "--upper",
                "m[007]=8")
            .object("coefficients");
    assertThat(values.names()).containsExactly("h", "m[1]", "m[2]", "m[007]");
    assertThat(values.number("m[1]")).isCloseTo(3, within(1e-9));
    assertThat(values.number("m[007]")).isEqualTo(8);
  }

  @Test
  void levelsThatAreSpelledAlmostAlikeGetAWarning() {
    Run run = Run.withInput("g,y\nEast,1\neast.,2\n", "minimize", "--squares", "-", "m[g] - y");
    assertThat(run.succeeded().err()).contains("spelled almost alike", "East", "east.");
  }

  @Test
  void likelySlipsAreExplained() throws IOException {
    Path padded = file("padded.csv", "g,y,name\n01,1,a\n02,2,b\n");
    Path plain = file("plain.csv", "g,y\n1,1\n2,2\n");
    assertThat(
            Run.of("minimize", "--squares", padded, "m[g] - y", "--squares", plain, "m[g]").err())
        .contains("\"m\" has the levels \"01\" and \"1\"");
    assertThat(Run.of("minimize", "--squares", padded, "dot(w) - y").refusal())
        .contains("column \"name\"", "can only be an index")
        .doesNotContain("header");
    assertThat(Run.of("minimize", "--squares", plain, "sin(Pi * g) - y").err())
        .contains("'Pi' is an unknown; the constant is written pi");
    assertThat(Run.of("minimize", "--sum", plain, "(b - 1)^2 + (log(rate + 1e-300) - y)^2").err())
        .containsPattern("overflows where .?rate.? is 0.*start elsewhere");
  }

  @Test
  void aMatrixHasItsLabelsAsY() {
    String rows = "1 1:1\n3 1:1\n8 2:2\n";
    JsonObject result =
        Run.withInput(rows, "minimize", "--squares", "-", "dot(w) - y", "--json")
            .succeeded()
            .json();
    assertThat(result.number("objective")).isCloseTo(1, within(1e-12));
  }

  @Test
  void theTableOfUnknownsKeepsNamesAsText() throws IOException {
    Path table = file("t.csv", "g,year,y\n\"a\"\"); b\",1970,2\nc,1971,4\n");
    Path starts = file("s.csv", "g,year,=m\nc,1971,5\n");
    Path out = folder.resolve("out.csv");
    minimize(
        "--squares",
        table,
        "`=m`[g, year] - y",
        "--start-file",
        starts,
        "--fix",
        "=m[c, 1971]",
        "--coefficients",
        out);
    assertThat(Files.readAllLines(out))
        .hasSize(3)
        .startsWith("term,estimate")
        .endsWith("\"'=m[c,1971]\",5.0");
    assertThat(Run.of("minimize", "--squares", table, "m - y", "--coefficients", table).refusal())
        .contains("would overwrite");
  }

  @Test
  void badInputNamesItsPlace() throws IOException {
    Path table = file("t.csv", "g,size\na,1\nb,\nb,0\n");
    List<Object> sum = List.of("minimize", "--sum", table, "(m[g] - log(size))^2");
    assertThat(Run.of(sum).refusal()).contains("t.csv", "row 2", "\"size\"");
    assertThat(Run.of(sum, "--missing", "drop").refusal())
        .contains("t.csv: row 3 (line 4): the component is Infinity");
    assertThat(Run.of(sum, "--missing", "drop", "--start", "n=1").refusal())
        .contains("--start: no unknown is named \"n\"");
    assertThat(
            Run.of(sum, "--missing", "drop", "--start-file", file("s.csv", "level,m\nz,1\n"))
                .refusal())
        .contains("s.csv: row 1", "m[z]");
    assertThat(Run.of(sum, "--lower", "m=0", "--method", "in").refusal())
        .contains("--method in cannot go with --lower");
    assertThat(Run.of("minimize", "--sum", table, "--l2", 1).refusal())
        .contains("a table and then a formula");
    assertThat(Run.of("minimize", "--sum", table, "(m[g] - sise)^2").err())
        .contains("the nearest is 'size'");
  }

  @Test
  void levelsThatSpellUnknownsAreNotTakenForTheHeader() throws IOException {
    Path table = file("t.csv", "sex,grade,y\nM,B,3\nF,A,4\nM,A,5\nF,B,8\n");
    JsonObject result = minimize("--squares", table, "y - m - b", "--fix", "b");
    assertThat(result.object("coefficients").number("m")).isCloseTo(5, within(1e-9));
  }

  @Test
  void warnsOfAColumnThatAConstantHides() throws IOException {
    Path table = file("t.csv", "pi,y\n2,6\n");
    assertThat(Run.of("minimize", "--squares", table, "a*pi - y").err()).contains("write `pi`");
    JsonObject result = minimize("--squares", table, "a*`pi` - y");
    assertThat(result.object("coefficients").number("a")).isCloseTo(3, within(1e-9));
  }

  @Test
  void reachesABoundAtWhichTheComponentIsNotFinite() throws IOException {
    Path counts = file("t.csv", "g,y\na,0\na,0\nb,3\nb,1\n");
    JsonObject result =
        minimize(
            "--sum",
            counts,
            "m[g] - y*log(m[g])",
            "--start=m=1",
            "--lower=m=0",
            "--standard-errors");
    JsonObject means = result.object("coefficients");
    assertThat(result.object("standardErrors").number("m[b]")).isCloseTo(1, within(1e-6));
    assertThat(means.number("m[a]")).isCloseTo(0, within(1e-10));
    assertThat(means.number("m[b]")).isCloseTo(2, within(1e-6));
  }

  @Test
  void endsAtNeitherAnInflectionNorAPeakedKink() throws IOException {
    Path table = file("t.csv", "y\n1\n");
    JsonObject inflection = minimize("--sum", table, "(a^3 + y)^2", "--start", "a=1");
    assertThat(inflection.object("coefficients").number("a")).isCloseTo(-1, within(1e-6));
    JsonObject kink = minimize("--sum", table, "y*a^2 - abs(a)");
    assertThat(kink.number("objective")).isCloseTo(-0.25, within(1e-10));
  }

  @Test
  void noFiniteMinimumHasStatusThree() {
    Run run =
        Run.withInput("a,b\nx,y\n", "minimize", "--sum", "-", "log1pexp(s[b] - s[a])", "--json");
    assertThat(run.status()).isEqualTo(3);
    assertThat(run.json().text("status")).isEqualTo("no-finite-optimum");
  }
}
