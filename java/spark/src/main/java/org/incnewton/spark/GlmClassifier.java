package org.incnewton.spark;

import org.apache.spark.ml.classification.ProbabilisticClassifier;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.incnewton.Family;
import org.incnewton.InvalidInputException;
import org.incnewton.spark.internal.EarlyUid;
import org.incnewton.spark.internal.FamilyText;
import org.incnewton.spark.internal.FittedGlm;
import org.incnewton.spark.internal.SparkBlocks;
import org.incnewton.spark.internal.Training;

/**
 * Logistic and softmax regression, with the objective of {@link org.incnewton.Glm}. The labels are
 * class indices from 0. The family is {@code binomial}, {@code multinomial} or, by default, {@code
 * auto}, which is binomial for two classes.
 */
public final class GlmClassifier
    extends ProbabilisticClassifier<Vector, GlmClassifier, GlmClassificationModel>
    implements GlmEstimator<GlmClassifier> {
  private static final long serialVersionUID = 1;

  private final String uid;

  public GlmClassifier() {
    this(Identifiable.randomUID("glmClassifier"));
  }

  public GlmClassifier(String uid) {
    this(new EarlyUid(uid));
  }

  private GlmClassifier(EarlyUid early) {
    uid = early.take();
    Training.setDefaults(this, "auto");
  }

  public static MLReader<GlmClassifier> read() {
    return new DefaultParamsReader<>();
  }

  public static GlmClassifier load(String path) {
    return read().load(path);
  }

  @Override
  public String uid() {
    return EarlyUid.or(uid);
  }

  @Override
  public GlmClassifier copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    familyFor(2);
    Training.checkNumeric(schema, getWeightCol(), getOffsetCol());
    return super.transformSchema(schema);
  }

  @Override
  public GlmClassificationModel train(Dataset<?> data) {
    try (SparkBlocks blocks = Training.cache(this, data, true)) {
      int classes = Math.max(blocks.classes(), Training.declaredClasses(data, getLabelCol()));
      if (isDefined(thresholds()) && getThresholds().length != classes) {
        throw new InvalidInputException(
            "there are " + getThresholds().length + " thresholds but " + classes + " classes");
      }
      FittedGlm fitted = Training.fit(this, familyFor(classes), blocks);
      return new GlmClassificationModel(uid, fitted.withClassCount(classes));
    }
  }

  private Family familyFor(int classes) {
    return FamilyText.parse(familyName(classes), getLink());
  }

  private String familyName(int classes) {
    return switch (getFamily()) {
      case "auto" -> classes > 2 ? "multinomial" : "binomial";
      case "multinomial" -> "multinomial";
      case "binomial" -> {
        if (classes > 2) {
          throw new InvalidInputException(
              "there are " + classes + " classes; the multinomial family takes more than two");
        }
        yield "binomial";
      }
      default ->
          throw new InvalidInputException(
              "GlmClassifier's family is auto, binomial or multinomial, not " + getFamily());
    };
  }
}
