package org.incnewton.internal.lasso;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.proof.DualProof;
import org.incnewton.internal.proof.DualityGap;
import org.incnewton.internal.proof.ProofSample;
import org.incnewton.internal.proof.RowDuals;
import org.incnewton.internal.proof.SlopeCorrection;
import org.incnewton.internal.solve.GapProof;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.spi.LossBatch;

/**
 * The duality gap of a {@link PanelSet}. It corrects the slopes with the curvature that the set's
 * factor was made from, however stale, so one solve with that factor gives a feasible dual point.
 */
final class PanelProof implements GapProof, SlopeCorrection {
  private final GlmObjective whole;
  private final PanelSet set;
  private final ActiveSetHessian hessian;
  private final CoordinatePenalty penalty;
  private double[] point = {};
  private @Nullable double[][] margins;
  private double distance;

  PanelProof(
      GlmObjective whole, PanelSet set, ActiveSetHessian hessian, CoordinatePenalty penalty) {
    this.whole = whole;
    this.set = set;
    this.hessian = hessian;
    this.penalty = penalty;
  }

  @Override
  public Evidence attempt(Iterate here, Request request) {
    point = here.point;
    margins = null;
    double enough = request.threshold();
    DualityGap gap =
        new DualityGap(point, here.gradient, penalty, here.sums.loss() - whole.task.leastLoss());
    boolean closed =
        (whole.spec.loss().isQuadratic() && gap.tryUncorrected(this::size, enough))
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
  public Change apply(double[] step) {
    ColumnPanel panel = set.panel;
    double[][] known = margins == null ? product(point) : margins;
    margins = known;
    double[][] changes = product(step);
    hessian.weigh(changes);
    LabelledRows rows = whole.task.rows().sample();
    RowDuals duals = set.duals;
    duals.clear();
    LossBatch batch = duals.batch;
    for (int first = 0; first < panel.rows; first += batch.count) {
      batch.count = Math.min(LossBatch.CAPACITY, panel.rows - first);
      System.arraycopy(rows.labels(), first, batch.labels, 0, batch.count);
      System.arraycopy(set.loss.weights, first, duals.weights, 0, batch.count);
      for (int k = 0; k < panel.outputs; k++) {
        System.arraycopy(changes[k], first, duals.changes[k], 0, batch.count);
        for (int i = 0; i < batch.count; i++) {
          batch.margins[k][i] = known[k][first + i] + rows.offset(first + i);
        }
      }
      duals.evaluate();
      duals.charge();
      for (int k = 0; k < panel.outputs; k++) {
        System.arraycopy(duals.changes[k], 0, changes[k], first, batch.count);
      }
    }
    double[] gradient = new double[step.length];
    panel.project(set.coordinates(), changes, gradient);
    return new Change(gradient, duals.gap(), Math.sqrt(duals.squares()));
  }

  private double[][] product(double[] coefficients) {
    double[][] product = new double[set.panel.outputs][set.panel.rows];
    set.panel.multiply(set.coordinates(), coefficients, product);
    return product;
  }

  @Override
  public double size(int place) {
    int coordinate = set.coordinates()[place];
    return set.panel.column(coordinate).absoluteDot(set.loss.slopes[set.panel.output(coordinate)]);
  }
}
