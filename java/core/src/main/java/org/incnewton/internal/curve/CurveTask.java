package org.incnewton.internal.curve;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.incnewton.internal.spi.CurveProblem;

/**
 * A problem with all that its user said of it.
 *
 * @param names of the parameters
 * @param robust whether the loss is other than the square
 * @param labelNorm √Σ w y², which sets the rounding error of the residuals; 0 where it is unknown
 * @param userRow takes a row of the problem, which has no weights of 0, to the user's
 */
public record CurveTask(
    CurveProblem problem,
    List<String> names,
    double[] start,
    boolean robust,
    double meanWeight,
    double labelNorm,
    IntUnaryOperator userRow) {

  /** The size that each parameter is expected to have. A start of 0 says nothing of it. */
  static double[] typical(double[] start) {
    return Arrays.stream(start).map(x -> Math.abs(x) < 1e-150 ? 1 : Math.abs(x)).toArray();
  }
}
