package org.incnewton.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.apache.spark.SparkContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.scheduler.TaskInfo;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.assertj.core.data.Percentage;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.Status;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Fits on two executor processes reach the optimum that one machine does. */
class OptimumTest {
  static final Percentage GAP = withinPercentage(1e-10 * 100);

  private final GlmClassifier classifier = new GlmClassifier().setL2(1).setBackend("cpu");

  @Test
  @Slow
  void sparseRowsOnTwoExecutors() throws Exception {
    List<Row> rows = Tables.libsvm("a9a", 123);
    try (TaskLog log = new TaskLog()) {
      GlmClassificationModel model = classifier.fit(Tables.halved(rows));

      assertThat(Tables.objective(model, rows)).isCloseTo(Tables.optimum("a9a", "binomial"), GAP);
      assertThat(log.tasks().stream().map(TaskInfo::executorId).distinct())
          .containsExactlyInAnyOrder("0", "1");
      assertThat(resultOf(model).status()).isEqualTo(Status.CONVERGED);
      assertThat(resultOf(model).summary().passes()).isLessThanOrEqualTo(12);
      assertThat(model.trainingResult().orElseThrow().executorBackends())
          .containsExactly("cpu-scalar");
    }
    assertThat(TestCluster.spark().sparkContext().getPersistentRDDs().size()).isZero();
  }

  @Test
  @Slow
  void onTheGpusThatSparkAssigns() throws IOException {
    TestCluster.requireGpus();
    List<Row> rows = Tables.libsvm("heart_scale", 13);
    GlmClassificationModel model = new GlmClassifier().setL2(1).fit(Tables.halved(rows));

    assertThat(model.trainingResult().orElseThrow().executorBackends()).containsExactly("cuda");
    assertThat(Tables.objective(model, rows))
        .isCloseTo(Tables.optimum("heart_scale", "binomial"), GAP);
  }

  @Test
  @Slow
  void aTaskThatFailsInEveryPassChangesNoBit() throws Exception {
    List<Row> rows = Tables.libsvm("heart_scale", 13);
    GlmClassificationModel calm = classifier.fit(Tables.halved(rows));
    SparkContext context = TestCluster.spark().sparkContext();
    context.setLocalProperty(FailingTasks.PARTITION, "1");
    try (TaskLog log = new TaskLog()) {
      GlmClassificationModel model = classifier.fit(Tables.halved(rows));

      long passes = (long) resultOf(model).summary().passes();
      assertThat(log.tasks().stream().filter(TaskInfo::failed).count()).isGreaterThan(passes);
      assertThat(model.coefficients().toArray()).containsExactly(calm.coefficients().toArray());
      assertThat(Tables.objective(model, rows))
          .isCloseTo(Tables.optimum("heart_scale", "binomial"), GAP);
    } finally {
      context.setLocalProperty(FailingTasks.PARTITION, null);
    }
  }

  @Test
  void emptyPartitionsAndPartitionsOfOneLabel() throws IOException {
    List<Row> rows = Tables.libsvm("heart_scale", 13);
    rows.sort(Comparator.comparing(row -> row.getDouble(1)));
    var table = Tables.of(List.of(), rows.subList(0, 150), List.of(), rows.subList(150, 270));

    assertThat(Tables.objective(classifier.fit(table), rows))
        .isCloseTo(Tables.optimum("heart_scale", "binomial"), GAP);
  }

  @Test
  void multinomialWithAClassThatHasNoRows() throws IOException {
    List<Row> rows = Tables.libsvm("dna.scale", 180);
    GlmClassificationModel model = classifier.fit(Tables.halved(rows));

    assertThat(model.numClasses()).isEqualTo(4);
    assertThat(Tables.objective(model, rows))
        .isCloseTo(Tables.optimum("dna.scale", "multinomial"), GAP);
    assertThat(model.predictProbability(rows.get(0).getAs(0)).apply(0)).isZero();
    assertThat(model.predict(rows.get(0).getAs(0))).isEqualTo(rows.get(0).getDouble(1));
  }

  @Test
  @Slow
  void farMoreThan4096Features() throws IOException {
    int columns = 100_000;
    List<Row> rows = new ArrayList<>();
    // Moving the columns apart leaves the optimum as it is.
    for (Row row : Tables.libsvm("heart_scale", 13)) {
      var features = row.<Vector>getAs(0).toSparse();
      int[] spread = Arrays.stream(features.indices()).map(j -> 8000 * j).toArray();
      rows.add(Tables.row(Vectors.sparse(columns, spread, features.values()), row.getDouble(1)));
    }
    GlmClassificationModel model = classifier.fit(Tables.halved(rows));

    assertThat(model.numFeatures()).isEqualTo(columns);
    assertThat(Tables.objective(model, rows))
        .isCloseTo(Tables.optimum("heart_scale", "binomial"), GAP);
  }

  static List<Family> families() {
    return List.of(Family.gaussian(), Family.tweedie(1.5), Family.custom("log(cosh(y - eta))"));
  }

  /** The first partition is dense, and the second is sparse but for one row. */
  @ParameterizedTest
  @MethodSource("families")
  void weightsOffsetsAndMixedVectors(Family family) {
    Random random = new Random(1);
    double[][] x = new double[400][8];
    double[] y = random.doubles(x.length, 0, 3).toArray();
    double[] weights = random.ints(x.length, 0, 4).asDoubleStream().toArray();
    double[] offsets = random.doubles(x.length).toArray();
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < x.length; i++) {
      for (int k = 0; k < (i <= 200 ? 30 : 2); k++) {
        x[i][random.nextInt(8)] = 1 + random.nextGaussian();
      }
      rows.add(RowFactory.create(Vectors.dense(x[i]).compressed(), y[i], weights[i], offsets[i]));
    }
    Dataset local = Dataset.dense(x, y).withWeights(weights).withOffsets(offsets);
    GlmFit expected = Glm.of(family).withIntercept(false).fit(local);

    GlmRegressionModel model =
        new GlmRegressor()
            .setFamily(family)
            .setFitIntercept(false)
            .setWeightCol("weight")
            .setOffsetCol("offset")
            .setBackend("cpu")
            .fit(Tables.halved(rows));

    assertThat(model.trainingResult().orElseThrow().fit().objective())
        .isCloseTo(expected.objective(), GAP);
    assertThat(model.coefficients().toArray())
        .containsExactly(expected.model().coefficients(), within(1e-6));
    assertThat(model.intercept()).isZero();
  }

  @Test
  void aFitThatDoesNotConvergeSaysSo() throws IOException {
    List<Row> separable =
        List.of(Tables.row(-2, 0), Tables.row(-1, 0), Tables.row(1, 1), Tables.row(2, 1));
    assertThat(resultOf(classifier.setL2(0).fit(Tables.halved(separable))).status())
        .isEqualTo(Status.NO_FINITE_OPTIMUM);

    var heart = Tables.halved(Tables.libsvm("heart_scale", 13));
    assertThat(resultOf(classifier.setMaxIter(1).fit(heart)).status())
        .isEqualTo(Status.CYCLES_DONE);
  }

  private static GlmFit resultOf(GlmClassificationModel model) {
    return model.trainingResult().orElseThrow().fit();
  }
}
