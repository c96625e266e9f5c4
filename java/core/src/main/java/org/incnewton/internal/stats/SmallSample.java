package org.incnewton.internal.stats;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.stats.RowClusters.Grouping;

/**
 * How standard errors allow for the parameters, where categories are absorbed or rows are
 * clustered. It follows the defaults of fixest 0.14.
 *
 * @param parameters K: all but the levels that lie within clusters
 * @param clusters G, or 0 without clusters
 */
record SmallSample(double observations, double parameters, int clusters) {
  /**
   * The parameters of absorbed categories, the intercept among them: one less than its levels for
   * each, however many parts their graph has.
   */
  static double parametersOf(List<Grouping> absorbed) {
    return 1 + absorbed.stream().mapToDouble(category -> category.count() - 1).sum();
  }

  /** {@code free} are the absorbed categories that no penalty holds. */
  static SmallSample of(
      double observations, double parameters, List<Grouping> free, @Nullable RowClusters clusters) {
    if (clusters == null) {
      return new SmallSample(observations, parameters, 0);
    }
    boolean[] nested = clusters.nested(free);
    double[] saved = new double[nested.length];
    Arrays.setAll(saved, k -> nested[k] ? free.get(k).count() - 1 : 0);
    return new SmallSample(
        observations, parameters - Arrays.stream(saved).sum(), clusters.fewest());
  }

  /** What multiplies the covariance. Least squares' dispersion has allowed for K already. */
  double multiple(boolean sandwich, boolean leastSquares) {
    if (clusters > 0) {
      return clusters / (clusters - 1.0) * (observations - 1) / (observations - parameters);
    } else if (sandwich) {
      return observations / (observations - parameters);
    }
    return leastSquares ? 1 : (observations - 1) / (observations - parameters);
  }

  /** Those of Student's t. */
  double freedom() {
    return clusters > 0 ? clusters - 1 : observations - parameters;
  }
}
