package org.incnewton.internal.curve;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurveLoss.Weighting;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.CurveWorkspace.Sums;
import org.incnewton.internal.spi.RowRange;

/** The Gauss-Newton model of the objective at a point: F + g·p + ‖Up‖² / 2. */
final class Linearization {
  /** A column is dependent when this share of its norm, or less, is outside the earlier ones. */
  private static final double DEPENDENT = 1e-12;

  /** The same for derivatives by differences, whose errors would pass for an effect. */
  private static final double ROUGHLY_DEPENDENT = 1e-9;

  private final double dependentShare;
  private final CurveWorkspace workspace;
  private final Monitor monitor;
  private @Nullable RowRange modelled;
  private Weighting modelledWeighting = Weighting.PLAIN;
  private @Nullable double[] newtonStep;

  final Curvature factor;
  final double[] point;
  final double[] gradient;

  /** The length of each column of the weighted Jacobian. */
  final double[] norms;

  /** The parameters that {@link #newtonStep} holds still. */
  final BitSet dependent = new BitSet();

  Sums sums = new Sums(Double.NaN, Double.NaN, Double.NaN);

  Linearization(CurveWorkspace workspace, Curvature factor, boolean rough, Monitor monitor) {
    dependentShare = rough ? ROUGHLY_DEPENDENT : DEPENDENT;
    this.monitor = monitor;
    this.workspace = workspace;
    this.factor = factor;
    point = new double[factor.dimension()];
    gradient = new double[point.length];
    norms = new double[point.length];
  }

  /** Makes this the model of the rows at x, unless it is, and returns whether it is finite. */
  boolean evaluate(RowRange rows, double[] x, Weighting weighting) {
    if (!(rows.equals(modelled) && weighting == modelledWeighting && Arrays.equals(x, point))) {
      factor.resetFactor(new double[point.length]);
      absorb(rows, x, weighting);
      modelled = rows;
      if (rows.count() == rows.total()) {
        monitor.countRefresh();
      }
      modelledWeighting = weighting;
    }
    return isFinite();
  }

  /** Like {@link #evaluate}, but the rows' curvature is added to what U holds. */
  boolean absorb(RowRange rows, double[] x, Weighting weighting) {
    System.arraycopy(x, 0, point, 0, point.length);
    modelled = null;
    newtonStep = null;
    dependent.clear();
    sums = workspace.linearize(rows, point, weighting, gradient, norms, factor);
    monitor.countPasses((double) rows.count() / rows.total());
    Arrays.setAll(norms, j -> Math.sqrt(norms[j]));
    return isFinite();
  }

  double objective() {
    return sums.loss();
  }

  /**
   * The step to the model's minimum. It leaves U undamped, and a snapshot of it. A dependent
   * parameter is first given curvature of its own, which holds it still at no cost, because the
   * others can do all that it does.
   */
  double[] newtonStep() {
    if (newtonStep != null) {
      factor.restore();
      return newtonStep;
    }
    hold(dependent, dependentShare, 0);
    factor.snapshot();
    newtonStep = descent();
    return newtonStep;
  }

  /**
   * The parameters that do little which the earlier ones cannot. They are left held in U.
   *
   * @param share of a column's norm that must be its own
   * @param effect how far that part, times the parameter, must move the residuals
   */
  BitSet weakColumns(double share, double effect) {
    newtonStep();
    BitSet weak = (BitSet) dependent.clone();
    hold(weak, share, effect);
    return weak;
  }

  private void hold(BitSet held, double share, double effect) {
    double[] pivots = new double[point.length];
    factor.factorDiagonal(pivots);
    for (int j = 0; j < pivots.length; j++) {
      boolean faint = pivots[j] * Math.abs(point[j]) < effect;
      if (pivots[j] <= share * norms[j] || norms[j] == 0 || faint) {
        held.set(j);
        double[] hold = new double[pivots.length];
        hold[j] = norms[j] > 0 ? norms[j] * norms[j] : 1;
        factor.updateFactorDiagonal(hold);
        factor.factorDiagonal(pivots);
      }
    }
  }

  /** −(UᵀU)⁻¹ g for U as it stands. */
  double[] descent() {
    double[] step = new double[point.length];
    Arrays.setAll(step, j -> -gradient[j]);
    factor.solve(step);
    return step;
  }

  private boolean isFinite() {
    return Double.isFinite(objective()) && Points.isFinite(gradient) && Points.isFinite(norms);
  }
}
