package org.incnewton.spark;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.shared.HasWeightCol;

/**
 * The parameters that the estimators and their models share. Only this library implements the
 * interface.
 */
public interface GlmParams extends Params, HasWeightCol {
  // Spark compares parameters by their owner and name, so each call may make a new one.
  // l1 and link have no default value: Spark saves defaults, and refuses to load a parameter that
  // it
  // does not know, so the first release could then open nothing that this one saves.

  default Param<String> family() {
    return new Param<>(this, "family", "the loss, such as poisson or tweedie(1.5)");
  }

  default Param<String> link() {
    return new Param<>(this, "link", "a link other than the family's default, such as probit");
  }

  default DoubleParam l1() {
    return new DoubleParam(
        this,
        "l1",
        "l1 times the absolute coefficients, in the data's units, is added to the summed loss, if set",
        ParamValidators.inRange(0, Double.MAX_VALUE));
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

  @Override
  default Param<String> weightCol() {
    return new Param<>(this, "weightCol", "the column that multiplies each row's loss, if any");
  }

  /** Scala's way to fill a trait's field. There is no such field here, and nothing calls it. */
  @Override
  default void org$apache$spark$ml$param$shared$HasWeightCol$_setter_$weightCol_$eq(
      Param<String> unused) {}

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

  /** Empty for the family's default. */
  default String getLink() {
    return isDefined(link()) ? getOrDefault(link()) : "";
  }

  /** 0 unless it is set. */
  default double getL1() {
    return isDefined(l1()) ? (Double) getOrDefault(l1()) : 0;
  }

  default double getL2() {
    return (Double) getOrDefault(l2());
  }

  default boolean getFitIntercept() {
    return (Boolean) getOrDefault(fitIntercept());
  }

  /** Empty if there is none. */
  @Override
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
