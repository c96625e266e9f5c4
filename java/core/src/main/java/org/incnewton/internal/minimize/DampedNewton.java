package org.incnewton.internal.minimize;

import java.util.Locale;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.vector.Vectors;

/**
 * The default method: Newton steps with a line search, damped where the Hessian is indefinite or
 * its steps are too long. Bounds are met as in Bertsekas's projected Newton method. Squares take
 * Gauss-Newton steps until the minimum is near.
 */
final class DampedNewton {
  private static final int MOST_STEPS = 1000;
  private static final double EPSILON = Math.ulp(1.0);

  /** Steps go on to this share of the threshold while they converge, as each gains many digits. */
  private static final double POLISH = 1e-4;

  /** Below this relative gap, the Hessian changes little from step to step. */
  private static final double NEAR = 1e-3;

  /** The loosest accuracy of conjugate gradients, as a share of the squared residual. */
  private static final double LOOSEST = 1e-2;

  /** Steps that leave more than this share of the gap converge only linearly. */
  private static final double LINEAR = 0.1;

  /** How far to step along a valley that bends, and how many steps to take from there. */
  private static final double ASIDE = 0.125;

  private static final int STEPS_ASIDE = 12;

  private final SumFunction function;
  private final SumTask task;
  private final Monitor monitor;
  private final NewtonSystem system;
  private final PathSearch search;
  private final MinimumCheck check;
  private final Recession recession;
  private final double[] step;
  private final double[] downhill;

  /** An optimum of 0 has no relative gap; this small an absolute one ends the search for it. */
  private final double negligible;

  private Point here;
  private Order order;
  private double damping = NewtonSystem.LEAST_DAMPING;
  private double exactBelow = NEAR;
  private double polish = POLISH;

  /** Half the Newton decrement, which estimates F − F*, here and at the point before. */
  private double gap = Double.POSITIVE_INFINITY;

  private double lastGap = Double.POSITIVE_INFINITY;
  private double threshold;
  private int steps;

  DampedNewton(SumFunction function, NewtonSystem system, MinimumCheck check, Point start) {
    this.function = function;
    this.system = system;
    this.check = check;
    task = function.task;
    monitor = function.monitor;
    search = new PathSearch(function);
    recession = new Recession(function);
    step = new double[task.unknowns()];
    downhill = new double[step.length];
    here = start;
    order = start.order;
    negligible = EPSILON * EPSILON * Math.min(1, Math.abs(start.value));
  }

  Point point() {
    return here;
  }

  Outcome run() {
    Outcome outcome = null;
    while (outcome == null) {
      outcome = iterate();
    }
    return outcome;
  }

  /** One step, or the outcome. */
  private @Nullable Outcome iterate() {
    if (!planStep()) {
      return new Outcome(Status.FAILED, function.overflow(here), here.value);
    }
    monitor.reportGap(here.value, gap, threshold);
    if (monitor.cancelled()) {
      return Outcome.cancelled(here.value);
    }
    boolean within = gap <= threshold;
    int[] receding = within ? recession.approaching(here, step, gap) : new int[0];
    if (receding.length > 0) {
      return unbounded(receding, "approaches its least value only");
    }
    int asked = monitor.settings().cycles();
    boolean isLast = steps >= (asked > 0 ? asked : MOST_STEPS);
    if (isLast && !within) {
      return Outcome.limit(asked > 0, Outcome.count(steps, "step"), here.value, gap, threshold);
    }
    boolean polished = gap <= Math.max(polish * threshold, floor()) || gap > lastGap / 4;
    if (within && (polished || isLast)) {
      return confirm();
    }
    Point next = search.search(here, step, nextOrder(), within);
    if (next == null) {
      // Values cannot place a minimum better than the square root of their rounding.
      threshold = Math.max(threshold, Math.min(gap, 100 * EPSILON * squaredSize()));
      return gap <= threshold ? confirm() : stalled();
    }
    adaptDamping();
    lastGap = gap;
    return moveTo(next);
  }

  private @Nullable Outcome moveTo(Point next) {
    here = next;
    order = next.order;
    steps++;
    monitor.countIteration();
    return recession.isOutOfSight(here)
        ? unbounded(Recession.largest(here), "keeps falling")
        : null;
  }

  /** Sets the step, the gap and the threshold. False if no damping makes H definite. */
  private boolean planStep() {
    system.moveTo(here, order, lastGap <= NEAR * Math.abs(here.value));
    threshold = Math.max(monitor.settings().tolerance() * Math.abs(here.value), floor());
    check.holdAtBounds(here);
    boolean wasDamped = damping > NewtonSystem.LEAST_DAMPING;
    while (!solve()) {
      if (order != function.firstOrder()) {
        order = function.firstOrder();
        exactBelow = lastGap / Math.abs(here.value) / 100;
        return planStep();
      } else if (damping > NewtonSystem.MOST_DAMPING) {
        return false;
      }
      damping = NewtonSystem.increased(damping);
    }
    gap = -Vectors.dot(here.gradient, step) / 2;
    if (wasDamped && gap <= threshold) {
      // Damping shortens the step, and so hides some of the gap.
      damping = NewtonSystem.LEAST_DAMPING;
      return planStep();
    }
    if (gap > threshold && holdOutwardSteps()) {
      double[] first = step.clone();
      if (!solve()) {
        Vectors.copy(first, step);
      }
    }
    return Double.isFinite(gap);
  }

  /** The Newton step for the free unknowns. A held one goes to the bound that it is pushed at. */
  private boolean solve() {
    system.setDamping(damping);
    Vectors.copy(here.gradient, downhill);
    Vectors.scale(downhill, -1);
    if (!system.solve(downhill, this::accuracy, step)) {
      return false;
    }
    for (int j = system.held.nextSetBit(0); j >= 0; j = system.held.nextSetBit(j + 1)) {
      boolean atBound = here.x[j] == task.lower()[j] || here.x[j] == task.upper()[j];
      step[j] = atBound ? 0 : task.clamp(j, here.x[j] + downhill[j] / system.scale[j]) - here.x[j];
    }
    return true;
  }

  /** Tight enough for quadratic convergence, and no tighter than the last step needs. */
  private double accuracy(double decrement) {
    double enough = polish * threshold / (10 * decrement);
    return Math.min(LOOSEST, Math.max(decrement / Math.abs(here.value), Math.max(enough, 1e-8)));
  }

  /** Also holds the unknowns at a bound that the step would take through it, if there are any. */
  private boolean holdOutwardSteps() {
    int before = system.held.cardinality();
    for (int j = 0; j < step.length; j++) {
      if (step[j] < 0
          ? here.x[j] == task.lower()[j]
          : step[j] > 0 && here.x[j] == task.upper()[j]) {
        system.held.set(j);
      }
    }
    return system.held.cardinality() > before;
  }

  private Order nextOrder() {
    return gap <= exactBelow * Math.abs(here.value) ? Order.EXACT : function.firstOrder();
  }

  /** After a short step, damps enough to have made it that short; after a whole one, far less. */
  private void adaptDamping() {
    if (search.length < 0.25) {
      double size = 0;
      for (int j = 0; j < step.length; j++) {
        size += system.scale[j] * step[j] * step[j];
      }
      damping += Math.min(1, (1 / search.length - 1) * 2 * gap / size);
    } else if (search.length >= 1) {
      damping = Math.max(NewtonSystem.LEAST_DAMPING, damping / (damping < 1e-4 ? 100 : 8));
    }
  }

  /** Ends the run, unless the point is a saddle or needs more digits before that can be told. */
  private @Nullable Outcome confirm() {
    Point further = recession.further(here);
    Point lower = further != null ? further : check.findLower(here, threshold);
    boolean again = polish > 0 && check.needsMoreDigits();
    if (lower == null && !again) {
      lower = followValley();
    }
    if (lower == null && !again) {
      lower = passInflection();
    }
    if (monitor.cancelled()) {
      return Outcome.cancelled(here.value);
    } else if (lower != null) {
      lastGap = Double.POSITIVE_INFINITY;
      damping = NewtonSystem.LEAST_DAMPING;
      int asked = monitor.settings().cycles();
      return steps < (asked > 0 ? asked : MOST_STEPS) ? moveTo(lower) : atSaddle(asked > 0);
    }
    if (again) {
      polish = 0;
      lastGap = Double.POSITIVE_INFINITY;
      return null;
    }
    return check.converged(Outcome.converged(here.value, Math.max(0, gap), threshold));
  }

  /**
   * A valley that bends may fall unseen by any straight line, as where the parts of a mixture are
   * equal. This steps aside along it both ways, and returns a lower point if descent leads to one.
   */
  private @Nullable Point followValley() {
    double[] direction = check.bentValley();
    for (int sign = 1; direction != null && sign >= -1; sign -= 2) {
      Point aside = new Point(step.length);
      function.evaluateAlong(here, sign * ASIDE, direction, function.firstOrder(), aside);
      Point end =
          aside.isFinite()
              ? new DampedNewton(function, system, check, aside)
                  .descendBelow(here.value - threshold)
              : null;
      if (end != null) {
        return end;
      }
    }
    return null;
  }

  /**
   * Steps toward an inflection, as on x³, keep a positive curvature and converge only linearly.
   * After such steps, this looks far enough past the end for a cubic to fall by the threshold.
   */
  private @Nullable Point passInflection() {
    return gap > LINEAR * lastGap && gap > 0
        ? check.lowerAlong(here, 8 * Math.cbrt(threshold / gap), step, threshold)
        : null;
  }

  /** Takes a few steps, and returns the first point below a value, or null. */
  private @Nullable Point descendBelow(double value) {
    for (int k = 0; k < STEPS_ASIDE && here.value >= value; k++) {
      boolean goesOn = !monitor.cancelled() && planStep() && gap > threshold;
      Point next = goesOn ? search.search(here, step, nextOrder(), false) : null;
      if (next == null || !next.isFinite()) {
        return null;
      }
      adaptDamping();
      lastGap = gap;
      here = next;
      order = next.order;
    }
    return here.value < value ? here : null;
  }

  private Outcome atSaddle(boolean asked) {
    return new Outcome(
        asked ? Status.CYCLES_DONE : Status.NOT_CONVERGED,
        "after " + Outcome.count(steps, "step") + " the point is a saddle",
        here.value);
  }

  /** The gap that a few roundings of each unknown would leave. */
  private double floor() {
    return Math.max(negligible, 16 * EPSILON * EPSILON * squaredSize());
  }

  private double squaredSize() {
    return check.squaredSize(here);
  }

  private Outcome stalled() {
    String message =
        String.format(
            Locale.ROOT,
            "no step makes progress, and the estimated gap of %.2e is above the threshold of %.2e;"
                + " the objective may have a kink here, or end at an edge that needs a bound",
            gap,
            threshold);
    return new Outcome(Status.NOT_CONVERGED, message, here.value);
  }

  private Outcome unbounded(int[] unknowns, String how) {
    return new Outcome(
        Status.NO_FINITE_OPTIMUM,
        "the objective "
            + how
            + " as "
            + task.list(unknowns)
            + (unknowns.length == 1 ? " moves" : " move")
            + " without limit; add a penalty or a bound",
        here.value);
  }
}
