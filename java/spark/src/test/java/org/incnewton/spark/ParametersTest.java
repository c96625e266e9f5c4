package org.incnewton.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.OneVsRest;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.incnewton.Family;
import org.incnewton.Link;
import org.incnewton.spark.internal.FamilyText;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The penalty, the family, the link and the weights reach the fit. */
class ParametersTest {
  private final GlmClassifier classifier = new GlmClassifier().setBackend("cpu");

  /** The optimum is that of scikit-learn's saga with C = 0.1, l1_ratio = 0.9 and tol = 1e-14. */
  @Test
  void theElasticNetHasExactZerosAndIsSaved(@TempDir Path folder) throws IOException {
    List<Row> rows = Tables.libsvm("heart_scale", 13);
    classifier.setL1(9).setL2(1).fit(Tables.halved(rows)).write().overwrite().save("" + folder);
    GlmClassificationModel model = GlmClassificationModel.load(folder.toString());

    double[] coefficients = model.coefficients().toArray();
    double lasso = 9 * Arrays.stream(coefficients).map(Math::abs).sum();
    assertThat(Tables.objective(model, rows) + lasso)
        .isCloseTo(137.63361848572654, OptimumTest.GAP);
    assertThat(IntStream.range(0, 13).filter(j -> coefficients[j] == 0))
        .containsExactly(0, 3, 4, 5, 7, 9);
    assertThat(model.getL1()).isEqualTo(9);
    assertThat(TestCluster.spark().read().parquet(folder + "/data").head().<Integer>getAs("format"))
        .isEqualTo(2);
  }

  /** In statsmodels' fit 106 rows are likelier than not, though only 94 have η > 0. */
  @Test
  void aLinkGivesTheProbabilitiesAndTheLabels() throws IOException {
    var table = Tables.halved(Tables.libsvm("heart_scale", 13));
    classifier.setFamily(Family.binomial().withLink(Link.CLOGLOG));
    List<Row> scored = classifier.fit(table).transform(table).collectAsList();

    double loss = 0;
    for (Row row : scored) {
      loss -= Math.log(row.<Vector>getAs("probability").apply((int) row.getDouble(1)));
    }
    assertThat(loss).isCloseTo(91.49741689575481, OptimumTest.GAP);
    assertThat(scored.stream().filter(row -> row.<Double>getAs("prediction") == 1)).hasSize(106);
    assertThat(classifier.setFamily(Family.binomial()).getLink()).isEmpty();
    assertThatThrownBy(() -> new GlmRegressor().setLink("probit").fit(table))
        .hasMessageStartingWith("the probit link does not suit the gaussian family");
  }

  @Test
  void everyFamilyOfTheCoreHasASpelling() {
    for (String name : Family.names()) {
      Family family = Family.named(name);
      if (family.takesEvents()) {
        assertThatThrownBy(() -> FamilyText.parse(name, ""))
            .hasMessageContaining("cannot go with Spark");
        continue;
      }
      assertThat(FamilyText.parse(FamilyText.of(family), "")).isEqualTo(family);
      assertThatThrownBy(() -> FamilyText.parse("other", "")).hasMessageContaining(name);
    }
  }

  /** With nothing else to go by, a class's probability is its share of the weight. */
  @Test
  @Slow
  void oneVsRestKeepsTheWeights() {
    Vector nothing = Vectors.dense(new double[1]);
    double[] weights = {1, 2, 5};
    List<Row> rows =
        IntStream.range(0, weights.length)
            .mapToObj(label -> RowFactory.create(nothing, (double) label, weights[label], 0.0))
            .toList();
    var models =
        new OneVsRest()
            .setClassifier(classifier.setL2(1))
            .setWeightCol("weight")
            .fit(Tables.of(rows))
            .models();

    for (int label = 0; label < weights.length; label++) {
      assertThat(((GlmClassificationModel) models[label]).predictProbability(nothing).apply(1))
          .isCloseTo(weights[label] / 8, within(1e-5));
    }
  }
}
