package org.incnewton.spark;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.Params;

/**
 * The parameters that the estimators and their models share. Only this library implements the
 * interface.
 */
public interface GlmParams extends Params {
  // Spark compares parameters by their owner and name, so each call may make a new one.

  default Param<String> family() {
    return new Param<>(this, "family", "the loss, such as poisson or tweedie(1.5)");
  }

  default DoubleParam l2() {
    return new DoubleParam(
        this,
        "l2",
        "l2 / 2 times the squared coefficients, in the data's units, is added to the summed loss",
        ParamValidators.inRange(0, Double.MAX_VALUE));
  }

  default BooleanParam fitIntercept() {
    return new BooleanParam(this, "fitIntercept", "whether to fit an unpenalised intercept");
  }

  default Param<String> weightCol() {
    return new Param<>(this, "weightCol", "the column that multiplies each row's loss, if any");
  }

  default Param<String> offsetCol() {
    return new Param<>(this, "offsetCol", "the column added to the linear predictor, if any");
  }

  default DoubleParam tol() {
    return new DoubleParam(
        this,
        "tol",
        "how far the objective may end above its optimum, relatively",
        ParamValidators.inRange(Double.MIN_VALUE, Double.MAX_VALUE));
  }

  default IntParam maxIter() {
    return new IntParam(
        this, "maxIter", "stop after this many steps, if set", ParamValidators.gtEq(1));
  }

  default Param<String> backend() {
    return new Param<>(
        this,
        "backend",
        "auto: a task's GPU if Spark assigns one that works, otherwise the CPU; cpu; or cuda",
        ParamValidators.inArray(new String[] {"auto", "cpu", "cuda"}));
  }

  default String getFamily() {
    return getOrDefault(family());
  }

  default double getL2() {
    return (Double) getOrDefault(l2());
  }

  default boolean getFitIntercept() {
    return (Boolean) getOrDefault(fitIntercept());
  }

  /** Empty if there is none. */
  default String getWeightCol() {
    return getOrDefault(weightCol());
  }

  /** Empty if there is none. */
  default String getOffsetCol() {
    return getOrDefault(offsetCol());
  }

  default double getTol() {
    return (Double) getOrDefault(tol());
  }

  /** Throws unless it is set. */
  default int getMaxIter() {
    return (Integer) getOrDefault(maxIter());
  }

  default String getBackend() {
    return getOrDefault(backend());
  }
}
