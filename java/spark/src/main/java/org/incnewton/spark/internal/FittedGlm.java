package org.incnewton.spark.internal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.incnewton.Dataset;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.spark.ClusterFit;

/** A {@link GlmModel} that takes Spark's vectors, kept as text and arrays, which Kryo can send. */
public final class FittedGlm implements Serializable {
  private static final long serialVersionUID = 1;

  private final String family;
  private final String link;
  private final double[] classes;
  private final double[] intercepts;
  private final double[][] coefficients;
  private final int classCount;
  private final transient @Nullable ClusterFit result;
  private transient @Nullable GlmModel model;

  /** {@code classCount} includes the classes that had no rows; it is 0 for a regression. */
  FittedGlm(GlmModel model, int classCount, @Nullable ClusterFit result) {
    family = FamilyText.of(model.family());
    link = FamilyText.linkOf(model.family());
    classes = model.classes();
    intercepts = new double[model.outputs()];
    coefficients = new double[model.outputs()][];
    Arrays.setAll(intercepts, model::intercept);
    Arrays.setAll(coefficients, model::coefficients);
    this.classCount = classCount;
    this.result = result;
  }

  public FittedGlm withClassCount(int count) {
    return new FittedGlm(model(), count, result);
  }

  public GlmModel model() {
    // A race only builds an immutable object twice.
    GlmModel built = model;
    if (built == null) {
      built = GlmModel.of(FamilyText.parse(family, link), classes, intercepts, coefficients);
      model = built;
    }
    return built;
  }

  public int classCount() {
    return classCount;
  }

  public Optional<ClusterFit> result() {
    return Optional.ofNullable(result);
  }

  /** The class index of a multinomial model's output; 0 for any other model. */
  public int classOf(int output) {
    return intercepts.length == 1 ? 0 : (int) classes[output];
  }

  /** Spreads a multinomial model's outputs over all classes, with −∞ for those without rows. */
  public double[] byClass(double[] outputs) {
    double[] spread = new double[outputs.length == 1 ? 1 : classCount];
    Arrays.fill(spread, Double.NEGATIVE_INFINITY);
    for (int output = 0; output < outputs.length; output++) {
      spread[classOf(output)] = outputs[output];
    }
    return spread;
  }

  public double mean(Vector features, double offset) {
    return score(features, offset, model()::predict)[0];
  }

  public double[] margins(Vector features, double offset) {
    return this.<double[][]>score(features, offset, model()::margins)[0];
  }

  private <T> T score(Vector features, double offset, Function<Dataset, T> scorer) {
    try {
      return scorer.apply(row(features).withOffsets(new double[] {offset}));
    } catch (InvalidInputException fault) {
      String place = fault.column().isEmpty() ? "" : "feature " + fault.column().getAsInt() + ": ";
      throw new InvalidInputException(place + fault.reason());
    }
  }

  private static Dataset row(Vector features) {
    double[] noLabel = new double[1];
    if (features instanceof SparseVector sparse) {
      int[] starts = {0, sparse.indices().length};
      return Dataset.sparse(sparse.size(), starts, sparse.indices(), sparse.values(), noLabel);
    }
    return Dataset.dense(new double[][] {features.toArray()}, noLabel);
  }
}
