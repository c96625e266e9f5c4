package org.incnewton.internal.glm;

/**
 * The bound F − F* ≤ ‖g‖² / (2 l2), which a ridge penalty gives without any Hessian.
 *
 * <p>The intercept has no penalty. Eliminating it adds g₀² / H₀₀ and moves g by g₀ μ, where μ, the
 * columns' curvature-weighted mean, has μⱼ² ≤ Hⱼⱼ / H₀₀.
 */
final class ConvexityBound {
  private final GlmObjective objective;

  ConvexityBound(GlmObjective objective) {
    this.objective = objective;
  }

  /** From the gradient in the user's coordinates, and the Hessian's diagonal in scaled ones. */
  double of(double[] gradient, double[] diagonal) {
    GlmSpec spec = objective.spec;
    if (!spec.isPenalised() || !spec.loss().isConvex()) {
      return Double.POSITIVE_INFINITY;
    }
    double[] centers = objective.problem.scaling().centers();
    double[] scales = objective.problem.scaling().scales();
    double bound = 0;
    for (int first = 0; first < gradient.length; first += objective.problem.width()) {
      double intercept = spec.intercept() ? gradient[first] : 0;
      double squares = 0;
      double trace = 0;
      for (int j = 0; j < centers.length; j++) {
        double centred = gradient[first + 1 + j] - centers[j] * intercept;
        squares += centred * centred;
        trace += diagonal[first + 1 + j] / (scales[j] * scales[j]);
      }
      double own = intercept == 0 ? 0 : intercept * intercept / diagonal[first];
      double norm = Math.sqrt(squares) + (own == 0 ? 0 : Math.sqrt(trace * own));
      bound += own + norm * norm / spec.l2();
    }
    return bound >= 0 ? bound / 2 : Double.POSITIVE_INFINITY;
  }
}
