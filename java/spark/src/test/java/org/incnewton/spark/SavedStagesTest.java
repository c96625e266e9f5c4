package org.incnewton.spark;

import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.incnewton.Family;
import org.incnewton.Link;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Models saved in each format. Every release must open them: never write them again. */
class SavedStagesTest {
  private static final Path SAVED = Shared.root().resolve("java/spark/src/test/resources/format-1");
  private static final Vector FEATURES = Vectors.dense(2, 1);

  private static GlmRegressionModel regression;

  @BeforeAll
  static void load() {
    String path = SAVED.resolve("regression").toString();
    regression = GlmRegressionModel.read().session(TestCluster.spark()).load(path);
  }

  /** The intercept is 0.5 and the coefficients are 1 and −2. */
  @Test
  void aRegressionOpens() {
    assertThat(regression.toGlmModel().family()).isEqualTo(Family.tweedie(1.5));
    assertThat(regression.getL2()).isEqualTo(3);

    Row row = RowFactory.create(FEATURES, 0.0, 1.0, 0.25);
    assertThat(regression.transform(Tables.of(List.of(row))).head().<Double>getAs("prediction"))
        .isCloseTo(Math.exp(0.75), within(1e-15));
    assertThatThrownBy(() -> regression.predict(Vectors.dense(1, 2, 3)))
        .hasMessage("there are 3 columns in the data but 2 in the model");
    assertThatThrownBy(() -> regression.predict(Vectors.dense(1, Double.NaN)))
        .hasMessage("feature 1: the value is NaN");
  }

  /**
   * Of three classes the second had no rows; the first has 1 + x₀ − 2x₁, and the third minus it.
   */
  @Test
  void aClassifierOpens() {
    GlmClassificationModel model =
        GlmClassificationModel.load(SAVED.resolve("classification").toString());

    assertThat(model.predictRaw(FEATURES).toArray())
        .containsExactly(1, Double.NEGATIVE_INFINITY, -1);
    assertThat(model.getThresholds()).containsExactly(0.9, 0.05, 0.05);
    assertThat(model.predict(FEATURES)).isEqualTo(2);
  }

  /** It has the same intercept and coefficients as the first. */
  @Test
  void aRegressionInFormatTwoOpens() {
    GlmRegressionModel model =
        GlmRegressionModel.load(SAVED.resolveSibling("format-2/regression").toString());

    assertThat(model.toGlmModel().family()).isEqualTo(Family.gamma().withLink(Link.INVERSE));
    assertThat(model.getLink()).isEqualTo("inverse");
    assertThat(model.getL1()).isEqualTo(4);
    assertThat(model.predict(FEATURES)).isEqualTo(2);
  }

  /** The first release refuses a parameter that it does not know, even among the defaults. */
  @Test
  void aModelWithNothingNewIsSavedInFormatOne(@TempDir Path folder) throws IOException {
    regression.write().overwrite().save(folder.toString());

    var tables = TestCluster.spark().read();
    assertThat(tables.parquet(folder + "/data").collectAsList())
        .isEqualTo(tables.parquet(SAVED + "/regression/data").collectAsList());
    assertThat(tables.json(folder + "/metadata").select("paramMap", "defaultParamMap").head())
        .isEqualTo(
            tables
                .json(SAVED + "/regression/metadata")
                .select("paramMap", "defaultParamMap")
                .head());
  }

  @Test
  void aLaterFormatIsRefusedByName(@TempDir Path folder) throws IOException {
    regression.write().overwrite().save(folder.toString());
    TestCluster.spark()
        .read()
        .parquet(SAVED.resolve("regression/data").toString())
        .withColumn("format", lit(99))
        .write()
        .mode("overwrite")
        .parquet(folder.resolve("data").toString());

    assertThatThrownBy(() -> GlmRegressionModel.load(folder.toString()))
        .hasMessageContainingAll(folder.toString(), "format 99", "later release");
  }
}
