package org.incnewton.bench;

/** A solver with its data in memory. One call is one timed run. */
interface Contender {
  /**
   * @param coefficients a run for each class, each ending with its intercept
   * @param passes over the data; 0 if the solver does not count them
   */
  record Answer(double[] coefficients, double passes) {}

  Answer fit(double tolerance);
}
