package org.incnewton.internal.solve;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.RowRange;

/**
 * 1 + Σ f(xⱼ), with its diagonal Hessian as the preconditioner. A test sets what that claims of its
 * quality and its costs.
 */
final class Separable implements Objective, Preconditioner {
  final Monitor monitor = new Monitor(SolverSettings.defaults());
  final double[] point;
  Quality quality = Quality.EXACT;
  boolean canImprove;
  boolean takesDamping;
  boolean samples = true;
  double usualCost = 1;
  double strongerCost = Double.POSITIVE_INFINITY;
  double bestCost = 1;
  double range = Double.POSITIVE_INFINITY;

  private final DoubleUnaryOperator value;
  private final DoubleUnaryOperator slope;
  private final DoubleUnaryOperator curvature;
  private double[] evaluated = {};
  private double[] diagonal = {};
  private double damping;

  Separable(
      DoubleUnaryOperator value,
      DoubleUnaryOperator slope,
      DoubleUnaryOperator curvature,
      double... point) {
    this.value = value;
    this.slope = slope;
    this.curvature = curvature;
    this.point = point;
  }

  /** Its gap is Σ x² / 2. */
  static Separable parabola(double... point) {
    return new Separable(x -> x * x / 2, x -> x, x -> 1, point);
  }

  /** Beyond 1 it is linear, so Newton's step is infinite. */
  static Separable huber(double... point) {
    return new Separable(
        x -> Math.abs(x) > 1 ? Math.abs(x) - 0.5 : x * x / 2,
        x -> Math.max(-1, Math.min(1, x)),
        x -> Math.abs(x) > 1 ? 0 : 1,
        point);
  }

  SmoothStep step() {
    return new SmoothStep(this, this, monitor, point, true);
  }

  @Override
  public int dimension() {
    return point.length;
  }

  @Override
  public int components() {
    return 1;
  }

  @Override
  public Evaluation evaluate(RowRange rows, double[] at, double[] gradient) {
    monitor.countPasses(1);
    evaluated = at.clone();
    Arrays.setAll(gradient, j -> slope.applyAsDouble(at[j]));
    return new Evaluation(1 + Arrays.stream(at).map(value).sum(), 1, 1);
  }

  @Override
  public double addPenalty(double[] at, double[] gradient) {
    return 0;
  }

  @Override
  public Quality quality() {
    return quality;
  }

  @Override
  public void refresh(Effort effort) {
    diagonal = Arrays.stream(evaluated).map(x -> curvature.applyAsDouble(x) + damping).toArray();
    canImprove &= effort != Effort.BEST;
  }

  @Override
  public double refreshCost(Effort effort) {
    return effort == Effort.USUAL ? usualCost : effort == Effort.BEST ? bestCost : strongerCost;
  }

  @Override
  public boolean canImprove() {
    return canImprove;
  }

  @Override
  public void stopSampling() {
    samples = false;
  }

  @Override
  public double range() {
    return range;
  }

  @Override
  public boolean takesDamping() {
    return takesDamping;
  }

  @Override
  public void setDamping(double ridge) {
    damping = ridge;
  }

  @Override
  public Drift drift() {
    return Drift.UNKNOWN;
  }

  @Override
  public double roundingFloor(double[] at) {
    return 0;
  }

  @Override
  public int firstBlock() {
    return 0;
  }

  @Override
  public void extend(RowRange block) {}

  @Override
  public void complete(double share) {}

  @Override
  public void solve(double[] vector) {
    Arrays.setAll(vector, j -> vector[j] / diagonal[j]);
  }

  @Override
  public double gapBound(double[] gradient) {
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public void close() {}
}
