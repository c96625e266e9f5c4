package org.incnewton.internal.groups;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.incnewton.internal.glm.ComposedLoss;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.SlopeChange;
import org.incnewton.internal.penalty.GroupPenalty;
import org.incnewton.internal.solve.GapProof;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.vector.Vectors;

/**
 * The duality gap of a group lasso on a working set.
 *
 * <p>A dual point gives each row a slope α, and v = Σ α z must leave every group's slopes no longer
 * than its l1, and be 0 outside the norm. The rows' own slopes miss that by the first order of the
 * distance to the optimum. So they are corrected by a step that changes only each group's length,
 * which takes one equation for each group, and leaves a gap of the second order. The step need not
 * be accurate for the bound to be true.
 */
final class GroupGap implements GapProof {
  /** A remnant below this share of the terms that sum to an entry of v is their rounding. */
  private static final double ROUNDING = 64 * Math.ulp(1.0);

  /** The correction aims inside each l1, by as much as costs this share of the threshold. */
  private static final double INSIDE = 0.1;

  /** An excess above this share of the slopes is no rounding. */
  private static final double SLIGHT = 1e-6;

  private static final int MOST_ROUNDS = 16;

  private final GlmObjective objective;
  private final GroupSet set;
  private final GroupPenalty penalty;
  private final ComposedLoss loss;
  private final GroupSearch search;
  private final double[][] rowSlopes;
  private double best;
  private double distance;

  /** The loss overwrites {@code rowSlopes}. */
  GroupGap(
      GlmObjective objective,
      GroupSet set,
      ComposedLoss loss,
      GroupSearch search,
      double[][] rowSlopes) {
    this.objective = objective;
    this.set = set;
    this.loss = loss;
    this.search = search;
    this.rowSlopes = rowSlopes;
    penalty = set.penalty;
  }

  /**
   * How far the last dual point lies from the rows' own slopes. Groups outside the set must keep
   * within their l1 there.
   */
  double distance() {
    return distance;
  }

  @Override
  public Evidence attempt(Iterate here, Request request) {
    loss.returnTo(here.point);
    double[] point = here.point;
    double enough = request.threshold();
    double[] own = penalty.withRidge(here.gradient, point);
    best = penaltyGap(point, own);
    distance = 0;
    if (best <= enough) {
      return new Evidence(best, true);
    }
    double share = INSIDE * enough / penalty.value(point);
    double inside = share < INSIDE ? share : INSIDE;
    Function<double[], SlopeChange> corrections = loss.correctionsAt(point, search.curvature());
    // Where the groups' directions alone would fail, Newton's whole step turns the slopes to them.
    boolean turns = !(misalignment(point, own) <= enough / 2);
    double[] first = turns ? search.lastStep().clone() : new double[own.length];
    double[] slopes = turns ? corrections.apply(first).gradient() : new double[own.length];
    Vectors.combine(slopes, 1, own, slopes);
    Trials trials = new Trials(point, own, corrections, enough);
    try (LengthEquations equations = new LengthEquations(objective, set, search, point, inside)) {
      trials.run(first.clone(), slopes, equations::refine, enough);
    }
    if (request.isLastResort()) {
      // Among columns of very different sizes a change of length also turns the slopes too far.
      trials.run(
          first,
          slopes,
          (now, step) -> refineByNewton(point, now, inside, step),
          Double.POSITIVE_INFINITY);
    }
    return new Evidence(best, true);
  }

  /** Adds Newton's step for the slopes that a step has reached. The point itself stays. */
  private void refineByNewton(double[] point, double[] slopes, double inside, double[] step) {
    double[] moved = new double[point.length];
    double[] gradient = penalty.withRidge(slopes, step);
    Vectors.combine(point, 1, step, moved);
    Vectors.scale(gradient, 1 / (1 - inside));
    search.minimize(moved, gradient, 0, 0, new double[point.length]);
    Vectors.combine(step, 1, search.lastStep(), step);
  }

  /** The dual points that steps reach from one point, whose own slopes include the ridge's. */
  private final class Trials {
    private final double[] point;
    private final double[] own;
    private final Function<double[], SlopeChange> corrections;
    private final double enough;

    Trials(
        double[] point, double[] own, Function<double[], SlopeChange> corrections, double enough) {
      this.point = point;
      this.own = own;
      this.corrections = corrections;
      this.enough = enough;
    }

    /**
     * Refines a step until the gap is small enough, or the part that refining cannot mend is {@code
     * hopeless}.
     *
     * @param refine takes the slopes that the step has reached, and adds to the step
     */
    void run(
        double[] step, double[] reached, BiConsumer<double[], double[]> refine, double hopeless) {
      double[] slopes = reached;
      for (int round = 0; round < MOST_ROUNDS && !(best <= enough); round++) {
        refine.accept(slopes, step);
        SlopeChange change = corrections.apply(step);
        slopes = change.gradient();
        Vectors.combine(slopes, 1, own, slopes);
        double gap = change.rowGap() + penaltyGap(point, slopes);
        if (gap < best) {
          best = gap;
          distance = change.length();
        }
        if (!(change.rowGap() + misalignment(point, slopes) <= hopeless)) {
          return;
        }
      }
    }
  }

  /**
   * The part of the gap that is due to each group's direction, which no correction of lengths
   * mends.
   */
  private double misalignment(double[] point, double[] slopes) {
    return Arrays.stream(misalignments(point, slopes)).sum();
  }

  /** By group, l1 t (1 − cos θ), for the angle θ between the group and its steepest descent. */
  private double[] misalignments(double[] point, double[] slopes) {
    double[] lengths = penalty.lengths(point);
    double[] steepness = penalty.lengths(slopes);
    double[] sums = new double[lengths.length];
    for (int j = 0; j < point.length; j++) {
      int group = penalty.groups()[j];
      if (lengths[group] > 0 && steepness[group] > 0) {
        double apart = point[j] / lengths[group] + slopes[j] / steepness[group];
        sums[group] += penalty.l1()[group] * lengths[group] * apart * apart / 2;
      }
    }
    return sums;
  }

  /**
   * At least Σ R(x) + R*(−v) + v·x over the groups, from the slopes v + l2 x. The norm takes them
   * as far as its l1 reaches. What is left must be rounding, or is paid for by the ridge.
   */
  private double penaltyGap(double[] point, double[] slopes) {
    double[] lengths = penalty.lengths(point);
    double[] steepness = penalty.lengths(slopes);
    double[] gaps = misalignments(point, slopes);
    double[] byRidge = new double[gaps.length];
    double[] sizes = new double[gaps.length];
    for (int j = 0; j < point.length; j++) {
      int group = penalty.groups()[j];
      double excess = steepness[group] - penalty.l1()[group];
      if (excess > 0 && slopes[j] != 0) {
        double left = excess * slopes[j] / steepness[group];
        byRidge[group] += left * left / (2 * penalty.l2()[j]);
        // The size takes a product to find, and a large excess is no rounding.
        sizes[group] +=
            penalty.l1()[group] == 0 || excess < SLIGHT * steepness[group] ? size(j) : 0;
      }
    }
    double sum = 0;
    for (int group = 0; group < gaps.length; group++) {
      double excess = steepness[group] - penalty.l1()[group];
      double ifRounding = Math.abs(excess) * lengths[group];
      boolean allowed = excess <= ROUNDING * sizes[group];
      sum +=
          gaps[group]
              + (excess <= 0
                  ? ifRounding
                  : allowed ? Math.min(ifRounding, byRidge[group]) : byRidge[group]);
    }
    return Double.isNaN(sum) ? Double.POSITIVE_INFINITY : sum;
  }

  /** Σ |slope × z|, to which the rounding of that entry of v is proportional. */
  private double size(int place) {
    return set.multipliers[place] * set.column(place).absoluteDot(rowSlopes[set.output(place)]);
  }
}
