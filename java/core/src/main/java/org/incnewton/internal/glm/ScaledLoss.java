package org.incnewton.internal.glm;

import java.util.Arrays;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Objective;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.Scaling;

/**
 * The rows' loss in the coordinates that curvature is held in. They differ from the user's by a
 * power of two in each column and a shift of the intercept, so a zero is a zero in both.
 *
 * <p>Unlike {@link Coordinates} it leaves the classes uncentred: an L1 penalty is least where their
 * median is 0, not their mean.
 */
public final class ScaledLoss implements Objective {
  /** A ridge beyond this holds a tiny column at 0 as well as a larger one would. */
  public static final double LARGEST_RIDGE = 0x1p100;

  private final GlmObjective objective;
  private final double[] centers;
  private final double[] scales;
  private final int width;
  private double[] user = {};

  public ScaledLoss(GlmObjective objective) {
    this.objective = objective;
    Scaling scaling = objective.scaling();
    centers = scaling.centers();
    scales = scaling.scales();
    width = objective.layout().width();
  }

  /** The user's penalties in these coordinates. */
  public CoordinatePenalty penalty(Penalty user) {
    CoordinatePenalty penalty = CoordinatePenalty.blank(dimension());
    for (int first = 0; first < dimension(); first += width) {
      for (int j = -1; j < scales.length; j++) {
        if (!objective.coordinates().isFixed(1 + j)) {
          set(penalty, first + 1 + j, user, j, j < 0 ? 1 : scales[j]);
        }
      }
    }
    return penalty;
  }

  /** Gives one coordinate the penalty of a column, or of the intercept where that is −1. */
  public static void set(
      CoordinatePenalty penalty, int at, Penalty user, int column, double scale) {
    penalty.lower()[at] = column < 0 ? Double.NEGATIVE_INFINITY : user.lower(column) / scale;
    penalty.upper()[at] = column < 0 ? Double.POSITIVE_INFINITY : user.upper(column) / scale;
    if (column >= 0) {
      penalty.l1()[at] = user.l1(column) * scale;
      penalty.l2()[at] = Math.min(user.l2(column) * scale * scale, LARGEST_RIDGE);
    }
  }

  /** Overwrites {@code point} with the user's coefficients. */
  public void toUser(double[] scaled, double[] point) {
    for (int first = 0; first < point.length; first += width) {
      double shift = 0;
      for (int j = 0; j < scales.length; j++) {
        point[first + 1 + j] = scaled[first + 1 + j] * scales[j];
        shift += centers[j] * point[first + 1 + j];
      }
      point[first] = scaled[first] - shift;
    }
  }

  /** The same for a point that is 0 outside these coordinates, which are in rising order. */
  public void toUser(double[] scaled, int[] coordinates, double[] point) {
    Arrays.fill(point, 0);
    for (int at : coordinates) {
      int j = at % width - 1;
      if (j >= 0) {
        point[at] = scaled[at] * scales[j];
        point[at - j - 1] += centers[j] * point[at];
      }
    }
    for (int first = 0; first < point.length; first += width) {
      point[first] = scaled[first] - point[first];
    }
  }

  public double[] toScaled(double[] point) {
    double[] scaled = new double[point.length];
    for (int first = 0; first < point.length; first += width) {
      double intercept = point[first];
      for (int j = 0; j < scales.length; j++) {
        scaled[first + 1 + j] = point[first + 1 + j] / scales[j];
        intercept += centers[j] * point[first + 1 + j];
      }
      scaled[first] = objective.hasIntercept() ? intercept : 0;
    }
    return scaled;
  }

  @Override
  public int dimension() {
    return objective.dimension();
  }

  @Override
  public int components() {
    return objective.components();
  }

  @Override
  public Evaluation evaluate(RowRange rows, double[] point, double[] gradient) {
    user = user.length == 0 ? new double[point.length] : user;
    toUser(point, user);
    Evaluation sums = objective.evaluate(rows, user, gradient);
    scaleGradient(gradient);
    return sums;
  }

  /** Brings a gradient from the user's coordinates into these. */
  public void scaleGradient(double[] gradient) {
    for (int first = 0; first < gradient.length; first += width) {
      for (int j = 0; j < scales.length; j++) {
        int at = first + 1 + j;
        gradient[at] = (gradient[at] - centers[j] * gradient[first]) * scales[j];
      }
    }
  }

  @Override
  public double addPenalty(double[] point, double[] gradient) {
    return 0;
  }
}
