package org.incnewton.internal.solve;

import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.vector.Vectors;

/**
 * Minimises the same model as an {@link ActiveSetSearch}, where M is a {@link LowRankModel}, by
 * semismooth Newton steps on its dual. Thousands of coordinates can enter or leave in one of them.
 *
 * <p>The dual's unknown is v, the change in the rows' slopes. Given v, each coordinate of z is a
 * proximal step on its own. The dual is convex and quadratic in pieces, and least where v is W Z (z
 * − x).
 */
final class DualSearch {
  private static final int MOST_ROUNDS = 100;

  /** The model's duality gap at which to end, as a share of its gain. */
  private static final double SLIGHT = 0.01;

  /** A line search ends where this share of the first slope is left. */
  private static final double LEVEL = 0.01;

  private static final int MOST_LENGTHS = 60;

  private final LowRankModel model;
  private final double[] weights;
  private final double[] shifts;
  private final double[] x;
  private final double[] gradient;
  private final CoordinatePenalty penalty;
  private final boolean[] free;
  private final double[] move;

  /** v, and Zᵀv. */
  private final double[] dual;

  private final double[] dualSlopes;

  /** How far the model falls from x to z. */
  double gain;

  DualSearch(LowRankModel model, double[] x, double[] gradient, CoordinatePenalty penalty) {
    this.model = model;
    this.x = x;
    this.gradient = gradient;
    this.penalty = penalty;
    weights = model.weights();
    shifts = model.shifts();
    free = new boolean[x.length];
    move = new double[x.length];
    // It starts from the minimum on x's own face, which near the optimum is the answer.
    for (int j = 0; j < x.length; j++) {
      free[j] = !penalty.isKink(j, x[j]);
      move[j] = free[j] ? -(gradient[j] + penalty.slopeAbove(j, x[j])) / shifts[j] : 0;
    }
    dual = model.multiplyRows(move);
    model.solveRows(free, dual);
    dualSlopes = model.sumRows(dual);
  }

  /**
   * Overwrites {@code target} with z, and returns false if it gave up.
   *
   * @param enough a gain far below this need not be exact
   */
  boolean solve(double[] target, double enough) {
    double gap = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      double[] residual = model.multiplyRows(setTarget(target));
      gain = -penalty.change(gradient, x, target);
      for (int j = 0; j < x.length; j++) {
        gain -= shifts[j] * move[j] * move[j] / 2;
      }
      gap = 0;
      for (int i = 0; i < residual.length; i++) {
        gain -= weights[i] * residual[i] * residual[i] / 2;
        residual[i] -= dual[i] / weights[i];
        gap += weights[i] * residual[i] * residual[i] / 2;
      }
      if (gap <= SLIGHT * gain) {
        return true;
      } else if ((round > 0 && gain + gap <= SLIGHT * SLIGHT * enough) || !advance(residual)) {
        break;
      }
    }
    boolean known = gain > enough || gain + gap <= SLIGHT * enough;
    if (!(gain > 0)) {
      Vectors.copy(x, target);
      gain = 0;
    }
    return known;
  }

  /** Returns z − x. */
  private double[] setTarget(double[] target) {
    for (int j = 0; j < x.length; j++) {
      target[j] = coordinate(j, dualSlopes[j]);
      free[j] = !penalty.isKink(j, target[j]);
      move[j] = target[j] - x[j];
    }
    return move;
  }

  private double coordinate(int j, double dualSlope) {
    double reach = 1 / shifts[j];
    return penalty.proximal(j, x[j] - reach * (gradient[j] + dualSlope), reach);
  }

  /** Takes a Newton step, and says whether rounding has left one that could gain. */
  private boolean advance(double[] residual) {
    double[] step = residual.clone();
    model.solveRows(free, step);
    double[] stepSlopes = model.sumRows(step);
    double decrement = Vectors.dot(step, residual);
    double length = decrement > 0 ? lengthOf(step, stepSlopes, decrement) : 0;
    Vectors.combine(dual, length, step, dual);
    Vectors.combine(dualSlopes, length, stepSlopes, dualSlopes);
    return length > 0;
  }

  /** Where the dual is level, by false position and halving in turn. It reads no row. */
  private double lengthOf(double[] step, double[] stepSlopes, double decrement) {
    double curvature = 0;
    for (int i = 0; i < step.length; i++) {
      curvature += step[i] * step[i] / weights[i];
    }
    double low = 0;
    double high = 1;
    double lowSlope = -decrement;
    double highSlope = 0;
    double length = 1;
    for (int tried = 0; tried < MOST_LENGTHS; tried++) {
      double slope = length * curvature - decrement;
      for (int j = 0; j < x.length; j++) {
        double to = coordinate(j, dualSlopes[j] + length * stepSlopes[j]);
        slope -= stepSlopes[j] * (to - x[j] - move[j]);
      }
      if (Math.abs(slope) <= LEVEL * decrement || (slope < 0 && length == 1)) {
        return length;
      } else if (slope < 0) {
        low = length;
        lowSlope = slope;
      } else {
        high = length;
        highSlope = slope;
      }
      length = low + (high - low) * (tried % 2 == 0 ? lowSlope / (lowSlope - highSlope) : 0.5);
    }
    return low;
  }
}
