package org.incnewton.internal.curve;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.linalg.LevenbergMarquardt;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurveLoss.Weighting;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.CurveWorkspace.Sums;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/** The Gauss-Newton model of the objective at a point: F + g·p + ‖Up‖² / 2. */
final class Linearization implements LevenbergMarquardt.Model {
  /** A column is dependent when this share of its norm, or less, is outside the earlier ones. */
  private static final double DEPENDENT = 1e-12;

  /** The same for derivatives by differences, whose errors would pass for an effect. */
  private static final double ROUGHLY_DEPENDENT = 1e-9;

  /** A bound holds a parameter with this multiple of its curvature, which takes its column out. */
  private static final double RIGID = 1e40;

  private final Box box;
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

  /** The parameters that {@link #newtonStep} holds at a bound: the active set. */
  final BitSet atBounds = new BitSet();

  /** Those that it holds still because the others can do all that they do. */
  final BitSet dependent = new BitSet();

  Sums sums = new Sums(Double.NaN, Double.NaN, Double.NaN);

  Linearization(
      CurveWorkspace workspace, Curvature factor, Box box, boolean rough, Monitor monitor) {
    this.box = box;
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
    atBounds.clear();
    sums = workspace.linearize(rows, point, weighting, gradient, norms, factor);
    monitor.countPasses((double) rows.count() / rows.total());
    Arrays.setAll(norms, j -> Math.sqrt(norms[j]));
    return isFinite();
  }

  double objective() {
    return sums.loss();
  }

  @Override
  public double[] point() {
    return point;
  }

  @Override
  public double[] gradient() {
    return gradient;
  }

  /**
   * It leaves U undamped, and a snapshot of it. A dependent parameter is first given curvature of
   * its own, which holds it still at no cost, because the others can do all that it does.
   */
  @Override
  public double[] newtonStep() {
    if (newtonStep != null) {
      factor.restore();
      return newtonStep;
    }
    double[] step = gradient.clone();
    Vectors.scale(step, -1);
    holdBlocked(step);
    boolean again = true;
    while (again) {
      if (box.hasInequalities()) {
        factor.snapshot();
      }
      dependent.clear();
      hold(dependent, dependentShare, 0);
      step = descent();
      // A parameter whose slope points inwards may still be taken outwards by the others.
      again = !blocked(step).isEmpty();
      if (again) {
        factor.restore();
        holdBlocked(step);
      }
    }
    factor.snapshot();
    newtonStep = step;
    return step;
  }

  private BitSet blocked(double[] step) {
    BitSet blocked = new BitSet();
    for (int j = 0; j < point.length; j++) {
      blocked.set(j, !atBounds.get(j) && box.blocks(j, point[j], step[j]));
    }
    return blocked;
  }

  private void holdBlocked(double[] step) {
    BitSet blocked = blocked(step);
    if (!blocked.isEmpty()) {
      double[] diagonal = new double[point.length];
      blocked.stream().forEach(j -> diagonal[j] = norms[j] > 0 ? RIGID * norms[j] * norms[j] : 1);
      factor.updateFactorDiagonal(diagonal);
      atBounds.or(blocked);
    }
  }

  @Override
  public void damp(double[] diagonal) {
    factor.restore();
    factor.updateFactorDiagonal(diagonal);
  }

  @Override
  public void solve(double[] vector) {
    clearAtBounds(vector);
    factor.solve(vector);
    clearAtBounds(vector);
  }

  private void clearAtBounds(double[] vector) {
    for (int j = atBounds.nextSetBit(0); j >= 0; j = atBounds.nextSetBit(j + 1)) {
      vector[j] = 0;
    }
  }

  @Override
  public double curvatureAlong(double[] step) {
    factor.restore();
    double[] root = new double[step.length];
    factor.multiplyFactor(step, root);
    return Vectors.dot(root, root);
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
      if (!atBounds.get(j) && (pivots[j] <= share * norms[j] || norms[j] == 0 || faint)) {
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
    solve(step);
    return step;
  }

  private boolean isFinite() {
    return Double.isFinite(objective()) && Points.isFinite(gradient) && Points.isFinite(norms);
  }
}
