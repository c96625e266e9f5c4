package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.internal.stats.Distributions;
import org.incnewton.io.internal.model.Json;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/**
 * Families, links, penalties and bounds, against what the scripts beside the data got from others.
 */
class PeerFitsTest {
  private static final Path FOLDER = Shared.root().resolve("tests/src/test/resources/peers");

  /** A relative gap of 1e-10 fixes a penalised fit's coefficients to about its square root. */
  private static final double PENALISED = 1e-4;

  private static final double UNPENALISED = 1e-5;

  private static JsonObject expected(String file) throws IOException {
    try (InputStream in = Files.newInputStream(FOLDER.resolve(file))) {
      return JsonObject.of(Json.read(in), file);
    }
  }

  @TestFactory
  Stream<DynamicTest> matchesEachCase() throws IOException {
    return tests("expected.json", "");
  }

  @TestFactory
  Stream<DynamicTest> linksAndPenaltiesMatchRInMemoryAndStreamed() throws IOException {
    return Stream.concat(tests("links.json", ""), tests("links.json", " --stream"));
  }

  private static Stream<DynamicTest> tests(String file, String more) throws IOException {
    JsonObject cases = expected(file).object("cases");
    return cases.names().stream()
        .map(
            line ->
                DynamicTest.dynamicTest(line + more, () -> check(line + more, cases.object(line))));
  }

  private static void check(String options, JsonObject expected) {
    List<String> words = List.of(options.split(" "));
    JsonObject fit =
        Run.of("fit", FOLDER.resolve("synthetic.csv"), words, "--json").succeeded().json();
    double share = fit.number("l1") + fit.number("l2") > 0 ? PENALISED : UNPENALISED;
    for (String field : expected.names()) {
      if (expected.get(field) instanceof Number) {
        assertThat(fit.number(field))
            .as(field)
            .isCloseTo(expected.number(field), withinPercentage(100 * 1e-7));
      } else {
        JsonObject holder = field.equals("lower") ? fit.object("intervals") : fit;
        compareTerms(field, holder.object(field), expected.object(field), share);
      }
    }
  }

  /** Errors and p-values are compared relatively, and a zero must be exact. */
  private static void compareTerms(String field, JsonObject ours, JsonObject theirs, double share) {
    double floor = field.equals("standardErrors") || field.equals("pValues") ? 0 : 0.1;
    for (String term : theirs.names()) {
      double[] actual = byClass(ours, term);
      double[] wanted = byClass(theirs, term);
      assertThat(actual).hasSameSizeAs(wanted);
      for (int k = 0; k < wanted.length; k++) {
        double slack = wanted[k] == 0 ? 0 : share * Math.max(floor, Math.abs(wanted[k]));
        assertThat(actual[k]).as("%s of %s", field, term).isCloseTo(wanted[k], within(slack));
      }
    }
  }

  private static double[] byClass(JsonObject terms, String term) {
    return terms.get(term) instanceof double[]
        ? terms.numbers(term)
        : new double[] {terms.number(term)};
  }

  @Test
  void tailsAreSciPys() throws IOException {
    for (double[] row : expected("expected.json").matrix("tails")) {
      double freedom = row[0] == 0 ? Double.POSITIVE_INFINITY : row[0];
      assertThat(Distributions.twoSided(row[1], freedom))
          .as("beyond %s on %s degrees of freedom", row[1], freedom)
          .isCloseTo(row[2], withinPercentage(100 * 1e-8));
    }
  }
}
