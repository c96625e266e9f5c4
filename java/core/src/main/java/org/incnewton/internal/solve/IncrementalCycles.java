package org.incnewton.internal.solve;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.Cycle;
import org.incnewton.InvalidInputException;
import org.incnewton.Status;
import org.incnewton.internal.CycleSettings;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.StepSchedule;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.vector.Vectors;

/**
 * The incremental Newton method of Gürbüzbalaban, Ozdaglar and Parrilo. {@link #cycle} is their
 * iteration, and {@link #acceptedCycle} their rule for its step.
 */
public final class IncrementalCycles {
  private static final int MOST_CYCLES = 100;

  /** H / k keeps the curvature of early cycles, which may far overstate today's. */
  private static final double SAFETY_FACTOR = 100;

  private static final double EPSILON = Math.ulp(1.0);

  /** The roundings of the point that a cycle may leave behind. */
  private static final double ROUNDINGS = 16;

  private final Objective objective;
  private final AccumulatedHessian hessian;
  private final Monitor monitor;
  private final CycleSettings settings;
  private final Iterate start;
  private final Iterate end;
  private final double[] step;
  private final int[] order;

  /** Σ ‖xᵢ − x₁‖ over the points at which the last cycle met its components. */
  private double wandering;

  private boolean cancelled;

  /** The method moves {@code point} itself, from the end of one cycle to the end of the next. */
  public IncrementalCycles(
      Objective objective, AccumulatedHessian hessian, Monitor monitor, double[] point) {
    this.objective = objective;
    this.hessian = hessian;
    this.monitor = monitor;
    settings = monitor.settings().incremental();
    start = new Iterate(point);
    end = new Iterate(new double[point.length]);
    step = new double[point.length];
    order = IntStream.range(0, hessian.components()).toArray();
  }

  public Outcome run() {
    if (settings.step().isVariable() && Double.isNaN(hessianBound())) {
      throw new InvalidInputException(
          "this step rule needs C, a bound on each component's Hessian, and this problem implies"
              + " none: give one with withHessianBound");
    }
    if (!start.evaluate(objective).isFinite()) {
      return Outcome.notFiniteAtStart(start.value);
    }
    // An optimum of 0 has no relative gap; this small an absolute one ends the search for it.
    double negligible = EPSILON * EPSILON * Math.min(1, Math.abs(start.value));
    Random random = new Random(settings.shuffleSeed().orElse(0));
    monitor.startTrace();
    Outcome outcome = resume(random, negligible);
    for (int k = monitor.cycles() + 1; outcome == null; k++) {
      if (settings.shuffleSeed().isPresent()) {
        shuffle(random);
      }
      Cycle cycle = acceptedCycle(k);
      if (cycle == null) {
        return cancelled ? stopMidCycle() : diverged(k);
      }
      start.copyFrom(end);
      monitor.countCycle(cycle);
      outcome = judge(k, negligible);
      monitor.save(this::save, outcome != null);
    }
    return outcome;
  }

  /** Returns to the end of a checkpoint's last cycle, if there is one, and judges it again. */
  private @Nullable Outcome resume(Random random, double negligible) {
    SavedState saved = monitor.resume();
    if (saved == null) {
      return null;
    }
    saved.readPoint("point", start.point);
    hessian.restore(saved);
    start.evaluate(objective);
    for (int k = 0; k < monitor.cycles() && settings.shuffleSeed().isPresent(); k++) {
      shuffle(random);
    }
    saved.require(monitor.cycles() > 0, "trace");
    return judge(monitor.cycles(), negligible);
  }

  private void save(SavedState state) {
    state.put("point", start.point);
    hessian.save(state);
  }

  /** For each component in turn: H += ∇²fᵢ(x), then x −= α H⁻¹∇fᵢ(x). False if cut short. */
  private boolean cycle(double[] x, double alpha) {
    wandering = 0;
    for (int component : order) {
      wandering += distance(x, start.point);
      cancelled = monitor.cancelled();
      if (cancelled || !Double.isFinite(wandering) || !hessian.absorb(component, x, step)) {
        return false;
      }
      hessian.solve(step);
      Vectors.combine(x, -alpha, step, x);
    }
    return Double.isFinite(Vectors.largest(x));
  }

  /** Repeats cycle k from the same x and H until the rule allows its step. Null if cut short. */
  private @Nullable Cycle acceptedCycle(int k) {
    StepSchedule rule = settings.step();
    double alpha = rule.first(k);
    if (rule.isVariable() && alpha > 1) {
      hessian.snapshot();
    }
    for (int rejections = 0; ; rejections++) {
      Vectors.copy(start.point, end.point);
      boolean whole = cycle(end.point, alpha);
      double bound = whole ? stepBound() : Double.NaN;
      boolean lastTry = !rule.isVariable() || alpha <= 1;
      if (whole && (lastTry || alpha <= bound) && end.evaluate(objective).isFinite()) {
        double error = settings.diagnostics() ? gradientError(alpha) : Double.NaN;
        return new AcceptedCycle(k, alpha, bound, alpha / k, rejections, end.value, error);
      } else if (lastTry || cancelled) {
        return null;
      }
      hessian.restore();
      alpha = rule.shorten(alpha);
    }
  }

  /** α* = (1 − η) / C × dᵀHd / (‖d‖ Σ ‖xᵢ − x₁‖ + m ‖d‖² / 2), for the cycle's whole move d. */
  private double stepBound() {
    double length = distance(end.point, start.point);
    if (length == 0) {
      return 0;
    }
    for (int j = 0; j < step.length; j++) {
      step[j] = (end.point[j] - start.point[j]) / length;
    }
    double share = (1 - settings.step().control()) / hessianBound();
    return share * hessian.quadraticForm(step) / (wandering / length + order.length / 2.0);
  }

  private double hessianBound() {
    return Double.isNaN(settings.hessianBound()) ? hessian.bound() : settings.hessianBound();
  }

  /** ‖e‖, from d = −α H⁻¹(∇f + e). */
  private double gradientError(double alpha) {
    Vectors.copy(start.gradient, step);
    hessian.solve(step);
    for (int j = 0; j < step.length; j++) {
      step[j] += (end.point[j] - start.point[j]) / alpha;
    }
    double[] error = new double[step.length];
    hessian.multiply(step, error);
    return Arrays.stream(error).reduce(0, Math::hypot);
  }

  /** Ends the run or not, on the Newton decrement with H / k for the Hessian. */
  private @Nullable Outcome judge(int k, double negligible) {
    Vectors.copy(start.gradient, step);
    hessian.solve(step);
    double gap = k * Vectors.dot(start.gradient, step) / 2;
    if (!Double.isFinite(gap)) {
      return diverged(k);
    }
    double relative = monitor.settings().tolerance() * Math.abs(start.value) / SAFETY_FACTOR;
    double threshold = Math.max(relative, Math.max(negligible, roundingFloor(k)));
    int asked = monitor.settings().cycles();
    int cycles = asked > 0 ? asked : MOST_CYCLES;
    monitor.report(start.value, gap, (double) k / cycles);
    if (gap <= threshold) {
      return Outcome.converged(start.value, gap, threshold);
    }
    String count = Outcome.count(k, "cycle");
    return k < cycles ? null : Outcome.limit(asked > 0, count, start.value, gap, threshold);
  }

  /** The gap that a few roundings of each coordinate, up or down at random, would leave. */
  private double roundingFloor(int k) {
    Random signs = new Random(1);
    for (int j = 0; j < step.length; j++) {
      step[j] = (signs.nextBoolean() ? ROUNDINGS : -ROUNDINGS) * EPSILON * start.point[j];
    }
    return hessian.quadraticForm(step) / k;
  }

  private Outcome stopMidCycle() {
    if (end.evaluate(objective).isFinite() && end.value < start.value) {
      start.copyFrom(end);
    }
    return Outcome.cancelled(start.value);
  }

  private Outcome diverged(int k) {
    return new Outcome(Status.FAILED, "the iteration diverged in cycle " + k, start.value);
  }

  private void shuffle(Random random) {
    int first = hessian.opensWithPenalty() ? 1 : 0;
    for (int i = order.length - 1; i > first; i--) {
      int other = first + random.nextInt(i - first + 1);
      int component = order[i];
      order[i] = order[other];
      order[other] = component;
    }
  }

  private static double distance(double[] a, double[] b) {
    double squares = 0;
    for (int j = 0; j < a.length; j++) {
      squares += (a[j] - b[j]) * (a[j] - b[j]);
    }
    return Math.sqrt(squares);
  }
}
