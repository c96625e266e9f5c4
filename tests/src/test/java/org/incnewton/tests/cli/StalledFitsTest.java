package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables on which Newton's step is of no use at any length. */
class StalledFitsTest {
  private static Run fit(String table, String options, double optimum, double error) {
    List<String> flags = List.of(options.split(" "));
    Run run =
        Run.of("fit", Shared.path("data/awkward/" + table), "--target=y", "--json", flags)
            .succeeded();
    assertThat(run.json().number("objective")).isCloseTo(optimum, within(error));
    assertThat(run.json().number("passes")).isLessThan(300);
    return run;
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " --stream", " --lower=x0=-1e6"})
  void aLossThatIsNearlyLinearInMostRows(String more) {
    String model = "--family=negative-binomial --theta=0.1 --weights=w --offset=o --no-intercept";
    fit("counts-stall.csv", model + more, 3494.7247028, 4e-7);
  }

  /** The risks are 1/4, 1/2 and 1. */
  @Test
  void aRiskOfOneUnderTheLogLink() {
    double optimum = -3 * Math.log(0.75) - Math.log(0.25) - 4 * Math.log(0.5);
    Run run = fit("edge-risk.csv", "--family=binomial --link=log", optimum, 1e-9);
    assertThat(run.err()).contains("warning: the optimum lies on the boundary");
  }

  @Test
  void standardErrorsAtAMeanOfZeroComeWithAWarning() {
    Run run =
        Run.of(
                "fit",
                Shared.path("data/awkward/edge-poisson.csv"),
                "--target=y",
                "--family=poisson",
                "--link=identity",
                "--standard-errors")
            .succeeded();
    assertThat(run.err()).contains("warning: the optimum lies on the boundary");
  }
}
