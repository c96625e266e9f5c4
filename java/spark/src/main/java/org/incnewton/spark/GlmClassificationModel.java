package org.incnewton.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.util.Arrays;
import java.util.Optional;
import org.apache.spark.ml.classification.ProbabilisticClassificationModel;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.incnewton.GlmModel;
import org.incnewton.internal.data.Checks;
import org.incnewton.spark.internal.EarlyUid;
import org.incnewton.spark.internal.FittedGlm;
import org.incnewton.spark.internal.ModelFiles;
import org.incnewton.spark.internal.Scoring;
import org.incnewton.spark.internal.Training;

/**
 * What {@link GlmClassifier} fits. As in MLlib, a binomial model's raw prediction is (−η, η) and a
 * multinomial one's is each class's η. A class that had no rows has η = −∞ and probability 0.
 */
public final class GlmClassificationModel
    extends ProbabilisticClassificationModel<Vector, GlmClassificationModel>
    implements GlmParams, MLWritable {
  private static final long serialVersionUID = 1;

  private final String uid;
  private final FittedGlm fitted;

  GlmClassificationModel(String uid, FittedGlm fitted) {
    this(new EarlyUid(uid), fitted);
  }

  private GlmClassificationModel(EarlyUid early, FittedGlm fitted) {
    uid = early.take();
    this.fitted = fitted;
  }

  public static MLReader<GlmClassificationModel> read() {
    return ModelFiles.reader(GlmClassificationModel.class, GlmClassificationModel::new);
  }

  public static GlmClassificationModel load(String path) {
    return read().load(path);
  }

  /** A binomial model's intercept. */
  public double intercept() {
    return toGlmModel().intercept();
  }

  /** A binomial model's coefficients. */
  public Vector coefficients() {
    return Vectors.dense(toGlmModel().coefficients());
  }

  /** One entry for a binomial model, and one for each class of a multinomial one. */
  public Vector interceptVector() {
    GlmModel model = toGlmModel();
    double[] intercepts = new double[model.outputs()];
    Arrays.setAll(intercepts, model::intercept);
    return Vectors.dense(fitted.byClass(intercepts));
  }

  /** A row for each entry of {@link #interceptVector}. */
  public Matrix coefficientMatrix() {
    GlmModel model = toGlmModel();
    int rows = isBinomial() ? 1 : numClasses();
    int columns = model.columns();
    double[] values = new double[rows * columns];
    for (int output = 0; output < model.outputs(); output++) {
      int row = fitted.classOf(output);
      System.arraycopy(model.coefficients(output), 0, values, row * columns, columns);
    }
    return Matrices.dense(columns, rows, values).transpose();
  }

  /** The same model, for use without Spark. It has only the classes that had rows. */
  public GlmModel toGlmModel() {
    return fitted.model();
  }

  /** Empty for a model that was loaded. */
  public Optional<ClusterFit> trainingResult() {
    return fitted.result();
  }

  /** The name of the offsets' column in the data to transform; empty for an offset of 0. */
  public GlmClassificationModel setOffsetCol(String column) {
    set(offsetCol(), column);
    return this;
  }

  /** With an offset of 0. */
  @Override
  public Vector predictRaw(Vector features) {
    return raw(features, 0);
  }

  private Vector raw(Vector features, double offset) {
    double[] margins = fitted.margins(features, offset);
    return Vectors.dense(
        isBinomial() ? new double[] {-margins[0], margins[0]} : fitted.byClass(margins));
  }

  @Override
  public Vector raw2probabilityInPlace(Vector raw) {
    double[] scores = raw.toDense().values();
    if (!hasDefaultLink()) {
      scores[1] = toGlmModel().family().link().mean(scores[1]);
      scores[0] = 1 - scores[1];
      return Vectors.dense(scores);
    }
    if (isBinomial()) {
      scores[0] = 0;
    }
    double largest = Arrays.stream(scores).max().orElseThrow();
    Arrays.setAll(scores, k -> Math.exp(scores[k] - largest));
    double total = Arrays.stream(scores).sum();
    Arrays.setAll(scores, k -> scores[k] / total);
    return Vectors.dense(scores);
  }

  /** Under another link than the logit, the likelier class need not have the larger raw score. */
  @Override
  public double raw2prediction(Vector raw) {
    return hasDefaultLink()
        ? super.raw2prediction(raw)
        : probability2prediction(raw2probability(raw));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    if (isDefined(thresholds())) {
      Checks.sameCount("thresholds", getThresholds().length, "classes", numClasses());
    }
    Training.checkNumeric(schema, getOffsetCol());
    return super.transformSchema(schema);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    DataType vector = SQLDataTypes.VectorType();
    Column computed = Scoring.ofRow(this::raw, vector, getFeaturesCol(), getOffsetCol());
    Column raw = getRawPredictionCol().isEmpty() ? computed : col(getRawPredictionCol());
    UDF1<Vector, Vector> probability = this::raw2probability;
    UDF1<Vector, Double> label = this::raw2prediction;
    return new Scoring(data, transformSchema(data.schema()))
        .add(getRawPredictionCol(), computed)
        .add(getProbabilityCol(), udf(probability, vector).apply(raw))
        .add(getPredictionCol(), udf(label, DataTypes.DoubleType).apply(raw))
        .result();
  }

  @Override
  public int numClasses() {
    return fitted.classCount();
  }

  @Override
  public int numFeatures() {
    return toGlmModel().columns();
  }

  @Override
  public String uid() {
    return EarlyUid.or(uid);
  }

  @Override
  public GlmClassificationModel copy(ParamMap extra) {
    return copyValues(new GlmClassificationModel(uid, fitted), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return ModelFiles.writer(this, fitted);
  }

  /** Spark's own. Java cannot inherit its two signatures without one that stands for both. */
  @Override
  @SuppressWarnings({"rawtypes", "unchecked"})
  public scala.Tuple3 findSummaryModel() {
    return super.findSummaryModel();
  }

  private boolean hasDefaultLink() {
    return toGlmModel().family().hasDefaultLink();
  }

  private boolean isBinomial() {
    return toGlmModel().outputs() == 1;
  }
}
