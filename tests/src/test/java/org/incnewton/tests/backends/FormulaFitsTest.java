package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.Family;
import org.incnewton.IncrementalNewton;
import org.incnewton.Status;
import org.incnewton.io.DataReader;
import org.incnewton.io.DataSource;
import org.incnewton.io.FittedModel;
import org.incnewton.io.ModelFitter;
import org.incnewton.io.Prediction;
import org.incnewton.io.internal.model.Json;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Models that are written as formulas, on the GPU and against R's fitted values. */
@Tag(Gpu.TAG)
class FormulaFitsTest {
  private static final Path FOLDER = Shared.root().resolve("java/io/src/test/resources/formulas");
  private static final Path ROWS = FOLDER.resolve("rows.csv");

  /** Only at the end, since a device that is let go must pass its self-check again. */
  @AfterAll
  static void end() {
    Emulator.end();
  }

  /** Every third, since a back end sees only the columns that a formula makes. */
  static Stream<Named<JsonObject>> cases() throws IOException {
    try (InputStream in = Files.newInputStream(FOLDER.resolve("expected.json"))) {
      List<?> all = (List<?>) Json.read(in);
      return IntStream.iterate(0, k -> k < all.size(), k -> k + 3)
          .mapToObj(k -> JsonObject.of(all.get(k), "case"))
          .map(c -> Named.of(c.text("formula"), c));
    }
  }

  @ParameterizedTest
  @MethodSource("cases")
  void fitsAsRDoes(JsonObject r) throws IOException {
    DataReader reader = DataReader.create().withFormula(r.text("formula"));
    FittedModel fitted =
        ModelFitter.create()
            .withReader(r.get("weights") == null ? reader : reader.withWeights(r.text("weights")))
            .withFamily(Family.named(r.text("family")))
            .withSettings(glm -> glm.withSolver(Gpu.use(IncrementalNewton.create())))
            .fit(ROWS);
    assertThat(fitted.fit().status()).isEqualTo(Status.CONVERGED);
    assertThat(fitted.fit().summary().backend()).isEqualTo("cuda");
    List<Prediction> rows = new ArrayList<>();
    fitted.saved().predict(DataReader.create(), DataSource.of(ROWS), rows::add);
    double[] means =
        rows.stream()
            .mapToDouble(
                row -> row.probabilities().length == 0 ? row.value() : row.probabilities()[1])
            .toArray();
    Conformance.assertClose(means, r.numbers("fitted"), 1e-5);
  }
}
