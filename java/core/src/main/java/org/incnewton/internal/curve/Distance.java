package org.incnewton.internal.curve;

import static org.incnewton.internal.vector.Vectors.dot;

import java.util.Locale;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/**
 * How far a model's point is from its minimum, in ways that do not depend on units.
 *
 * @param misfit the objective, less what wild points add to a robust one wherever the curve lies
 * @param decrement ‖Up‖ for the Newton step p
 * @param scatter the typical residual, which is the ‖Up‖ of a step of one standard error
 * @param rounding how much the residuals, all together, are moved by rounding alone
 */
record Distance(
    double objective, double misfit, double decrement, double scatter, double rounding) {
  /** Changes below this share of a sum are not trusted to show in its values. */
  private static final double FLAT = 1e-10;

  static Distance of(Linearization model, RowRange rows, CurveTask task) {
    double decrement = Math.sqrt(Math.abs(dot(model.gradient, model.newtonStep())));
    // Rounding of the labels is as likely up as down, so little of it lies along the Jacobian.
    double labels = task.labelNorm() * Math.sqrt((double) model.point.length / rows.total());
    double inliers = Math.max(1, model.sums.curvature() / task.meanWeight()) / rows.count();
    double misfit = Math.min(model.objective(), model.sums.squaredSlopes() / inliers / 2);
    return new Distance(
        model.objective(),
        misfit,
        decrement,
        Math.sqrt(2 * misfit / rows.count()),
        Math.ulp(0.5) * (Vectors.length(model.norms, model.point) + labels));
  }

  /** How far the objective is above the model's minimum. */
  double gap() {
    return decrement * decrement / 2;
  }

  /** The change in the objective that its values cannot be trusted to show. */
  double noise() {
    return noiseIn(objective);
  }

  /** Whether what is left to gain is next to nothing. */
  boolean isFlat() {
    return gap() <= noiseIn(misfit);
  }

  private double noiseIn(double sum) {
    return Math.max(FLAT * sum, 16 * Math.sqrt(2 * misfit) * rounding);
  }

  boolean isWithin(double tolerance) {
    return decrement <= limit(tolerance);
  }

  /** The decrement at which to stop. */
  double limit(double tolerance) {
    return Math.max(tolerance * scatter, rounding);
  }

  String describe(double tolerance) {
    return decrement <= rounding
        ? "the next step is below rounding"
        : String.format(
            Locale.ROOT,
            "the next step is %.1e standard errors (tolerance %.1e)",
            decrement / scatter,
            tolerance);
  }
}
