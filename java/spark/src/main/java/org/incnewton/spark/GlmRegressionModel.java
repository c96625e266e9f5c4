package org.incnewton.spark;

import java.util.Optional;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.RegressionModel;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.incnewton.GlmModel;
import org.incnewton.spark.internal.EarlyUid;
import org.incnewton.spark.internal.FittedGlm;
import org.incnewton.spark.internal.ModelFiles;
import org.incnewton.spark.internal.Scoring;
import org.incnewton.spark.internal.Training;

/**
 * What {@link GlmRegressor} fits. It predicts as {@link GlmModel#predict} does, offset included.
 */
public final class GlmRegressionModel extends RegressionModel<Vector, GlmRegressionModel>
    implements GlmParams, MLWritable {
  private static final long serialVersionUID = 1;

  private final String uid;
  private final FittedGlm fitted;

  GlmRegressionModel(String uid, FittedGlm fitted) {
    this(new EarlyUid(uid), fitted);
  }

  private GlmRegressionModel(EarlyUid early, FittedGlm fitted) {
    uid = early.take();
    this.fitted = fitted;
  }

  public static MLReader<GlmRegressionModel> read() {
    return ModelFiles.reader(GlmRegressionModel.class, GlmRegressionModel::new);
  }

  public static GlmRegressionModel load(String path) {
    return read().load(path);
  }

  public double intercept() {
    return toGlmModel().intercept();
  }

  public Vector coefficients() {
    return Vectors.dense(toGlmModel().coefficients());
  }

  /** The same model, for use without Spark. */
  public GlmModel toGlmModel() {
    return fitted.model();
  }

  /** Empty for a model that was loaded. */
  public Optional<ClusterFit> trainingResult() {
    return fitted.result();
  }

  /** The name of the offsets' column in the data to transform; empty for an offset of 0. */
  public GlmRegressionModel setOffsetCol(String column) {
    set(offsetCol(), column);
    return this;
  }

  /** With an offset of 0. */
  @Override
  public double predict(Vector features) {
    return fitted.mean(features, 0);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    Training.checkNumeric(schema, getOffsetCol());
    return super.transformSchema(schema);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    Scoring scoring = new Scoring(data, transformSchema(data.schema()));
    Column mean =
        Scoring.ofRow(fitted::mean, DataTypes.DoubleType, getFeaturesCol(), getOffsetCol());
    return scoring.add(getPredictionCol(), mean).result();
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
  public GlmRegressionModel copy(ParamMap extra) {
    return copyValues(new GlmRegressionModel(uid, fitted), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return ModelFiles.writer(this, fitted);
  }
}
