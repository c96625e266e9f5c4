package org.incnewton;

import org.incnewton.internal.data.Checks;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.stats.Analysis;

/**
 * How to judge a fit: which standard errors, what weights mean, and how wide intervals are. It is
 * immutable, and threads may share it.
 */
public final class Inference {
  private final boolean robust;
  private final boolean precisionWeights;
  private final double level;

  private Inference(boolean robust, boolean precisionWeights, double level) {
    this.robust = robust;
    this.precisionWeights = precisionWeights;
    this.level = level;
  }

  /**
   * Standard errors from the expected information, as R's {@code glm} gives them. The huber and
   * squared-hinge losses are no likelihoods, and get {@link #robust} ones.
   */
  public static Inference modelBased() {
    return new Inference(false, false, 0.95);
  }

  /** Sandwich (HC0) standard errors, which hold even if the family's variance is wrong. */
  public static Inference robust() {
    return new Inference(true, false, 0.95);
  }

  /**
   * Reads a row of weight w as one observation with 1/w of the variance, as R does, and not as w
   * copies. That changes the dispersion, the degrees of freedom and robust errors.
   */
  public Inference withPrecisionWeights(boolean precision) {
    return new Inference(robust, precision, level);
  }

  /** The intervals' confidence, 0.95 unless set. */
  public Inference withLevel(double confidence) {
    return new Inference(robust, precisionWeights, Checks.fraction("the level", confidence));
  }

  /**
   * The table for a fit and the data that it was fitted to, on the fit's back end. Where standard
   * errors do not exist they are NaN, and {@link CoefficientTable#meaning} says why.
   *
   * @throws InvalidInputException if these are not the rows that were fitted, in any order
   */
  public CoefficientTable table(GlmFit fit, Dataset data) {
    return table(fit, GlmInput.of(data));
  }

  /** The same for data that need not fit in memory. */
  public CoefficientTable table(GlmFit fit, DataBlocks data) {
    return table(fit, GlmInput.of(data));
  }

  private CoefficientTable table(GlmFit fit, GlmInput input) {
    Glm glm = fit.glm();
    GlmTask task = input.task(glm);
    Checks.sameCount(
        "columns in the data", task.columnCount(), "in the fit", fit.model().columns());
    Glm.pointOf(fit.model(), task);
    Analysis analysis =
        new Analysis(task, fit.facts(), robust, precisionWeights, glm.solverSettings());
    return new CoefficientTable(analysis.statistics(), fit.model(), level);
  }
}
