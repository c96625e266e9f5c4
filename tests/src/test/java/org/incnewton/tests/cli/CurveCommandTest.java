package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code curve} and {@code fit --loss}, on a line whose answers can be worked out by hand. */
class CurveCommandTest {
  private static final String TABLE = "x,y,w,note\n0,1,1,a\n1,3,1,b\n2,4,1,c\n3,8,0,d\n";

  private static Run curve(String table, String formula, String start, String... more) {
    return Run.withInput(
        table, "curve", "-", "--formula", formula, "--start", start, List.of(more));
  }

  @Test
  void jsonHoldsTheEstimatesAndTheirCovariance() {
    JsonObject json = curve(TABLE, "a + b*x", "b=0, a=0", "--json").succeeded().json();
    assertThat(json.text("status")).isEqualTo("converged");
    assertThat(json.object("coefficients").names()).containsExactly("b", "a");
    assertThat(json.object("coefficients").number("b")).isCloseTo(2.2, within(1e-12));
    assertThat(json.number("objective")).isCloseTo(0.9, within(1e-12));
    assertThat(json.object("standardErrors").number("b")).isCloseTo(Math.sqrt(0.18), within(1e-12));
    assertThat(json.matrix("covariance")[1])
        .containsExactly(new double[] {-0.27, 0.63}, within(1e-12));
    assertThat(json.number("residualDegreesOfFreedom")).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({"csr.npz", "bfloat16.safetensors"})
  void theColumnsOfAMatrixHaveNumberedNames(String matrix) {
    Path folder = Shared.root().resolve("java/io/src/test/resources/written");
    JsonObject clean =
        Run.of("curve", folder.resolve("matrix.csv"), "--formula=p*e+q*b", "--json").json();
    JsonObject same =
        Run.of(
                "curve",
                folder.resolve(matrix),
                "--formula=p*x4+q*x1",
                "--labels",
                folder.resolve("y.npy"),
                "--json")
            .succeeded()
            .json();
    assertThat(same.number("objective")).isEqualTo(clean.number("objective"));
    assertThat(same.object("coefficients").number("p"))
        .isEqualTo(clean.object("coefficients").number("p"));
  }

  @Test
  void weightsAndRobustLossesApply() {
    assertThat(curve(TABLE, "a + b*x", "a=0,b=0", "--weights", "w").succeeded().out())
        .containsPattern("b +1.5 ")
        .contains("on 1 degree of freedom");
    // With s = 1 the pulls on 3.5 are −1, −0.5, 0.5 and 1.
    assertThat(curve(TABLE, "a", "a=0", "--robust-loss", "huber", "--scale", "1").succeeded().out())
        .containsPattern("a +3.5 ");
  }

  @Test
  void columnsMayBeQuotedRepeatedInAnotherCaseOrTheTarget() {
    String table = "dose (mg);X;y\n1;1;5,5\n2;0;4\n3;2;13\n";
    Run run = curve(table, "-a*`dose (mg)` + b*(x + X) + 0*y", "a=1,b=1", "--json");
    JsonObject estimates = run.succeeded().json().object("coefficients");
    assertThat(estimates.number("a")).isCloseTo(-2, within(1e-12));
    assertThat(estimates.number("b")).isCloseTo(1.75, within(1e-12));
  }

  @Test
  void undeterminedParametersAreNamed() {
    Run run = curve(TABLE, "a*b*x + c", "a=1,b=1,c=0", "--json").succeeded();
    assertThat(run.err()).contains("warning: other values of");
    assertThat(run.json().distinctTexts("undeterminedParameters")).containsExactly("a", "b");
    assertThat(run.out()).containsPattern("\"a\": *null");
  }

  @Test
  void aMisspeltPiGetsAWarning() {
    assertThat(curve(TABLE, "a + PI*x", "a=1").err()).contains("warning: \"PI\" is a parameter");
  }

  @Test
  void aStepRuleRunsTheFilter() {
    String table = "x,y\n0,1\n1,2\n2,4\n3,8\n";
    Run run = curve(table, "b^x", "b=1.8", "--step", "adaptive", "--trace", "--json");
    assertThat(run.succeeded().json().object("coefficients").number("b"))
        .isCloseTo(2, within(1e-12));
    assertThat(run.json().list("trace")).hasSizeGreaterThan(2);
  }

  @Test
  void noConvergenceIsStatusThree() {
    Run run = curve(TABLE, "exp(-(x - m)^2)", "m=900", "--method", "in");
    assertThat(run.status()).isEqualTo(3);
    assertThat(run.err()).contains("no residual responds to m");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          a + * x      | a=1       | position 5
          p + q*z      | p=1       | the formula reads no column
          log(-x*a^2)*b | b=1      | the search found no values
          a*x          | a=1,b=2   | the formula has no parameter 'b'
          a*x          | a=1,a=2   | twice
          a*x          | a         | NAME=NUMBER
          a*x          | a=1,5     | NAME=NUMBER
          a*x          | a=NaN     | NAME=NUMBER
          a*x          | a=1e999   | the start of a is Infinity
          a*note       | a=1       | note
          log(a - x)   | a=1.5     | row 3 (line 4)
          """)
  void badInputIsRefusedByName(String formula, String start, String message) {
    assertThat(curve(TABLE, formula, start).refusal()).contains(message);
  }

  @Test
  void aRobustLossNeedsANameAndAScale() {
    assertThat(curve(TABLE, "a", "a=1", "--robust-loss", "huber").refusal()).contains("--scale");
    assertThat(curve(TABLE, "a", "a=1", "--robust-loss", "l1", "--scale", "1").refusal())
        .contains("soft-l1");
    assertThat(curve(TABLE, "a", "a=1", "--robust-loss", "huber", "--scale", "0").refusal())
        .contains("above 0");
  }

  @Test
  void aUsersLossIsFittedSavedAndPredicted(@TempDir Path folder) {
    Path model = folder.resolve("model.json");
    List<String> fit = List.of("fit", "-", "--features", "x", "--loss", "3*(y - eta)^2");
    JsonObject json = Run.withInput(TABLE, fit, "--json", "--output", model).succeeded().json();
    assertThat(json.text("loss")).isEqualTo("3*(y - eta)^2");
    assertThat(json.number("objective")).isCloseTo(5.4, within(1e-9));
    String predictions = Run.withInput("x\n10\n", "predict", model, "-").succeeded().out();
    assertThat(Double.parseDouble(predictions.lines().toList().get(1)))
        .isCloseTo(22.7, within(1e-5));
    assertThat(Run.withInput(TABLE, fit, "--family", "poisson").refusal()).contains("not both");
    assertThat(Run.withInput(TABLE, "fit", "-", "--loss", "eta +").refusal())
        .contains("position 6");
  }
}
