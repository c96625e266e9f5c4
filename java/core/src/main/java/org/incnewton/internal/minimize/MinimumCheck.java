package org.incnewton.internal.minimize;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.vector.Vectors;

/**
 * Tells what kind of point has a gradient of nearly 0: a strict minimum, one of a flat valley, or a
 * saddle.
 *
 * <p>It solves the exact Newton equations for a random right side. That fails if the Hessian is
 * indefinite, and if it is singular the solution is nearly all in its null space.
 */
final class MinimumCheck {
  /** A scaled eigenvalue within this multiple of the damping counts as 0. */
  private static final double FLAT = 10;

  /** An unknown takes part in a flat direction if it makes up this share of it. */
  private static final double PART = 1e-6;

  /** Where more damping than this is needed, the curvature is negative beyond rounding. */
  private static final double ROUNDING_DAMPING = 2e-6;

  /** A move off a kink: short enough that its slope outweighs any curvature. */
  private static final double NUDGE = 1e-4;

  private static final int MOST_TURNS = 50;
  private static final int[] NONE = {};

  private final SumFunction function;
  private final SumTask task;
  private final NewtonSystem system;
  private final Random random = new Random(1);
  private int[] undetermined = NONE;
  private String finding = "";
  private boolean needsMoreDigits;
  private @Nullable double[] valley;

  MinimumCheck(SumFunction function, NewtonSystem system) {
    this.function = function;
    this.system = system;
    task = function.task;
  }

  /** Holds the fixed unknowns, and those that a step of their own would push out of bounds. */
  void holdAtBounds(Point point) {
    system.held.clear();
    for (int j = 0; j < point.x.length; j++) {
      double target = point.x[j] - point.gradient[j] / system.scale[j];
      if (task.isFixed(j) || target < task.lower()[j] || target > task.upper()[j]) {
        system.held.set(j);
      }
    }
  }

  /** xᵀD x, where D is the size of the Hessian's diagonal. */
  double squaredSize(Point point) {
    return weighted(point.x, point.x);
  }

  private double weighted(double[] a, double[] b) {
    double sum = 0;
    for (int j = 0; j < a.length; j++) {
      sum += system.scale[j] * a[j] * b[j];
    }
    return sum;
  }

  /** Examines a point, and returns one that is lower by more than the threshold if it finds one. */
  @Nullable
  Point findLower(Point here, double threshold) {
    Point lower = examineCurvature(here, threshold);
    return lower != null ? lower : leaveKink(here, threshold);
  }

  /**
   * The derivatives of −|x| are taken as 0 at 0, and hide that it falls both ways. So this tries a
   * short move of any unknowns that are still at 0 with no slope at all.
   */
  private @Nullable Point leaveKink(Point here, double threshold) {
    double[] direction = new double[here.x.length];
    for (int j = 0; j < direction.length; j++) {
      if (here.x[j] == 0 && here.gradient[j] == 0 && !task.isFixed(j)) {
        direction[j] = random.nextGaussian() * here.reach(j);
      }
    }
    return Vectors.largest(direction) > 0 ? lowerAlong(here, NUDGE, direction, threshold) : null;
  }

  /** The point at this multiple of a direction, if it is lower by more than the threshold. */
  @Nullable
  Point lowerAlong(Point here, double length, double[] direction, double threshold) {
    Point trial = new Point(direction.length);
    function.evaluateAlong(here, length, direction, function.firstOrder(), trial);
    return trial.isFinite() && trial.value < here.value - Math.max(threshold, here.noise())
        ? trial
        : null;
  }

  private @Nullable Point examineCurvature(Point here, double threshold) {
    undetermined = NONE;
    needsMoreDigits = false;
    valley = null;
    function.returnTo(here, Order.EXACT);
    if (task.l2() > 0 && function.workspace.isSemidefinite()) {
      finding = "the Hessian is positive definite, so this is a strict local minimum";
      return null;
    }
    system.moveTo(here, Order.EXACT, true);
    holdAtBounds(here);
    system.setDamping(NewtonSystem.LEAST_DAMPING);
    double[] right = new double[here.x.length];
    Arrays.setAll(right, j -> random.nextGaussian() * Math.sqrt(system.scale[j]));
    double[] solution = new double[right.length];
    if (!solve(right, solution)) {
      double[] direction = system.negativeCurvature();
      Point lower =
          direction == null ? null : probe(here, mostNegative(direction), threshold, true);
      if (lower != null) {
        return lower;
      }
      do {
        system.setDamping(NewtonSystem.increased(system.damping()));
      } while (system.damping() < ROUNDING_DAMPING && !solve(right, solution));
    }
    return examineFlat(here, right, solution, threshold);
  }

  /**
   * Turns a direction of negative curvature toward the most negative one, by steepest descent on
   * the Rayleigh quotient. Any would lower the objective, but on a product such as a[i]*b[j] a
   * random one leads to a poor minimum.
   */
  private double[] mostNegative(double[] direction) {
    double[] image = new double[direction.length];
    double[] turn = new double[direction.length];
    double[] turnImage = new double[direction.length];
    Vectors.scale(direction, 1 / Math.sqrt(weighted(direction, direction)));
    system.multiply(direction, image);
    for (int round = 0; round < MOST_TURNS; round++) {
      double curvature = Vectors.dot(direction, image);
      Arrays.setAll(turn, j -> image[j] / system.scale[j] - curvature * direction[j]);
      double residual = Math.sqrt(weighted(turn, turn));
      if (!(residual > Math.abs(curvature) / 100) || function.monitor.cancelled()) {
        break;
      }
      Vectors.scale(turn, 1 / residual);
      system.multiply(turn, turnImage);
      double angle = Math.atan2(-2 * residual, Vectors.dot(turn, turnImage) - curvature) / 2;
      Vectors.scale(direction, Math.cos(angle));
      Vectors.combine(direction, Math.sin(angle), turn, direction);
      Vectors.scale(image, Math.cos(angle));
      Vectors.combine(image, Math.sin(angle), turnImage, image);
    }
    return direction;
  }

  /** Accurate enough to show a single eigenvector's part of a random vector, 99 times in 100. */
  private boolean solve(double[] right, double[] solution) {
    return system.solve(right, decrement -> 1e-4 / right.length, solution);
  }

  private @Nullable Point examineFlat(
      Point here, double[] right, double[] solution, double threshold) {
    // Along a curved valley, the curvature is only as near 0 as the gradient is.
    double doubt = Math.min(ROUNDING_DAMPING, 100 * relativeSlope(here));
    double level = Math.max(FLAT * system.damping(), doubt);
    if (system.damping() > ROUNDING_DAMPING || !system.wasComplete()) {
      needsMoreDigits = system.damping() > ROUNDING_DAMPING;
      if (needsMoreDigits) {
        // Curvature that is mere rounding gives no direction to trust, so any will do.
        valley =
            IntStream.range(0, right.length)
                .mapToDouble(j -> random.nextDouble(-1, 1) * here.reach(j))
                .toArray();
      }
      finding = "no lower point was found nearby, but the Hessian was not shown to be semidefinite";
      return null;
    }
    String where = system.held.isEmpty() ? "" : " in the unknowns that are free to move";
    finding =
        system.wasDirect()
            ? "the Hessian is positive definite" + where + ", so this is a strict local minimum"
            : "conjugate gradients from a random vector met only positive curvature, so this is a"
                + " strict local minimum";
    if (!(leastEigenvalue(right, solution) <= 1000 * level)) {
      return null;
    }
    for (int round = 0; round < 2; round++) {
      double size = Math.sqrt(weighted(solution, solution));
      Arrays.setAll(right, j -> system.scale[j] * solution[j] / size);
      if (!solve(right, solution)) {
        break;
      }
    }
    if (!(leastEigenvalue(right, solution) <= level)) {
      return null;
    }
    needsMoreDigits = level > FLAT * NewtonSystem.LEAST_DAMPING;
    finding = "the Hessian is semidefinite, and no lower point lies along its flat directions";
    double least = PART * PART * weighted(solution, solution) / solution.length;
    undetermined =
        IntStream.range(0, solution.length)
            .filter(j -> system.scale[j] * solution[j] * solution[j] > least)
            .toArray();
    return probe(here, balanced(here, solution), threshold, false);
  }

  /**
   * An unknown with next to no curvature dwarfs the rest of a flat direction, so it is cut back.
   */
  private double[] balanced(Point here, double[] direction) {
    IntToDoubleFunction effect = j -> Math.sqrt(system.scale[j]) * here.reach(j);
    double least = PART * Arrays.stream(undetermined).mapToDouble(effect).max().orElse(0);
    double unit =
        Arrays.stream(undetermined)
            .filter(j -> effect.applyAsDouble(j) >= least)
            .mapToDouble(j -> Math.abs(direction[j]) / here.reach(j))
            .max()
            .orElse(1);
    Arrays.setAll(
        direction, j -> Math.max(-here.reach(j), Math.min(here.reach(j), direction[j] / unit)));
    return direction;
  }

  /** The Rayleigh quotient of a solution, which is at least the least scaled eigenvalue. */
  private double leastEigenvalue(double[] right, double[] solution) {
    return Vectors.dot(right, solution) / weighted(solution, solution);
  }

  private double relativeSlope(Point here) {
    double sum = 0;
    for (int j = 0; j < here.x.length; j++) {
      sum += system.held.get(j) ? 0 : here.gradient[j] * here.gradient[j] / system.scale[j];
    }
    return sum == 0 ? 0 : Math.sqrt(sum / squaredSize(here));
  }

  /** Tries both ways along a direction, ever nearer, until the objective no longer changes. */
  private @Nullable Point probe(Point here, double[] direction, double threshold, boolean curved) {
    double unit =
        IntStream.range(0, direction.length)
            .mapToDouble(j -> Math.abs(direction[j]) / here.reach(j))
            .max()
            .orElse(1);
    Point trial = new Point(direction.length);
    boolean everChanged = false;
    for (double length = 1; length > 1e-9 && length < 1e9; ) {
      // Rounding grows with the distance too.
      double least = Math.max(threshold, here.noise()) * Math.max(1, length);
      boolean changed = false;
      for (int sign = 1; sign >= -1; sign -= 2) {
        function.evaluateAlong(here, sign * length / unit, direction, function.firstOrder(), trial);
        if (trial.isFinite() && trial.value < here.value - least) {
          return trial;
        }
        changed |= !(trial.value <= here.value + least);
      }
      everChanged |= changed;
      if (!changed && (everChanged || !curved)) {
        break;
      }
      length *= changed ? 0.25 : 32;
    }
    if (everChanged && !curved) {
      valley = Arrays.stream(direction).map(entry -> entry / unit).toArray();
    }
    return null;
  }

  /**
   * A flat direction from the last point along which the objective rises again, so that its valley
   * bends; a random one where the curvature could not be told; or null. It moves no unknown by more
   * than its own size.
   */
  @Nullable
  double[] bentValley() {
    return valley;
  }

  /** Whether the last point's gradient was too large to tell a flat direction from a gentle one. */
  boolean needsMoreDigits() {
    return needsMoreDigits;
  }

  int[] undetermined() {
    return undetermined;
  }

  /** A method's outcome, with what was confirmed of its point. */
  Outcome converged(Outcome outcome) {
    if (undetermined.length > 0) {
      function.monitor.warn(
          "the data cannot fix "
              + task.list(undetermined)
              + ": other values fit as well as these; fix an unknown, or add a penalty");
    }
    return new Outcome(Status.CONVERGED, outcome.message() + "; " + finding, outcome.objective());
  }
}
