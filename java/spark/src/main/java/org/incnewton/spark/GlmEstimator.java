package org.incnewton.spark;

import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.incnewton.Family;
import org.incnewton.spark.internal.FamilyText;

/**
 * The setters of both estimators. Only this library implements the interface.
 *
 * @param <E> the estimator's own type
 */
public interface GlmEstimator<E extends GlmEstimator<E>> extends GlmParams, DefaultParamsWritable {
  /** A family's name, with any parameter in brackets: {@code poisson}, {@code tweedie(1.5)}. */
  default E setFamily(String family) {
    return with(family(), family);
  }

  default E setFamily(Family family) {
    return setFamily(FamilyText.of(family));
  }

  /** MLlib's {@code regParam} times the sum of the weights, with {@code standardization} off. */
  default E setL2(double penalty) {
    return with(l2(), penalty);
  }

  default E setFitIntercept(boolean fitted) {
    return with(fitIntercept(), fitted);
  }

  default E setWeightCol(String column) {
    return with(weightCol(), column);
  }

  default E setOffsetCol(String column) {
    return with(offsetCol(), column);
  }

  default E setTol(double tolerance) {
    return with(tol(), tolerance);
  }

  default E setMaxIter(int steps) {
    return with(maxIter(), steps);
  }

  default E setBackend(String backend) {
    return with(backend(), backend);
  }

  @SuppressWarnings("unchecked")
  private <T> E with(Param<T> param, T value) {
    return (E) set(param, value);
  }
}
