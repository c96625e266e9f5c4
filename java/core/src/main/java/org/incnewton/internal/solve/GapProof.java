package org.incnewton.internal.solve;

/** Proves how far a point can be from the optimum. It is asked once the decrement is small. */
public interface GapProof {
  /**
   * What an attempt found.
   *
   * @param bound at least F − F*; infinite where nothing was proved
   * @param binding whether a proof is within reach, so that the fit may not end without one
   */
  record Evidence(double bound, boolean binding) {
    public static final Evidence NONE = new Evidence(Double.POSITIVE_INFINITY, false);
  }

  /**
   * What the method knows as it asks.
   *
   * @param gap the decrement's estimate of F − F*
   * @param threshold a bound within this ends the fit
   * @param exact whether the method holds the exact Hessian of this very point
   * @param stalled whether no further step will come
   */
  record Request(double gap, double threshold, boolean exact, boolean stalled) {
    /** A decrement this far below the threshold shows that steps do not help. */
    private static final double FAR_BELOW = 1e-6;

    /** Whether further steps are unlikely to make a proof cheaper. */
    public boolean isLastResort() {
      return stalled || gap <= FAR_BELOW * threshold;
    }
  }

  /** For an objective that has none. */
  GapProof NONE = (here, request) -> Evidence.NONE;

  Evidence attempt(Iterate here, Request request);
}
