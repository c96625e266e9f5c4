import java.io.IOException;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.sql.SparkSession;
import org.incnewton.spark.GlmClassificationModel;
import org.incnewton.spark.GlmClassifier;

/** Fits a logistic regression to a Parquet table, and saves it. Arguments: TABLE FORMULA MODEL. */
public final class FitParquet {
  public static void main(String[] args) throws IOException {
    try (SparkSession spark = SparkSession.builder().appName("FitParquet").getOrCreate()) {
      PipelineStage[] stages = {new RFormula().setFormula(args[1]), new GlmClassifier().setL2(1.0)};
      PipelineModel pipeline = new Pipeline().setStages(stages).fit(spark.read().parquet(args[0]));
      pipeline.write().save(args[2]);

      GlmClassificationModel model = (GlmClassificationModel) pipeline.stages()[1];
      var fit = model.trainingResult().orElseThrow().fit();
      System.out.println(fit.status() + ", objective " + fit.objective());
    }
  }
}
