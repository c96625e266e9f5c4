package org.incnewton.internal.lasso;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.hessian.ExactHessian;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.penalty.SmoothedPenalty;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.LineSearch;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.vector.Vectors;

/**
 * An interior-point method for a convex loss under an L1 penalty or bounds. Newton steps follow the
 * optimum under a {@link SmoothedPenalty} as its weight μ falls. Their number hardly depends on the
 * problem's conditioning, but each needs the exact Hessian of all the columns.
 */
final class CentralPath {
  /** About the steps that it takes. */
  static final int USUAL_STEPS = 150;

  private static final int MOST_STEPS = 1000;

  /** What each stage multiplies μ by. */
  private static final double REDUCTION = 0.1;

  /** A point is near the path once its decrement is this share of the barriers' gap, or is μ. */
  private static final double NEAR = 0.01;

  /** This share of μ counts as nothing, in a step's gain or in the last point's decrement. */
  private static final double SLIGHT = 1e-4;

  /** After so many steps without a gain, rounding is what keeps a stage from the path. */
  private static final int MOST_IDLE_STEPS = 10;

  /** The path ends at this gap, as a share of the objective. */
  private static final double FINEST = 1e-11;

  /** It also ends where μ is this multiple of what rounding the point can change. */
  private static final double RESOLVED = 100;

  /** The share of the way to a bound that a step may go. */
  private static final double TO_BOUNDARY = 0.99;

  /** The penalty's radius, as a multiple of the optimum's scale. */
  private static final double RADIUS = 10;

  /** The start's distance from a bound, likewise. */
  private static final double INSET = 1e-3;

  private static final int LANDING_STEPS = 3;

  /** In scaled coordinates. Its value is the whole objective, and its gradient is the loss's. */
  final Iterate here;

  private final Monitor monitor;
  private final ScaledLoss loss;
  private final CoordinatePenalty exact;
  private final SmoothedPenalty smoothed;
  private final ExactHessian hessian;
  private final int barriers;
  private final boolean[] held;
  private final Iterate trial;
  private final double[] move;
  private double mu;
  private boolean landed;

  /**
   * The path starts at the null model, since a start near the kinks would only slow it.
   *
   * @param scale about the largest coordinate of the optimum
   */
  CentralPath(GlmObjective objective, CoordinatePenalty exact, ExactHessian hessian, double scale) {
    this.exact = exact;
    this.hessian = hessian;
    monitor = objective.monitor();
    loss = new ScaledLoss(objective);
    smoothed = new SmoothedPenalty(exact, RADIUS * scale);
    barriers = Math.max(1, smoothed.barriers());
    held = new boolean[objective.dimension()];
    for (int j = 0; j < held.length; j++) {
      held[j] = smoothed.isFixed(j);
    }
    here = new Iterate(loss.toScaled(objective.task().nullStart()));
    smoothed.moveInside(here.point, INSET * scale);
    trial = new Iterate(new double[held.length]);
    move = new double[held.length];
  }

  /** About how far the point is above the optimum, once the path has been followed to its end. */
  double gap() {
    return barriers * mu;
  }

  /** Whether the end meets its zeros and bounds exactly. */
  boolean hasLanded() {
    return landed;
  }

  /** A ridge that is too weak to matter by then, and keeps a Hessian definite. */
  double leastRidge() {
    return smoothed.addedRidge(mu);
  }

  /**
   * Returns whether it reached the end.
   *
   * @param least an objective that is well below the start's, and need not be attained
   * @param mustStop says from the objective whether to give up
   */
  boolean follow(double least, DoublePredicate mustStop) {
    evaluate(here);
    mu = (here.value - least) / barriers;
    if (!(mu > 0 && Double.isFinite(mu + smoothedValue(here)))) {
      return false;
    }
    double negligible = Math.ulp(1.0) * Math.ulp(1.0) * Math.min(1, gap());
    int idleSteps = 0;
    for (int step = 0; step < MOST_STEPS && !mustStop.test(here.value); step++) {
      factor();
      double floor = Math.max(negligible, barriers * RESOLVED * hessian.roundingFloor(here.point));
      double threshold = Math.max(FINEST * Math.abs(here.value), floor);
      monitor.reportGap(here.value, gap(), threshold);
      boolean last = gap() <= threshold;
      double near = last ? SLIGHT : Math.max(1, NEAR * barriers);
      double decrement = aimAt(mu);
      boolean centred = decrement <= near * mu || idleSteps > MOST_IDLE_STEPS;
      if (!Double.isFinite(decrement)) {
        return false;
      } else if (centred && last) {
        land();
        return true;
      } else if (centred) {
        aimAt(REDUCTION * mu);
        idleSteps = 0;
      }
      estimate(centred ? REDUCTION * mu : mu);
      idleSteps += advance() < SLIGHT * mu ? 1 : 0;
    }
    return false;
  }

  private void evaluate(Iterate iterate) {
    iterate.evaluate(loss).value += exact.value(iterate.point);
  }

  private double smoothedValue(Iterate at) {
    return at.sums.loss() + smoothed.value(at.point, mu);
  }

  /** The smoothed objective's slope along the move. */
  private double slopeAt(Iterate at) {
    double sum = 0;
    for (int j = 0; j < move.length; j++) {
      sum += held[j] ? 0 : move[j] * (at.gradient[j] + smoothed.slope(j, at.point[j], mu));
    }
    return sum;
  }

  private void factor() {
    double[] shift = new double[held.length];
    Arrays.setAll(
        shift, j -> held[j] ? Double.POSITIVE_INFINITY : smoothed.curvature(j, here.point[j], mu));
    hessian.factor(shift);
  }

  /** Sets the move to Newton's step along the path's tangent, and returns its decrement. */
  private double aimAt(double nextMu) {
    for (int j = 0; j < move.length; j++) {
      double x = here.point[j];
      double change = (nextMu / mu - 1) * smoothed.slopeByLogMu(j, x, mu);
      move[j] = held[j] ? 0 : -(here.gradient[j] + smoothed.slope(j, x, mu) + change);
    }
    hessian.solve(move);
    Arrays.setAll(move, j -> held[j] ? 0 : move[j]);
    return -slopeAt(here);
  }

  private void estimate(double nextMu) {
    for (int j = 0; j < move.length; j++) {
      if (!held[j]) {
        smoothed.estimate(j, here.point[j], move[j], mu, nextMu);
      }
    }
    mu = nextMu;
  }

  /** Searches along the move, and returns the gain. A tangent need not point downhill. */
  private double advance() {
    monitor.countIteration();
    Vectors.scale(move, Math.min(1, TO_BOUNDARY * smoothed.room(here.point, move)));
    Line line = new Line();
    if (!(line.decrement > 0) || LineSearch.search(line, line.value, Math.abs(line.value)) == 0) {
      // The rows must hold the curvature of this point, and not of a trial.
      evaluate(here);
      return 0;
    }
    here.copyFrom(trial);
    return line.value - smoothedValue(here);
  }

  /** The smoothed objective along the move. */
  private final class Line implements LineSearch.SearchPath {
    private final double value = smoothedValue(here);
    private final double decrement = -slopeAt(here);
    private final double room = smoothed.room(here.point, move);
    private double lastLength;

    @Override
    public LineSearch.Trial tryLength(double length) {
      lastLength = length;
      Vectors.combine(here.point, length, move, trial.point);
      evaluate(trial);
      return new LineSearch.Trial(smoothedValue(trial), slopeAt(trial), decrement);
    }

    /**
     * A step must go on until its slope flattens. Otherwise it stops short of a hinge's kink, whose
     * curvature the next step then lacks, and it creeps along the linear part of Huber's loss.
     */
    @Override
    public boolean mayExtend() {
      return lastLength < Math.max(1, room / 2);
    }

    @Override
    public double shareToKeep(LineSearch.Trial failed, int failures) {
      return LineSearch.shareByValues(failed, lastLength, value, failures);
    }
  }

  /** Goes along the tangent to μ = 0. Further steps make up for what landed on a kink. */
  private void land() {
    double[] centre = here.point.clone();
    double most = here.value + gap();
    for (int step = 0; step < LANDING_STEPS; step++) {
      if (step > 0) {
        factor();
      }
      aimAt(0);
      Arrays.setAll(trial.point, j -> smoothed.land(j, here.point[j], move[j]));
      evaluate(trial);
      if (!trial.isFinite() || (step > 0 && trial.value >= here.value)) {
        break;
      }
      here.copyFrom(trial);
      for (int j = 0; j < held.length; j++) {
        held[j] |= exact.isKink(j, here.point[j]);
      }
    }
    // Where optima are not unique, the tangent can be mostly rounding.
    landed = !Arrays.equals(centre, here.point) && here.value <= most;
    if (!landed) {
      Vectors.copy(centre, here.point);
    }
    evaluate(here);
  }
}
