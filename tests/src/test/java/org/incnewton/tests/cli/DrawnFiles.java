package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Drawn;

/** Seeded tables, and the comparison of two fits to one. */
final class DrawnFiles {
  private DrawnFiles() {}

  /** Some of the rows, to two decimals, with a category g that has three levels. */
  static Path csv(Path file, Drawn drawn, int from, int to) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      out.append("y,g");
      for (int j = 0; j < drawn.rows()[0].length; j++) {
        out.append(",x" + j);
      }
      for (int i = from; i < to; i++) {
        out.append("\n" + drawn.labels()[i] + "," + "abc".charAt(i % 3));
        for (double value : drawn.rows()[i]) {
          out.append("," + Math.rint(100 * value) / 100);
        }
      }
    }
    return file;
  }

  static void assertSameTerms(JsonObject found, JsonObject expected, double error) {
    JsonObject terms = found.object("coefficients");
    JsonObject wanted = expected.object("coefficients");
    assertThat(terms.names()).isEqualTo(wanted.names());
    for (String name : wanted.names()) {
      assertThat(terms.number(name)).as(name).isCloseTo(wanted.number(name), within(error));
    }
  }
}
