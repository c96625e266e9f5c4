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

class ClassWeightsTest {
  private static final Path TABLE = Shared.root().resolve("examples/synthetic-renewals.csv");

  private static Run fit(String options, Object... more) {
    return Run.of("fit", TABLE, "--features=years", List.of(options.split(" ")), List.of(more));
  }

  /** The last class's slope and intercept, from scikit-learn 1.9.1 with C=1 and tol=1e-13. */
  @ParameterizedTest
  @CsvSource({
    "renewed --class-weights balanced, 0.27030745055565125, -1.0522238987393924",
    "renewed --class-weights balanced --stream, 0.27030745055565125, -1.0522238987393924",
    "renewed --class-weights balanced --weights price, 0.27713653962281626, -1.0881795131802339",
    "renewed --class-weights yes=3, 0.26653070189457384, 0.35174904322263434",
    "plan --class-weights balanced, -0.004472639794125803, 0.018547193116839274",
    "plan --class-weights basic=3 --weights price --stream, -0.004278637450903111, 0.14306958245247695"
  })
  void theFitIsScikitLearns(String options, double slope, double intercept) {
    JsonObject terms =
        fit("--l2 1 --tol 1e-15 --json --target " + options).json().object("coefficients");
    assertThat(last(terms.get("years"))).isCloseTo(slope, within(1e-6));
    assertThat(last(terms.get("(intercept)"))).isCloseTo(intercept, within(1e-6));
  }

  private static double last(Object value) {
    return value instanceof double[] values ? values[values.length - 1] : (Double) value;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "renewed --class-weights maybe=2 | --class-weights names \"maybe\", but the classes are",
        "renewed --class-weights yes=-1 | a class weight",
        "renewed --class-weights even | takes balanced or CLASS=NUMBER",
        "renewed --class-weights balanced --updatable | --updatable cannot go with --class-weights",
        "complaints --family multinomial --class-weights 77=2 | the label 77, which no row has",
        "price --family gaussian --class-weights balanced | cannot go with --family gaussian"
      })
  void whatCannotWorkIsRefused(String options, String message) {
    assertThat(fit("--target " + options).refusal()).contains(message);
  }

  @Test
  void anUpdateNeverForgetsTheWeights(@TempDir Path folder) {
    Path model = folder.resolve("model.json");
    fit("--target renewed --class-weights balanced --output", model).succeeded();
    assertThat(Run.of("update", model, TABLE).refusal())
        .contains("fitted with --class-weights cannot be updated");
  }
}
