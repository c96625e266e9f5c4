package org.incnewton.spark;

import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.Regressor;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.incnewton.Family;
import org.incnewton.InvalidInputException;
import org.incnewton.spark.internal.EarlyUid;
import org.incnewton.spark.internal.FamilyText;
import org.incnewton.spark.internal.SparkBlocks;
import org.incnewton.spark.internal.Training;

/**
 * A generalised linear model with one output, with the objective of {@link org.incnewton.Glm}. It
 * takes any {@link Family} but multinomial, and is gaussian by default.
 */
public final class GlmRegressor extends Regressor<Vector, GlmRegressor, GlmRegressionModel>
    implements GlmEstimator<GlmRegressor> {
  private static final long serialVersionUID = 1;

  private final String uid;

  public GlmRegressor() {
    this(Identifiable.randomUID("glmRegressor"));
  }

  public GlmRegressor(String uid) {
    this(new EarlyUid(uid));
  }

  private GlmRegressor(EarlyUid early) {
    uid = early.take();
    Training.setDefaults(this, "gaussian");
  }

  public static MLReader<GlmRegressor> read() {
    return new DefaultParamsReader<>();
  }

  public static GlmRegressor load(String path) {
    return read().load(path);
  }

  @Override
  public String uid() {
    return EarlyUid.or(uid);
  }

  @Override
  public GlmRegressor copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    checkedFamily();
    Training.checkNumeric(schema, getWeightCol(), getOffsetCol());
    return super.transformSchema(schema);
  }

  @Override
  public GlmRegressionModel train(Dataset<?> data) {
    try (SparkBlocks blocks = Training.cache(this, data, false)) {
      return new GlmRegressionModel(uid, Training.fit(this, checkedFamily(), blocks));
    }
  }

  private Family checkedFamily() {
    Family family = FamilyText.parse(getFamily(), getLink());
    if (family.equals(Family.multinomial())) {
      throw new InvalidInputException("the multinomial family needs GlmClassifier");
    }
    return family;
  }
}
