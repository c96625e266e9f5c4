package org.incnewton.internal.solve;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.solve.GapProof.Evidence;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Step;

/**
 * Decides whether a point is the result. Half the Newton decrement gᵀH⁻¹g estimates the gap F − F*.
 * A point whose estimate is small enough must still be proved by a {@link GapProof}, or else
 * confirmed by the best Hessian.
 */
final class StoppingTest {
  /** By which the estimate of a rough Hessian must beat the threshold, where nothing bounds it. */
  static final double ROUGH_SAFETY_FACTOR = 1e6;

  /** How many Newton steps ahead the test for a direction of recession looks. */
  private static final double FAR = 30;

  /**
   * What to do at a point.
   *
   * @param outcome how the run ends, if it does
   * @param needsBestHessian whether the point may be the result, once that has confirmed it
   * @param refuted whether the gap seemed small enough, and its proof failed
   */
  record Verdict(@Nullable Outcome outcome, boolean needsBestHessian, boolean refuted) {
    static final Verdict CONFIRM = new Verdict(null, true, false);

    static Verdict end(Outcome outcome) {
      return new Verdict(outcome, false, false);
    }
  }

  private final NewtonStep step;
  private final Iterate here;
  private final RefreshPolicy curvature;
  private final Goal goal;
  private final GapThreshold thresholds;
  private double firstGap = Double.NaN;

  /** The objective at the start sets the scale of one that falls to 0. */
  StoppingTest(NewtonStep step, Goal goal, double firstValue) {
    this.step = step;
    this.goal = goal;
    here = step.iterate();
    curvature = step.refreshPolicy();
    thresholds = new GapThreshold(step::roundingFloor, goal, firstValue);
  }

  /** The gap at which to stop. */
  double threshold() {
    return thresholds.at(here);
  }

  /** Whether a gap is too large for rounding to explain a stall. */
  boolean isFarFromOptimum(double gap) {
    return !(gap <= RefreshPolicy.WIDEST_SAFETY_FACTOR * thresholds.ofObjective(here));
  }

  /**
   * Judges the point by the step proposed from it, and the curvature's drift since it was taken.
   */
  Verdict judge(Proposal proposal, double threshold, Drift drift) {
    if (here.value < goal.recessionValue()) {
      return Verdict.end(Outcome.unbounded(here.value, here.pointVector.read().clone()));
    } else if (goal.handOver().test(here.value)) {
      return Verdict.end(Outcome.handedOver(here.value));
    }
    double gap = proposal.predictedReduction();
    boolean met = proposal.mayStop(threshold) && seemsMet(proposal, gap, drift, threshold);
    Evidence evidence = met ? prove(gap, threshold, false) : Evidence.NONE;
    if (evidence.bound() <= threshold) {
      return Verdict.end(Outcome.proved(here.value, widened(evidence), threshold));
    } else if (evidence.binding()) {
      proposal.refuted();
      met = false;
    } else if (met && needsConfirming()) {
      return Verdict.CONFIRM;
    }
    if (goal.testsRecessionAt(met ? 0 : gap) && curvature.isAtBest()) {
      // Near a finite optimum this slope is FAR − 1; where the loss only fades, it is 0.
      LineSearch.Trial far = proposal.tryLength(FAR);
      double slope =
          Double.isFinite(far.value()) ? far.slope() / far.decrement() : Double.POSITIVE_INFINITY;
      boolean resolved = gap > thresholds.floor();
      if (resolved && slope > -0.01 && slope < FAR / 10) {
        // The caller may go on from here, with the curvature of the last evaluation.
        step.reevaluate();
        return Verdict.end(Outcome.unbounded(here.value, proposal.direction()));
      }
      met &= !(resolved && slope < FAR / 2);
    }
    return met || isReducedEnough(gap)
        ? Verdict.end(estimated(gap, threshold, evidence))
        : new Verdict(null, false, evidence.binding());
  }

  /** Judges a point from which even the best curvature finds no step. */
  Outcome judgeStall(Proposal proposal, double gap) {
    double threshold = thresholds.ofObjective(here);
    Evidence evidence = prove(Math.min(gap, threshold), threshold, true);
    if (evidence.bound() <= threshold) {
      return Outcome.proved(here.value, widened(evidence), threshold);
    } else if (!seemsMet(proposal, gap, Drift.NONE, threshold)) {
      return Outcome.stalled(here.value, gap, threshold, thresholds.isRounding(gap, here));
    }
    return evidence.binding()
        ? Outcome.unproved(
            here.value, widened(evidence), threshold, thresholds.isRounding(gap, here))
        : estimated(gap, threshold, evidence);
  }

  /**
   * Whether the gap seems within the threshold. Curvature that has fallen since M was made hides as
   * much of it, and a rough M can hide any amount.
   */
  private boolean seemsMet(Proposal proposal, double gap, Drift drift, double threshold) {
    double bound = proposal.gapBound();
    if (curvature.isRough()) {
      return (Double.isFinite(bound) ? bound : ROUGH_SAFETY_FACTOR * gap) <= threshold;
    }
    double safetyFactor = Math.max(GapThreshold.SAFETY_FACTOR, 2 * drift.overstatement());
    return gap == 0 || Math.min(bound, safetyFactor * gap) <= threshold;
  }

  /** Damping can hide any share of the gap, even from a run that needs no proof. */
  private boolean needsConfirming() {
    boolean wanted =
        goal.isProvisional()
            ? curvature.isDamped()
            : goal.coefficients() || curvature.isWorthConfirming(step.monitor().iterations());
    return wanted && !curvature.isAtBest();
  }

  private boolean isReducedEnough(double gap) {
    firstGap = Double.isFinite(firstGap) ? firstGap : gap;
    return Double.isFinite(firstGap) && gap < goal.reduction() * firstGap;
  }

  private Evidence prove(double gap, double threshold, boolean stalled) {
    GapProof.Request request = new GapProof.Request(gap, threshold, curvature.isExact(), stalled);
    return goal.isProvisional()
        ? Evidence.NONE
        : Step.PROOF.time(() -> step.proof().attempt(here, request));
  }

  private double widened(Evidence evidence) {
    return thresholds.widened(evidence.bound(), here);
  }

  private Outcome estimated(double gap, double threshold, Evidence evidence) {
    return Outcome.estimated(here.value, gap, threshold, curvature.isExact(), widened(evidence));
  }
}
