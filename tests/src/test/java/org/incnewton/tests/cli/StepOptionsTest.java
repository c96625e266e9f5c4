package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StepOptionsTest {
  private static Run fit(String options) {
    return Run.of(
        "fit",
        Shared.path("data/libsvm/heart_scale"),
        List.of(("--l2 1 --cycles 4 --block-size 30 " + options).split(" ")));
  }

  private static JsonObject lastCycle(String options) {
    JsonObject result = fit(options + " --json").succeeded().json();
    assertThat(result.text("status")).isEqualTo("cycles-done");
    assertThat(result.list("trace")).hasSize(4);
    JsonObject last = JsonObject.of(result.list("trace").get(3), "a cycle");
    assertThat(last.number("objective")).isEqualTo(result.number("objective"));
    return last;
  }

  /** A tiny C allows every step, and a huge one none. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--method in | 1 | 0",
        "--step unit | 1 | 0",
        "--step constant:gamma=0.1 | 0.4 | 0",
        "--step adaptive --hessian-bound 1e-9 | 4 | 0",
        "--step adaptive --hessian-bound 1e9 | 1 | 2",
        "--step Adaptive:tau=0.7,eta=0.5 --hessian-bound 1e9 | 1 | 4",
        "--step linear:kappa=1 --hessian-bound 1e-9 | 2 | 0",
        "--step linear:nu=0.75,kappa=1 --hessian-bound 1e-9 | 3 | 0",
        "--step linear:kappa=1 --hessian-bound 1e9 | 1 | 1"
      })
  void eachRuleTakesItsStep(String options, double step, int rejections) {
    JsonObject last = lastCycle(options + " --trace");
    assertThat(last.number("cycle")).isEqualTo(4);
    assertThat(last.number("step")).isCloseTo(step, within(1e-15));
    assertThat(last.number("normalizedStep")).isCloseTo(step / 4, within(1e-15));
    assertThat(last.number("rejections")).isEqualTo(rejections);
    assertThat(last.number("stepBound")).isPositive();
    assertThat(last.names()).doesNotContain("gradientError");
  }

  @Test
  void theSeedDecidesTheOrder() {
    double shuffled = lastCycle("--trace --shuffle 1").number("objective");
    assertThat(lastCycle("--trace --shuffle 1").number("objective")).isEqualTo(shuffled);
    assertThat(lastCycle("--trace").number("objective")).isNotEqualTo(shuffled);
  }

  @Test
  void theTraceAppearsOnRequest() {
    assertThat(lastCycle("--gradient-error").number("gradientError")).isPositive();
    assertThat(fit("--gradient-error").succeeded().out())
        .containsPattern("cycle +objective +alpha +alpha\\* +gamma +gradient error +rejections");
    assertThat(fit("--step unit --json").json().names()).doesNotContain("trace");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--step fast | no such rule",
        "--step constant | needs gamma",
        "--step constant:0.5 | name=number",
        "--step constant:gamma=x | 'x' is not a number",
        "--step constant:gamma=-1 | gamma must be finite",
        "--step constant:gamma=1,gamma=2 | twice",
        "--step adaptive:gamma=1 | has no gamma",
        "--step adaptive:eta=1 | eta must be",
        "--hessian-bound 0 | Hessian bound must be",
        "--step unit --method auto | --step belongs to --method in"
      },
      quoteCharacter = '"')
  void aBadRuleIsRefusedInOneLine(String options, String words) {
    assertThat(fit(options).refusal()).contains(words);
  }
}
