package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Far more genes than tissues: the optima of scikit-learn and glmnet, by the plans meant for it.
 */
class GeneExpressionTest {
  private static JsonObject fit(String name, String family, String penalty, String strength) {
    JsonObject fit =
        Run.of(
                "fit",
                Shared.path("data/wide/" + name + ".npy"),
                "--labels",
                Shared.path("data/wide/" + name + "-labels.npy"),
                "--family",
                family,
                penalty,
                strength,
                "--json")
            .succeeded()
            .json();
    assertThat(fit.text("status")).isEqualTo("converged");
    return fit;
  }

  @ParameterizedTest
  @CsvSource({"prostate, binomial, 0.37514579380272", "sarcoma, multinomial, 0.16408622958446"})
  void aRidgeIsFittedInTheSpanOfTheRows(String name, String family, double optimum) {
    JsonObject fit = fit(name, family, "--l2", "1");
    assertThat(fit.number("objective")).isCloseTo(optimum, withinPercentage(100 * 1e-10));
    assertThat(fit.text("plan")).contains("span of the rows");
  }

  @Test
  void aLassoIsFittedOnAnUpdatedFactor() {
    JsonObject fit = fit("prostate", "binomial", "--l1", "0.36298366659430464");
    assertThat(fit.number("objective")).isCloseTo(5.1947303746, withinPercentage(100 * 1e-10));
    assertThat(fit.text("plan")).contains("updated as they enter and leave");
  }

  @Test
  @Slow
  void aLassoOfTenClassesIsAtLeastAsGoodAsGlmnets() {
    double glmnet = 13.7756613858;
    assertThat(fit("sarcoma", "multinomial", "--l1", "0.33266822799437107").number("objective"))
        .isBetween(glmnet * (1 - 1e-7), glmnet);
  }
}
