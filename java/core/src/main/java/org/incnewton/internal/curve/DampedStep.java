package org.incnewton.internal.curve;

import static org.incnewton.internal.curve.Points.times;
import static org.incnewton.internal.vector.Vectors.dot;

import java.util.Arrays;

/**
 * The minimum of a model within ‖Dp‖ ≤ radius: p = −(UᵀU + λD²)⁻¹ g.
 *
 * @param damping λ
 * @param length ‖Dp‖
 * @param promise the fall in the objective that the model predicts
 */
record DampedStep(double[] step, double damping, double length, double promise) {
  private static final int MOST_TRIES = 12;

  /** How closely a damped step has to meet the radius. */
  private static final double SLACK = 0.1;

  /**
   * Finds λ by Newton's method on 1 / ‖Dp‖, which is nearly linear in it, within a bracket.
   *
   * @param model whose factor may be left damped
   * @param guess the last step's λ
   */
  static DampedStep within(double radius, double[] scales, Linearization model, double guess) {
    DampedStep found = of(model, model.newtonStep(), 0, scales);
    if (found.length <= (1 + SLACK) * radius) {
      return found;
    }
    double[] squares = times(scales, scales);
    double low = 0;
    double high =
        Points.length(Arrays.stream(scales).map(d -> 1 / d).toArray(), model.gradient) / radius;
    double next = guess;
    for (int tries = 0; tries < MOST_TRIES; tries++) {
      double damping =
          next > low && next < high
              ? next
              : Math.max(1e-3 * high, Math.sqrt(low) * Math.sqrt(high));
      model.factor.restore();
      model.factor.updateFactorDiagonal(Arrays.stream(squares).map(d -> damping * d).toArray());
      found = of(model, model.descent(), damping, scales);
      if (Math.abs(found.length - radius) <= SLACK * radius) {
        break;
      }
      if (found.length < radius) {
        high = damping;
      } else {
        low = damping;
      }
      double[] pull = times(squares, found.step);
      double[] response = pull.clone();
      model.factor.solve(response);
      next =
          damping + (found.length / radius - 1) * found.length * found.length / dot(pull, response);
    }
    return found;
  }

  private static DampedStep of(
      Linearization model, double[] step, double damping, double[] scales) {
    double length = Points.length(scales, step);
    double promise = (damping * length * length - dot(model.gradient, step)) / 2;
    return new DampedStep(step, damping, length, promise);
  }
}
