package org.incnewton.spark;

import static org.apache.spark.sql.functions.log;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The estimators among Spark ML's own tools. */
class PipelineTest {
  @Test
  @Slow
  void aPipelineWithAnOffsetPredictsAsRDoes(@TempDir Path folder) throws IOException {
    Dataset<Row> policies =
        TestCluster.spark()
            .read()
            .option("header", true)
            .schema(
                "value DOUBLE, exposure DOUBLE, clm INT, claims INT, cost DOUBLE, body STRING,"
                    + " age INT, gender STRING, area STRING, agecat STRING, note STRING")
            .csv(Shared.path("data/csv/dataCar.csv").toString())
            .withColumn("logExposure", log("exposure"));
    PipelineStage[] stages = {
      new RFormula().setFormula("claims ~ value + body + gender + area + agecat"),
      new GlmRegressor().setFamily("poisson").setOffsetCol("logExposure").setBackend("cpu")
    };
    PipelineModel model = new Pipeline().setStages(stages).fit(policies);

    double deviance = 0;
    for (Row row : model.transform(policies).select("label", "prediction").collectAsList()) {
      double y = row.getDouble(0);
      double mean = row.getDouble(1);
      deviance += 2 * ((y > 0 ? y * Math.log(y / mean) : 0) - y + mean);
    }
    assertThat(deviance).isCloseTo(Tables.reference("glm-fits.tsv", "claims", 2), OptimumTest.GAP);

    GlmRegressionModel fitted = (GlmRegressionModel) model.stages()[1];
    fitted.write().overwrite().save(folder.toString());
    GlmRegressionModel loaded = GlmRegressionModel.load(folder.toString());
    assertThat(loaded.coefficients()).isEqualTo(fitted.coefficients());
    assertThat(loaded.intercept()).isEqualTo(fitted.intercept());
    assertThat(loaded.explainParams()).isEqualTo(fitted.explainParams());
    assertThat(loaded.trainingResult()).isEmpty();
  }

  @Test
  @Slow
  void aCrossValidatorPicksThePenaltyAndSavesEverything(@TempDir Path folder) throws IOException {
    List<Row> rows = Tables.libsvm("heart_scale", 13);
    Dataset<Row> table = Tables.halved(rows);
    GlmClassifier classifier = new GlmClassifier().setBackend("cpu");
    ParamMap[] grid =
        new ParamGridBuilder().addGrid(classifier.l2(), new double[] {1e6, 1}).build();
    new CrossValidator()
        .setEstimator(classifier)
        .setEstimatorParamMaps(grid)
        .setEvaluator(new MulticlassClassificationEvaluator().setMetricName("logLoss"))
        .setNumFolds(2)
        .setParallelism(2)
        .fit(table)
        .write()
        .overwrite()
        .save(folder.toString());

    CrossValidatorModel loaded = CrossValidatorModel.load(folder.toString());
    GlmClassificationModel best = (GlmClassificationModel) loaded.bestModel();
    assertThat(((GlmClassifier) loaded.getEstimator()).getBackend()).isEqualTo("cpu");
    assertThat(best.getL2()).isEqualTo(1);
    assertThat(Tables.objective(best, rows))
        .isCloseTo(Tables.optimum("heart_scale", "binomial"), OptimumTest.GAP);

    best.setThresholds(new double[] {0.8, 0.2});
    for (Row row : best.transform(table).collectAsList()) {
      double margin = best.intercept() + best.coefficients().dot(row.getAs("features"));
      double chance = 1 / (1 + Math.exp(-margin));
      assertThat(row.<Vector>getAs("rawPrediction").toArray())
          .containsExactly(new double[] {-margin, margin}, within(1e-14));
      assertThat(row.<Vector>getAs("probability").toArray())
          .containsExactly(new double[] {1 - chance, chance}, within(1e-14));
      assertThat(row.<Double>getAs("prediction")).isEqualTo(chance > 0.2 ? 1 : 0);
    }
  }
}
