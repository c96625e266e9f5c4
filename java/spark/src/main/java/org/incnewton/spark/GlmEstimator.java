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

  /** Sets the link too. */
  default E setFamily(Family family) {
    if (family.hasDefaultLink()) {
      clear(link());
    } else {
      setLink(FamilyText.linkOf(family));
    }
    return setFamily(FamilyText.of(family));
  }

  /**
   * A {@link org.incnewton.Link}'s name, such as {@code probit}; empty for the family's default.
   */
  default E setLink(String link) {
    return with(link(), link);
  }

  /** The lasso, or with {@link #setL2} the elastic net, as {@link org.incnewton.Glm#withL1}. */
  default E setL1(double penalty) {
    return with(l1(), penalty);
  }

  /** The ridge penalty, as {@link org.incnewton.Glm#withL2}. It is not MLlib's {@code regParam}. */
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
