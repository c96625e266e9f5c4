package org.incnewton.tests.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.incnewton.testing.NistCurve.digits;

import java.io.IOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.NistCurve;
import org.junit.jupiter.api.Test;

/** NIST's certified nonlinear regressions, through the command on its default settings. */
class NistCurvesTest {
  /** Lanczos1's residuals are 1e-13, so rounding leaves only three of their digits. */
  private static final double ROUNDING_SQUARES = 1e-20;

  @Test
  void everyRunReachesTheCertifiedValues() throws IOException {
    DoubleSummaryStatistics reached = new DoubleSummaryStatistics();
    for (NistCurve problem : NistCurve.all()) {
      for (int start = 0; start < 2; start++) {
        String run = problem + " from start " + (start + 1);
        JsonObject json = fit(problem, problem.start(start));
        double digits = digits(values(json, "coefficients", problem), problem.certified());
        assertThat(digits).as(run).isGreaterThanOrEqualTo(10);
        reached.accept(digits);
        if (problem.squares() > ROUNDING_SQUARES) {
          assertThat(digits(values(json, "standardErrors", problem), problem.standardErrors()))
              .as("the standard errors of " + run)
              .isGreaterThan(8);
        }
      }
    }
    assertThat(reached.getCount()).isEqualTo(54);
    assertThat(reached.getAverage()).isGreaterThan(10.6);
  }

  private static JsonObject fit(NistCurve problem, double[] start) {
    String table =
        Arrays.stream(problem.rows())
            .map(row -> Arrays.stream(row).mapToObj(Double::toString).collect(joining(",")))
            .collect(joining("\n", "y," + String.join(",", problem.columns()) + "\n", "\n"));
    String starts =
        IntStream.range(0, start.length)
            .mapToObj(j -> problem.parameters().get(j) + "=" + start[j])
            .collect(joining(","));
    return Run.withInput(
            table,
            "curve",
            "-",
            "--target",
            "y",
            "--formula",
            problem.formula(),
            "--start",
            starts,
            "--json")
        .succeeded()
        .json();
  }

  private static double[] values(JsonObject json, String field, NistCurve problem) {
    return problem.parameters().stream().mapToDouble(json.object(field)::number).toArray();
  }
}
