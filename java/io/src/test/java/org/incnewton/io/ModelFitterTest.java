package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.io.Samples.source;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.Link;
import org.incnewton.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The one call that does what the command does, and what can be done with its model. */
class ModelFitterTest {
  /** The share of "yes" is 1/4 in group a and 2/3 in group b. */
  private static final String SHARES = "y,g\nyes,a\nno,a\nno,a\nno,a\nyes,b\nyes,b\nno,b\n";

  private static final ModelFitter FITTER = ModelFitter.create();

  @TempDir Path folder;

  private SavedModel throughFile(SavedModel saved, int version) throws IOException {
    Path file = folder.resolve("model.json");
    saved.write(file);
    assertThat(file).content().contains("\"version\": " + version);
    return SavedModel.read(file);
  }

  private static Prediction predict(SavedModel saved, DataSource row) throws IOException {
    List<Prediction> rows = new ArrayList<>();
    saved.predict(Samples.READER, row, rows::add);
    return rows.get(0);
  }

  private static List<String> columns(ModelFitter fitter) throws IOException {
    return fitter.fit(source(SHARES)).saved().model().columnNames();
  }

  @Test
  void infersTheFamilyInMemoryAndStreamed() throws IOException {
    for (ModelFitter fitter : List.of(FITTER, FITTER.withMostBytes(0))) {
      SavedModel saved = throughFile(fitter.fit(source(SHARES)).saved(), 1);
      assertThat(saved.model().family()).isEqualTo(Family.binomial());
      assertThat(saved.model().coefficients()[0]).isCloseTo(Math.log(6), within(1e-5));
      assertThat(saved.section("fit").orElseThrow())
          .containsOnlyKeys("status", "objective", "rows", "l1", "l2", "intercept");
      assertThat(saved.section("update")).isPresent();
    }
  }

  @Test
  void keepsEveryLevelUnderAPenaltyOrInPlaceOfAnIntercept() throws IOException {
    assertThat(columns(FITTER)).containsExactly("g=b");
    assertThat(columns(FITTER.withSettings(glm -> glm.withL2(1)))).containsExactly("g=a", "g=b");
    assertThat(columns(FITTER.withSettings(glm -> glm.withIntercept(false)))).hasSize(2);
    FittedModel searched = FITTER.withFolds(2).fit(source(SHARES));
    assertThat(searched.fit().model().columns()).isEqualTo(2);
    assertThat(searched.fit().l2()).isEqualTo(searched.crossValidation().orElseThrow().best().l2());
  }

  @Test
  void aLinkMakesTheFileFormatTwo() throws IOException {
    SavedModel saved = throughFile(FITTER.withLink(Link.PROBIT).fit(source(SHARES)).saved(), 2);
    assertThat(saved.model().intercept()).isCloseTo(-0.6744897502, within(1e-5));
    Prediction row = predict(saved, source("g\na\n"));
    assertThat(row.probabilities()[1]).isCloseTo(0.25, within(1e-5));
    assertThat(row.label()).isEqualTo("no");
  }

  @Test
  void theFileKeepsFactorsAndBoundsInFormatOne() throws IOException {
    ModelFitter fitter =
        FITTER.withSettings(
            glm ->
                glm.withL2(1)
                    .withStandardize(true)
                    .withPenaltyFactor("g", 2)
                    .withLowerBound("g=b", 0.5)
                    .withUpperBound("g=a", 3)
                    .withNonNegative(true));
    SavedModel saved = throughFile(fitter.fit(source(SHARES)).saved(), 1);
    assertThat(saved.section("fit").orElseThrow())
        .containsEntry("standardize", true)
        .containsEntry("penaltyFactors", Map.of("g", 2.0))
        .containsEntry("lower", Map.of("g=b", 0.5))
        .containsEntry("upper", Map.of("g=a", 3.0))
        .containsEntry("nonNegative", true);
    // The first release would update such a model as if it had none of these.
    assertThat(saved.section("update")).isEmpty();
    assertThatThrownBy(() -> fitter.withUpdatable(true).fit(source(SHARES)))
        .hasMessageContaining("bounds");
  }

  @Test
  void savesNoPointThatIsNoOptimum() throws IOException {
    FittedModel fitted = FITTER.fit(source("y,x\nno,1\nno,2\nyes,3\nyes,4\n"));
    assertThat(fitted.fit().status()).isEqualTo(Status.NO_FINITE_OPTIMUM);
    assertThatThrownBy(fitted::saved).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void aFaultNamesTheFileAndItsRow() {
    assertThatThrownBy(() -> FITTER.withFamily(Family.poisson()).fit(source("y,x\n1,2\n-1,3\n")))
        .hasMessageContaining("data: row 2 (line 3), column \"y\"");
    assertThatThrownBy(() -> FITTER.withFamily(Family.poisson()).fit(source(SHARES)))
        .hasMessageContaining("poisson needs numbers");
  }

  @Test
  void aModelFromArraysIsSavedByNameOrByPosition() throws IOException {
    Dataset line = Dataset.dense(new double[][] {{0, 1}, {1, 0}, {2, 2}}, new double[] {4, 3, 11});
    SavedModel unnamed = throughFile(SavedModel.of(Glm.gaussian().fit(line)), 1);
    assertThat(predict(unnamed, source(Samples.npy("1, 2", 10, 1))).value())
        .isCloseTo(24, within(1e-9));

    Dataset withNames = line.withColumnNames(List.of("age", "target"));
    SavedModel named = throughFile(SavedModel.of(Glm.gaussian().fit(withNames)), 1);
    assertThat(predict(named, source("target,age\n1,10\n")).value()).isCloseTo(24, within(1e-9));
  }

  @Test
  void aSavedModelIsSerialisableAndReadable() throws IOException, ClassNotFoundException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(FITTER.fit(source(SHARES)).saved());
    }
    SavedModel copy =
        (SavedModel)
            new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    assertThat(predict(copy, source("g\nb\n")).probabilities()[1]).isCloseTo(2 / 3.0, within(1e-5));
    assertThat(copy.section("update")).isPresent();
    assertThat(copy.toString())
        .startsWith(
            "binomial model for y, with the classes \"no\", \"yes\"\n  (intercept) = -1.0986")
        .contains("\n  g=b = 1.7917");
  }

  @Test
  void settingsAddUp() throws IOException {
    ModelFitter fitter =
        ModelFitter.create()
            .withSettings(glm -> glm.withL2(2).withL1(5))
            .withSettings(glm -> glm.withL1(1));
    Glm used = fitter.fit(Samples.source("y,x\n1.5,1\n2.5,2\n4,3\n")).fit().glm();
    assertThat(new double[] {used.l2(), used.l1()}).containsExactly(2, 1);
  }
}
