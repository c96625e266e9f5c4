package org.incnewton.internal.curve;

import java.util.Arrays;
import org.incnewton.LeastSquares;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.spi.CurveProblem.Hosted;

/** A user's residual function as a back end calls it. */
public final class UserResiduals {
  /** ∛ε balances the truncation of a central difference against its rounding. */
  private static final double STEP = 6e-6;

  /** Near zero, a parameter is stepped as if it had this share of its size at the start. */
  private static final double LEAST_SIZE = 0.01;

  /** What a user's function threw, with its row. */
  static final class Thrown extends IllegalStateException {
    private static final long serialVersionUID = 1;

    Thrown(int row, RuntimeException cause) {
      super("the residual of row " + row + " threw " + cause, cause);
    }
  }

  /** A residual whose derivatives are good to about ten digits only. */
  public interface Differenced extends LeastSquares.DifferentiableResidual {}

  private UserResiduals() {}

  /** Clears the gradient before each call, and names the row when the function throws. */
  static Hosted guarded(LeastSquares.DifferentiableResidual function) {
    return (row, parameters, gradient) -> {
      Arrays.fill(gradient, 0);
      try {
        return function.at(row, parameters, gradient);
      } catch (RuntimeException thrown) {
        throw new Thrown(row, thrown);
      }
    };
  }

  /** Derivatives by central differences, or one-sided ones at a bound or the edge of the domain. */
  public static Differenced differenced(LeastSquares.Residual function, double[] start, Box box) {
    double[] typical = CurveTask.typical(start);
    return (row, x, gradient) -> {
      double value = function.at(row, x);
      for (int j = 0; j < x.length; j++) {
        if (box.isFixed(j)) {
          continue;
        }
        double center = x[j];
        double step = STEP * Math.max(Math.abs(center), LEAST_SIZE * Math.min(1, typical[j]));
        x[j] = box.clamp(j, center + step);
        double above = function.at(row, x);
        double high = Double.isFinite(above) ? x[j] : center;
        x[j] = box.clamp(j, center - step);
        double below = function.at(row, x);
        double low = Double.isFinite(below) ? x[j] : center;
        x[j] = center;
        gradient[j] =
            ((high > center ? above : value) - (low < center ? below : value)) / (high - low);
      }
      return value;
    };
  }
}
