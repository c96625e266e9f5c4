package org.incnewton.spark;

import static org.apache.spark.ml.functions.array_to_vector;
import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.List;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.incnewton.InvalidInputException;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A fault on an executor reaches the caller as itself, with its place. */
class BadInputTest {
  private static final List<Row> GOOD = List.of(Tables.row(1, 0), Tables.row(2, 1));
  private static final Vector ONE = Vectors.dense(new double[] {1});

  static List<Arguments> badRows() {
    return List.of(
        arguments(RowFactory.create(null, 1.0, 1.0, 0.0), "column features is null"),
        arguments(RowFactory.create(ONE, null, 1.0, 0.0), "column label is null"),
        arguments(RowFactory.create(ONE, 1.0, -2.0, 0.0), "column weight is negative (-2)"),
        arguments(RowFactory.create(ONE, 1.0, 1.0, Double.NaN), "column offset is NaN"),
        arguments(Tables.row(1, -1), "column label is -1, not a class index"),
        arguments(Tables.row(Vectors.dense(1, 2), 1), "column features has 2 entries, but 1"),
        arguments(Tables.row(Double.NaN, 1), "feature age: the value is NaN"));
  }

  @ParameterizedTest
  @MethodSource("badRows")
  void aBadRowIsNamed(Row bad, String reason) {
    Attribute[] names = {NumericAttribute.defaultAttr().withName("age")};
    Dataset<Row> table =
        Tables.of(GOOD, List.of(GOOD.get(0), bad))
            .withMetadata("features", new AttributeGroup("features", names).toMetadata());
    GlmClassifier classifier =
        new GlmClassifier().setWeightCol("weight").setOffsetCol("offset").setBackend("cpu");

    assertThatThrownBy(() -> classifier.fit(table))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("partition 1, row 1: " + reason);
    assertThat(TestCluster.spark().sparkContext().getPersistentRDDs().size()).isZero();
  }

  @Slow
  @Test
  void aRowIsCountedAcrossBlocks() {
    Dataset<Row> table =
        TestCluster.spark()
            .range(0, 3000, 1, 1)
            .selectExpr("array_repeat(double(id), 400) AS x", "if(id = 2900, -1, 1) AS label")
            .withColumn("features", array_to_vector(col("x")));

    assertThatThrownBy(() -> new GlmRegressor().setFamily("poisson").setBackend("cpu").fit(table))
        .hasMessageStartingWith("partition 0, row 2900: the label is -1");
  }

  @Test
  void partitionsMustAgreeOnTheFeatures() {
    Dataset<Row> table = Tables.of(GOOD, List.of(Tables.row(Vectors.dense(1, 2), 1)));
    assertThatThrownBy(() -> new GlmRegressor().fit(table))
        .hasMessage("partition 1, row 0: there are 2 features, but 1 in the rows before");
  }

  @Test
  void aTableWithoutRowsIsRefused() {
    for (Dataset<Row> table : List.of(Tables.of(List.of()), Tables.of(GOOD).limit(0))) {
      assertThatThrownBy(() -> new GlmRegressor().fit(table))
          .hasMessage("there are no rows to fit");
    }
  }

  @Test
  void badParametersAreNamed() {
    Dataset<Row> table = Tables.of(GOOD, List.of(Tables.row(3, 2)));
    assertThatThrownBy(() -> new GlmClassifier().setFamily("binomial").fit(table))
        .hasMessageContaining("3 classes");
    assertThatThrownBy(() -> new GlmClassifier().setThresholds(new double[] {1, 1}).fit(table))
        .hasMessage("there are 2 thresholds but 3 classes");
    assertThatThrownBy(() -> new GlmClassifier().setFamily("poisson").fit(table))
        .hasMessageContaining("not poisson");
    assertThatThrownBy(() -> new GlmRegressor().setFamily("multinomial").fit(table))
        .hasMessageContaining("needs GlmClassifier");
    assertThatThrownBy(() -> new GlmRegressor().setWeightCol("mass").fit(table))
        .hasMessageContaining("mass");
    assertThatThrownBy(() -> new GlmRegressor().setL2(Double.NaN)).hasMessageContaining("l2");
    assertThatThrownBy(() -> new GlmRegressor().setBackend("gpu")).hasMessageContaining("backend");
    for (String family : List.of("tweedie", "tweedie(x)", "huber()", "poisson(1)", "Poisson")) {
      assertThatThrownBy(() -> new GlmRegressor().setFamily(family).fit(table))
          .hasMessageStartingWith("there is no family '" + family + "'");
    }
  }
}
