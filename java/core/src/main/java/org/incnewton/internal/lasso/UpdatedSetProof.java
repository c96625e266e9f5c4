package org.incnewton.internal.lasso;

import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.SlopeChange;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.proof.DualProof;
import org.incnewton.internal.proof.DualityGap;
import org.incnewton.internal.proof.ProofSample;
import org.incnewton.internal.proof.SlopeCorrection;
import org.incnewton.internal.solve.GapProof;
import org.incnewton.internal.solve.Iterate;

/**
 * The duality gap of a {@link UpdatedSet}. It corrects the slopes with the curvature that the set's
 * factor was made from, however stale, so one solve with that factor gives a feasible dual point.
 */
final class UpdatedSetProof implements GapProof, SlopeCorrection {
  private final GlmObjective whole;
  private final UpdatedSet set;
  private final ActiveSetHessian hessian;
  private final CoordinatePenalty penalty;
  private double[] point = {};
  private @Nullable Function<double[], SlopeChange> corrections;
  private IntToDoubleFunction sizes = place -> 0;
  private double distance;

  UpdatedSetProof(
      GlmObjective whole, UpdatedSet set, ActiveSetHessian hessian, CoordinatePenalty penalty) {
    this.whole = whole;
    this.set = set;
    this.hessian = hessian;
    this.penalty = penalty;
  }

  @Override
  public Evidence attempt(Iterate here, Request request) {
    point = here.point;
    corrections = null;
    sizes = set.columns.absoluteDots(set.coordinates(), set.slopes);
    double enough = request.threshold();
    DualityGap gap =
        new DualityGap(point, here.gradient, penalty, here.sums.loss() - whole.task().leastLoss());
    boolean closed =
        (whole.loss().isQuadratic() && gap.tryUncorrected(this::size, enough))
            || gap.tryCorrected(this, DualityGap.Scope.ALL, enough);
    distance = gap.length();
    return closed || !request.isLastResort()
        ? new Evidence(gap.bound(), true)
        : onWholeRows(here, request);
  }

  /** The factor may hold curvature that the rows do not have, or be too damped to refine. */
  private Evidence onWholeRows(Iterate here, Request request) {
    int size = whole.dimension();
    double[] widePoint = new double[size];
    double[] gradient = new double[size];
    CoordinatePenalty wide = CoordinatePenalty.blank(size);
    for (int i = 0; i < point.length; i++) {
      int at = set.coordinates()[i];
      widePoint[at] = point[i];
      gradient[at] = here.gradient[i];
      wide.l1()[at] = penalty.l1()[i];
      wide.l2()[at] = penalty.l2()[i];
      wide.lower()[at] = penalty.lower()[i];
      wide.upper()[at] = penalty.upper()[i];
    }
    DualProof proof =
        new DualProof(new ProofSample(whole), widePoint, gradient, here.sums.loss(), wide, request);
    Evidence evidence = proof.attempt();
    distance = proof.length();
    return evidence;
  }

  /** See {@link WorkingSet#dualDistance}. */
  double distance() {
    return distance;
  }

  @Override
  public void solve(boolean[] face, double[] vector) {
    hessian.solve(face, vector);
  }

  @Override
  public SlopeChange apply(double[] step) {
    if (corrections == null) {
      corrections = set.objective().correctionsAt(point, hessian.curvature());
    }
    return corrections.apply(step);
  }

  @Override
  public double size(int place) {
    return sizes.applyAsDouble(place);
  }
}
