package org.incnewton;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.categories.PerfectRows;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.AbsorbedCategories;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.spi.Step;
import org.incnewton.internal.stats.Analysis;

/**
 * How to judge a fit: which standard errors, what weights mean, and how wide intervals are. It is
 * immutable, and threads may share it.
 */
public final class Inference {
  private final boolean robust;
  private final boolean precisionWeights;
  private final double level;
  private final int[][] clusters;
  private final Consumer<Progress> listener;

  private Inference(
      boolean robust,
      boolean precisionWeights,
      double level,
      int[][] clusters,
      Consumer<Progress> listener) {
    this.listener = listener;
    this.robust = robust;
    this.precisionWeights = precisionWeights;
    this.level = level;
    this.clusters = clusters;
  }

  /**
   * Standard errors from the expected information, as R's {@code glm} gives them. The huber and
   * squared-hinge losses are no likelihoods, and get {@link #robust} ones.
   */
  public static Inference modelBased() {
    return new Inference(false, false, 0.95, new int[0][], step -> {});
  }

  /**
   * Sandwich standard errors, which hold even if the family's variance is wrong. They are HC0, or
   * HC1 where categories are absorbed.
   */
  public static Inference robust() {
    return new Inference(true, false, 0.95, new int[0][], step -> {});
  }

  /**
   * Standard errors that hold however the rows of a cluster are correlated, with the corrections
   * and degrees of freedom that are the defaults of R's fixest. The rows must be in memory.
   *
   * @param clusters one or two ways of clustering, each with a number for every row of the data;
   *     equal numbers are one cluster. The arrays are shared, and never written.
   * @throws InvalidInputException unless there are one or two ways of clustering
   */
  public static Inference clustered(int[]... clusters) {
    if (clusters.length < 1 || clusters.length > 2) {
      throw new InvalidInputException(
          "errors are clustered by one or two columns, and not by " + clusters.length);
    }
    return new Inference(true, false, 0.95, clusters.clone(), step -> {});
  }

  /**
   * Reads a row of weight w as one observation with 1/w of the variance, as R does, and not as w
   * copies. That changes the dispersion, the degrees of freedom and robust errors.
   */
  public Inference withPrecisionWeights(boolean precision) {
    return new Inference(robust, precision, level, clusters, listener);
  }

  /**
   * The intervals' confidence, 0.95 unless set.
   *
   * @throws InvalidInputException unless it is between 0 and 1
   */
  public Inference withLevel(double confidence) {
    return new Inference(
        robust, precisionWeights, Checks.fraction("the level", confidence), clusters, listener);
  }

  /** Is told the {@link Progress#fraction} of a table that is done, on the caller's thread. */
  public Inference withListener(Consumer<Progress> newListener) {
    return new Inference(
        robust, precisionWeights, level, clusters, Objects.requireNonNull(newListener));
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

  /**
   * The same for data that need not fit in memory.
   *
   * @throws InvalidInputException if these are not the rows that were fitted, or the errors are
   *     clustered
   */
  public CoefficientTable table(GlmFit fit, DataBlocks data) {
    return table(fit, GlmInput.of(data));
  }

  private CoefficientTable table(GlmFit fit, GlmInput input) {
    return fit.glm().solverSettings().run(() -> Step.ERRORS.time(() -> analyse(fit, input)));
  }

  private CoefficientTable analyse(GlmFit fit, GlmInput input) {
    FittedRows known = fit.fittedRows();
    int[][] kept = clustersOf(input);
    FittedRows rows = known != null && known.areOf(input.resident()) ? known : prepare(fit, input);
    PerfectRows perfect = rows.perfect();
    if (perfect != null) {
      Arrays.setAll(kept, way -> perfect.others(kept[way]));
    }
    Analysis.Request request = new Analysis.Request(robust, precisionWeights, kept);
    SolverSettings settings = fit.glm().solverSettings().edit(draft -> draft.listener = listener);
    Analysis analysis = new Analysis(rows.task(), fit.facts(), request, settings);
    return new CoefficientTable(analysis.statistics(), fit.model(), level);
  }

  /** Does to the rows what the fit did. */
  static FittedRows prepare(GlmFit fit, GlmInput input) {
    GlmTask task = input.task(fit.glm());
    Checks.sameCount(
        "columns in the data", task.columnCount(), "in the fit", fit.model().columns());
    Checks.sameCount(
        "outputs in the data", task.response().outputs(), "in the fit", fit.model().outputs());
    WarmStart.requireFinite(fit.model());
    AbsorbedCategories absorbed = new AbsorbedCategories(task);
    PerfectRows perfect =
        fit.perfectlyFittedRows() > 0 ? absorbed.perfectRows().orElse(null) : null;
    int threads = fit.glm().solverSettings().threads();
    return new FittedRows(perfect == null ? task : absorbed.without(perfect, threads), perfect);
  }

  /** Those of the rows that have a weight. */
  private int[][] clustersOf(GlmInput input) {
    LabelledRows rows = input.resident();
    int[][] kept = clusters.clone();
    for (int way = 0; way < kept.length; way++) {
      if (rows == null) {
        throw new InvalidInputException(
            "clustered errors cannot go with rows that stream: they need the data in memory");
      }
      int[] names = clusters[way];
      Checks.sameCount("cluster numbers", names.length, "rows", rows.rows());
      if (rows.weights() != null) {
        kept[way] =
            IntStream.range(0, names.length)
                .filter(row -> rows.weight(row) > 0)
                .map(row -> names[row])
                .toArray();
      }
    }
    return kept;
  }
}
