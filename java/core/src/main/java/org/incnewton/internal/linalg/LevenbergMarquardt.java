package org.incnewton.internal.linalg;

import static org.incnewton.internal.vector.Vectors.dot;
import static org.incnewton.internal.vector.Vectors.length;
import static org.incnewton.internal.vector.Vectors.times;

import java.util.Arrays;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.vector.Vectors;

/**
 * The steps of the Levenberg-Marquardt method in Moré's trust-region form. Each is the minimum of a
 * Gauss-Newton model within ‖Dp‖ ≤ radius, which is p = −(UᵀU + λD²)⁻¹ g for some damping λ. The
 * caller evaluates the step, and decides when to stop.
 */
public final class LevenbergMarquardt {
  private static final int MOST_TRIES = 12;

  /** How closely a damped step has to meet the radius. */
  private static final double SLACK = 0.1;

  /** The model F + g·p + ‖Up‖² / 2 at a point. Its solves hold still what a bound blocks. */
  public interface Model {
    double[] point();

    double[] gradient();

    /** The step to the model's minimum. It takes away any damping. */
    double[] newtonStep();

    /** Has solves add this diagonal to UᵀU, in place of any earlier one. */
    void damp(double[] diagonal);

    /** Replaces {@code vector} by (UᵀU + the damping)⁻¹ × it. */
    void solve(double[] vector);

    /** ‖Up‖². */
    double curvatureAlong(double[] step);
  }

  /**
   * A step to try.
   *
   * @param end the point that it leads to
   * @param length ‖Dp‖, before any bound cut it short
   * @param cutShort whether one did
   */
  public record Step(
      double[] change, double[] end, double length, double predictedReduction, boolean cutShort) {}

  private final Box box;
  private double radius;
  private double damping;

  public LevenbergMarquardt(Box box, double radius) {
    this.box = box;
    this.radius = radius;
  }

  /** The next step from the model's point. {@code scales} is the diagonal of D. */
  public Step propose(Model model, double[] scales) {
    double[] change = withinRadius(model, scales);
    double length = length(scales, change);
    double[] end = new double[change.length];
    Vectors.combine(model.point(), 1, change, end);
    if (Arrays.equals(box.clamp(end), end)) {
      double reduction = (damping * length * length - dot(model.gradient(), change)) / 2;
      return new Step(change, end, length, reduction, false);
    }
    // Projection can reach many bounds at once, but may go uphill. Stopping at the first cannot.
    Step projected = stepTo(box.clamp(end), model, length);
    Step truncated = stepTo(firstBound(model.point(), change), model, length);
    return projected.predictedReduction >= truncated.predictedReduction ? projected : truncated;
  }

  /** Resizes the region, and returns whether to take the step. A reduction of NaN refuses it. */
  public boolean accepts(Step step, double reduction) {
    double ratio = step.predictedReduction > 0 ? reduction / step.predictedReduction : Double.NaN;
    if (ratio > 0.75) {
      radius = Math.max(radius, 2 * step.length);
    } else if (!(ratio >= 0.25)) {
      radius = (ratio > 0 ? 0.5 : 0.25) * Math.min(radius, step.length);
    }
    return ratio > 1e-4;
  }

  /** Finds λ by Newton's method on 1 / ‖Dp‖, which is nearly linear in it, within a bracket. */
  private double[] withinRadius(Model model, double[] scales) {
    double[] change = model.newtonStep();
    if (length(scales, change) <= (1 + SLACK) * radius) {
      damping = 0;
      return change;
    }
    double[] squares = times(scales, scales);
    double[] inverses = new double[scales.length];
    Arrays.setAll(inverses, j -> 1 / scales[j]);
    double low = 0;
    double high = length(inverses, model.gradient()) / radius;
    double next = damping;
    for (int tries = 0; tries < MOST_TRIES; tries++) {
      damping =
          next > low && next < high
              ? next
              : Math.max(1e-3 * high, Math.sqrt(low) * Math.sqrt(high));
      double[] diagonal = squares.clone();
      Vectors.scale(diagonal, damping);
      model.damp(diagonal);
      change = model.gradient().clone();
      Vectors.scale(change, -1);
      model.solve(change);
      double length = length(scales, change);
      if (Math.abs(length - radius) <= SLACK * radius) {
        break;
      }
      if (length < radius) {
        high = damping;
      } else {
        low = damping;
      }
      double[] weighted = times(squares, change);
      double[] response = weighted.clone();
      model.solve(response);
      next = damping + (length / radius - 1) * length * length / dot(weighted, response);
    }
    return change;
  }

  private double[] firstBound(double[] point, double[] change) {
    double share = 1;
    int first = 0;
    for (int j = 0; j < point.length; j++) {
      double room = (change[j] < 0 ? box.lower()[j] : box.upper()[j]) - point[j];
      if (change[j] != 0 && room / change[j] <= share) {
        share = room / change[j];
        first = j;
      }
    }
    double[] end = new double[point.length];
    Vectors.combine(point, share, change, end);
    end[first] = point[first] + change[first];
    return box.clamp(end);
  }

  private static Step stepTo(double[] end, Model model, double length) {
    double[] change = new double[end.length];
    Vectors.combine(end, -1, model.point(), change);
    double reduction = -dot(model.gradient(), change) - model.curvatureAlong(change) / 2;
    return new Step(change, end, length, reduction, true);
  }
}
