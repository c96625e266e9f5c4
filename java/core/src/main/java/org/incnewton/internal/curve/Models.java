package org.incnewton.internal.curve;

import org.incnewton.internal.data.Box;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.Precision;

/** The model at the current point and the one at a trial point, which trade places. */
final class Models {
  private Linearization current;
  private Linearization trial;

  Models(Backend backend, CurveWorkspace workspace, Box box, boolean rough, Monitor monitor) {
    int parameters = box.lower().length;
    current =
        new Linearization(
            workspace, backend.curvature(parameters, Precision.FLOAT64), box, rough, monitor);
    trial =
        new Linearization(
            workspace, backend.curvature(parameters, Precision.FLOAT64), box, rough, monitor);
  }

  Linearization current() {
    return current;
  }

  Linearization trial() {
    return trial;
  }

  void accept() {
    Linearization left = current;
    current = trial;
    trial = left;
  }
}
