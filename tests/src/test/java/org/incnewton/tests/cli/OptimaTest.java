package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** On default settings the command reaches scikit-learn's optima to 1e-10, relatively. */
class OptimaTest {
  @TestFactory
  Stream<DynamicTest> reachesEachOptimum() throws IOException {
    return Files.readAllLines(Shared.path("reference/optima.tsv")).stream()
        .skip(1)
        .map(line -> DynamicTest.dynamicTest(line, () -> check(line.split("\t"))));
  }

  private static void check(String[] row) {
    List<String> intercept = row[3].equals("yes") ? List.of() : List.of("--no-intercept");
    JsonObject fit =
        Run.of(
                "fit",
                Shared.path("data/" + row[0]),
                "--family",
                row[1],
                "--l2",
                row[2],
                intercept,
                "--json")
            .succeeded()
            .json();
    assertThat(fit.text("status")).isEqualTo("converged");
    assertThat(fit.number("objective"))
        .isCloseTo(Double.parseDouble(row[4]), withinPercentage(100 * 1e-10));
  }
}
