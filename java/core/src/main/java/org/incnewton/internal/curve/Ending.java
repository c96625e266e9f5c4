package org.incnewton.internal.curve;

import java.util.Locale;
import org.incnewton.Status;

/**
 * Where a method stopped, and why.
 *
 * @param isolated whether it converged to a point at which every parameter is determined
 */
record Ending(Status status, String message, double[] point, double objective, boolean isolated) {
  static Ending at(Linearization model, Status status, String message) {
    boolean isolated = status == Status.CONVERGED && model.dependent.isEmpty();
    return new Ending(status, message, model.point.clone(), model.objective(), isolated);
  }

  /** Convergence, unless the point is stationary because the curve ignores a parameter there. */
  static Ending stationary(String message, Linearization model, CurveTask task) {
    for (int j = 0; j < model.point.length; j++) {
      if (model.norms[j] == 0 && model.objective() > 0) {
        String plateau = "no residual responds to %s at %.6g; try another start";
        return at(
            model,
            Status.NOT_CONVERGED,
            String.format(Locale.ROOT, plateau, task.names().get(j), model.point[j]));
      }
    }
    return at(model, Status.CONVERGED, message);
  }
}
