package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.incnewton.Family;
import org.incnewton.GlmFit;
import org.incnewton.io.internal.model.Json;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Formulas mean what they mean to R's glm. make_expected.R wrote the tables and the answers. */
class FormulasAgainstRTest {
  static final Path FOLDER = Shared.root().resolve("java/io/src/test/resources/formulas");
  static final Path ROWS = FOLDER.resolve("rows.csv");
  static final Path LATER = FOLDER.resolve("later.csv");

  static Stream<Named<JsonObject>> cases() throws IOException {
    try (InputStream in = Files.newInputStream(FOLDER.resolve("expected.json"))) {
      return ((List<?>) Json.read(in))
          .stream().map(one -> JsonObject.of(one, "case")).map(c -> Named.of(c.text("formula"), c));
    }
  }

  /** Those with a function in them, which between them have every kind of term. */
  static Stream<Named<JsonObject>> casesWithFunctions() throws IOException {
    return cases().filter(one -> one.getName().matches(".*\\w\\(.*"));
  }

  private static DataReader reader(JsonObject r) {
    DataReader reader = DataReader.create().withFormula(r.text("formula"));
    return r.get("weights") == null ? reader : reader.withWeights(r.text("weights"));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void fitsAndPredictsAsRDoes(JsonObject r, @TempDir Path folder) throws IOException {
    FittedModel fitted =
        ModelFitter.create()
            .withReader(reader(r))
            .withFamily(Family.named(r.text("family")))
            .withUpdatable(false)
            .fit(ROWS);
    GlmFit fit = fitted.fit();
    boolean intercept = fit.glm().hasIntercept();
    int columns = fit.model().columns() + (intercept ? 1 : 0);
    if (r.get("columns") != null) {
      assertThat(columns).as("columns").isEqualTo((int) r.number("columns"));
      assertThat(columns - fit.dependentColumns().length)
          .as("rank")
          .isEqualTo((int) r.number("rank"));
    }
    if (r.get("coefficients") != null) {
      DoubleStream first = DoubleStream.of(fit.model().intercept()).limit(intercept ? 1 : 0);
      DoubleStream all = DoubleStream.concat(first, DoubleStream.of(fit.model().coefficients()));
      assertClose(all.sorted().toArray(), r.numbers("coefficients"));
    }

    fitted.saved().write(folder.resolve("model.json"));
    SavedModel saved = SavedModel.read(folder.resolve("model.json"));
    assertThat(saved.encoding().columnNames()).isEqualTo(fit.model().columnNames());
    assertClose(means(saved, ROWS), r.numbers("fitted"));
    if (r.get("later") != null) {
      assertClose(means(saved, LATER), r.numbers("later"));
    }
  }

  @ParameterizedTest
  @MethodSource("casesWithFunctions")
  void streamedRowsAreTheSame(JsonObject r) throws IOException {
    try (StreamedData streamed = reader(r).stream(DataSource.of(ROWS))) {
      assertThat(streamed.inMemory()).isEmpty();
      assertThat(Samples.matrix(streamed)).isEqualTo(Samples.matrix(reader(r).read(ROWS)));
    }
  }

  private static double[] means(SavedModel saved, Path file) throws IOException {
    List<Prediction> rows = new ArrayList<>();
    saved.predict(Samples.READER, DataSource.of(file), rows::add);
    return rows.stream()
        .mapToDouble(row -> row.probabilities().length == 0 ? row.value() : row.probabilities()[1])
        .toArray();
  }

  private static void assertClose(double[] ours, double[] theirs) {
    assertThat(ours).hasSameSizeAs(theirs);
    for (int k = 0; k < ours.length; k++) {
      assertThat(ours[k])
          .as("entry " + k)
          .isCloseTo(theirs[k], within(1e-5 * (1 + Math.abs(theirs[k]))));
    }
  }
}
