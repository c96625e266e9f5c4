package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** On default settings the command gives what R's glm gives. */
class RFitsTest {
  private static final List<String> FIGURES =
      List.of("rows", "deviance", "nullDeviance", "aic", "dispersion");

  private static Stream<String[]> rows(String file) throws IOException {
    return Files.readAllLines(Shared.path("reference/" + file)).stream()
        .skip(1)
        .map(line -> line.split("\t"));
  }

  @TestFactory
  Stream<DynamicTest> matchesEachCase() throws IOException {
    return rows("glm-fits.tsv").map(row -> DynamicTest.dynamicTest(row[0], () -> check(row)));
  }

  private static void check(String[] expected) throws IOException {
    List<String> words = List.of(expected[6].split(" "));
    Path file = Shared.path("data/" + words.get(0));
    List<String> options = words.subList(1, words.size());
    JsonObject plain = Run.of("fit", file, options, "--json").succeeded().json();
    JsonObject fit = Run.of("fit", file, options, "--json", "--standard-errors").succeeded().json();
    assertThat(fit.get("coefficients")).isEqualTo(plain.get("coefficients"));
    for (int k = 0; k < FIGURES.size(); k++) {
      assertThat(fit.number(FIGURES.get(k)))
          .as(FIGURES.get(k))
          .isCloseTo(Double.parseDouble(expected[k + 1]), withinPercentage(100 * 1e-8));
    }

    List<String[]> terms = rows("glm-terms.tsv").filter(row -> row[0].equals(expected[0])).toList();
    assertThat(fit.object("coefficients").names())
        .containsExactlyInAnyOrderElementsOf(terms.stream().map(term -> term[1]).toList());
    for (String[] term : terms) {
      double error = Double.parseDouble(term[3]);
      assertThat(fit.object("coefficients").number(term[1]))
          .as("the estimate of %s", term[1])
          .isCloseTo(Double.parseDouble(term[2]), within(1e-5 * error));
      assertThat(fit.object("standardErrors").number(term[1]))
          .as("the standard error of %s", term[1])
          .isCloseTo(error, within(1e-5 * error));
    }
  }
}
