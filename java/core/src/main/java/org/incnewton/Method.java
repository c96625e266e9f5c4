package org.incnewton;

/** The iteration that a solver runs. */
public enum Method {
  /**
   * One incremental Newton sweep, then quasi-Newton steps on exact gradients, preconditioned by the
   * accumulated Hessian. The one to use for an exact answer.
   */
  AUTO,
  /** The incremental Newton iteration alone, cycle after cycle. It is sublinear on noisy data. */
  INCREMENTAL
}
