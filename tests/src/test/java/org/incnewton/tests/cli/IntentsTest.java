package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sentence embeddings in 150 classes reach scikit-learn's optima, in few passes. */
@Slow
class IntentsTest {
  @ParameterizedTest
  @CsvSource({"1, 15152.067648951, 15", "0.01, 717.52842441883, 30"})
  void reachesTheOptimum(String l2, double optimum, int mostPasses) {
    JsonObject fit =
        Run.of(
                "fit",
                Shared.path("data/wide/intents.npy"),
                "--labels",
                Shared.path("data/wide/intents-labels.npy"),
                "--family",
                "multinomial",
                "--l2",
                l2,
                "--json")
            .succeeded()
            .json();
    assertThat(fit.text("status")).isEqualTo("converged");
    assertThat(fit.number("objective")).isCloseTo(optimum, withinPercentage(100 * 1e-10));
    assertThat(fit.number("passes")).isLessThanOrEqualTo(mostPasses);
  }
}
