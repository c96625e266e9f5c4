package org.incnewton.internal.glm;

import org.incnewton.internal.penalty.Penalty;

/**
 * The bound F − F* ≤ Σ gⱼ² / (2 l2ⱼ), which a ridge penalty gives without any Hessian.
 *
 * <p>The intercept has no penalty. Eliminating it adds g₀² / H₀₀ and moves g by g₀ μ, where μ, the
 * columns' curvature-weighted mean, has μⱼ² ≤ Hⱼⱼ / H₀₀. The diagonal may be stale, so this only
 * foretells whether a duality gap will close.
 */
public final class ConvexityBound {
  private final GlmObjective objective;

  public ConvexityBound(GlmObjective objective) {
    this.objective = objective;
  }

  /** From the gradient in the user's coordinates, and the Hessian's diagonal in scaled ones. */
  public double of(double[] gradient, double[] diagonal) {
    GlmSpec spec = objective.task().spec();
    Penalty penalty = objective.penalty();
    if (!penalty.penalisesAll() || !spec.loss().isConvex()) {
      return Double.POSITIVE_INFINITY;
    }
    double[] centers = objective.scaling().centers();
    double[] scales = objective.scaling().scales();
    double bound = 0;
    for (int first = 0; first < gradient.length; first += objective.layout().width()) {
      double intercept = spec.intercept() ? gradient[first] : 0;
      double squares = 0;
      double trace = 0;
      for (int j = 0; j < centers.length; j++) {
        double centred = gradient[first + 1 + j] - centers[j] * intercept;
        squares += centred * centred / penalty.l2(j);
        trace += diagonal[first + 1 + j] / (scales[j] * scales[j] * penalty.l2(j));
      }
      double own = intercept == 0 ? 0 : intercept * intercept / diagonal[first];
      double norm = Math.sqrt(squares) + (own == 0 ? 0 : Math.sqrt(trace * own));
      bound += own + norm * norm;
    }
    return bound >= 0 ? bound / 2 : Double.POSITIVE_INFINITY;
  }
}
