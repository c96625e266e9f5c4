package org.incnewton.internal.curve;

/**
 * The shape of a trust region: the D of ‖Dp‖ ≤ radius. Each leads a poor start along another path,
 * and they are listed in the order in which they are tried.
 */
enum Metric {
  /**
   * Steps are shares of the parameters themselves. A parameter that hardly matters at the start is
   * then not flung to where it never will, which is how the next one most often fails.
   */
  RELATIVE(0.1),
  /** Steps are measured by their effect: the largest norm that each column has had. */
  SENSITIVITY(1),
  /** Steps are in the user's units. */
  EUCLIDEAN(0.1);

  /** The first radius, as a share of the start's length. */
  final double firstShare;

  Metric(double firstShare) {
    this.firstShare = firstShare;
  }

  /** Brings D up to date at a new point. It is zero before the first. */
  void update(double[] scales, Linearization model, double[] typical) {
    for (int j = 0; j < scales.length; j++) {
      double scale =
          switch (this) {
            case RELATIVE -> 1 / Math.max(Math.abs(model.point[j]), typical[j]);
            case SENSITIVITY -> Math.max(scales[j], model.norms[j]);
            case EUCLIDEAN -> 1;
          };
      scales[j] = scale > 0 ? scale : 1 / typical[j];
    }
  }
}
