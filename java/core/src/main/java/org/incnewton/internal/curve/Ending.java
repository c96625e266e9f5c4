package org.incnewton.internal.curve;

import org.incnewton.Status;
import org.incnewton.internal.vector.Vectors;

/**
 * Where a method stopped, and why.
 *
 * @param isolated whether it converged to a point at which every parameter is determined
 */
record Ending(Status status, String message, double[] point, double objective, boolean isolated) {
  /** Objectives closer than this, relatively, count as the same. */
  private static final double TIE = 1e-9;

  static Ending at(Linearization model, Status status, String message) {
    boolean isolated = status == Status.CONVERGED && model.dependent.isEmpty();
    return new Ending(status, message, model.point.clone(), model.objective(), isolated);
  }

  Ending with(Status newStatus, String newMessage) {
    return new Ending(newStatus, newMessage, point, objective, false);
  }

  Ending adding(String advice) {
    return new Ending(status, message + "; " + advice, point, objective, isolated);
  }

  Ending times(double[] units) {
    return new Ending(status, message, Vectors.times(point, units), objective, isolated);
  }

  boolean isBelow(Ending other) {
    return objective < other.objective * (1 - TIE);
  }

  /** Whether it is lower than another, or as low and an isolated minimum. */
  boolean beats(Ending other) {
    return objective < other.objective * (isolated ? 1 + TIE : 1 - TIE);
  }
}
