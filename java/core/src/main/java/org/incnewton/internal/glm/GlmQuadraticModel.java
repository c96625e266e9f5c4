package org.incnewton.internal.glm;

import java.util.Arrays;
import org.incnewton.internal.solve.QuadraticModel;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.Thinning;

/**
 * The best {@link HessianForm} of Hessian that a proximal fit can afford. An L1 penalty leaves
 * dependent columns dependent, so the whole matrix is held in float64 and always damped a little.
 */
final class GlmQuadraticModel implements QuadraticModel, AutoCloseable {
  private static final double TERMS_PER_UNKNOWN = 30;
  private static final double BUDGET_GROWTH = 2;

  /** Terms are kept beyond their budget while they cost less than this many passes. */
  private static final double SPARE_PASSES = 2;

  /** The dearest first Hessian, in steps. */
  private static final double FIRST_REFRESH = 25;

  /** Work, as {@link Costs} counts it, that is too little to save. */
  private static final double TRIFLE = 2e7;

  /** About how often the free coordinates change, and M is factored, for one Hessian. */
  private static final double FACTORS_PER_REFRESH = 8;

  /** The share of its diagonal that M gains, a little above the rounding of its factor. */
  private static final double FLOAT64_DAMPING = 1e-12;

  private static final double FLOAT32_DAMPING = 1e-4;

  private final GlmObjective objective;
  private final Costs costs;
  private final double[] curvatures;
  private final double[] shift;
  private final double[] diagonal;
  private final boolean[] factoredFace;
  private HessianForm shape;
  private Hessian hessian;
  private double[] ridge;
  private double damping;
  private double budget;
  private long seed;
  private boolean factored;

  GlmQuadraticModel(GlmObjective objective) {
    this.objective = objective;
    costs = new Costs(objective.problem);
    int size = objective.dimension();
    curvatures = new double[size];
    shift = new double[size];
    diagonal = new double[size];
    ridge = new double[size];
    factoredFace = new boolean[size];
    budget = TERMS_PER_UNKNOWN * size;
    double allowed = FIRST_REFRESH * costs.step(HessianForm.DIAGONAL) + TRIFLE;
    shape =
        cost(HessianForm.DOUBLE) <= allowed
            ? HessianForm.DOUBLE
            : cost(HessianForm.BLOCKS) <= allowed ? HessianForm.BLOCKS : HessianForm.DIAGONAL;
    hessian = Hessian.of(shape, objective);
  }

  /**
   * Whether a whole Hessian of all the columns costs so little that choosing some saves nothing.
   */
  static boolean isCheap(GlmObjective objective) {
    Costs costs = new Costs(objective.problem);
    return FACTORS_PER_REFRESH * costs.factor(HessianForm.DOUBLE) <= costs.pass() + TRIFLE;
  }

  private double terms(HessianForm kind) {
    double terms = Math.max(budget, SPARE_PASSES * costs.pass() / costs.term(kind));
    return terms >= costs.terms(kind) ? Double.POSITIVE_INFINITY : terms;
  }

  /** Infinite for a shape that does not fit in memory. */
  private double cost(HessianForm kind) {
    return costs.fits(kind, objective.backend.memory())
        ? costs.refresh(kind, terms(kind)) + FACTORS_PER_REFRESH * costs.factor(kind)
        : Double.POSITIVE_INFINITY;
  }

  private HessianForm strongerShape() {
    boolean blocks = shape == HessianForm.DIAGONAL && Double.isFinite(cost(HessianForm.BLOCKS));
    return blocks ? HessianForm.BLOCKS : HessianForm.DOUBLE;
  }

  @Override
  public boolean isRough() {
    return !shape.isWhole();
  }

  @Override
  public boolean isDiagonal() {
    return shape == HessianForm.DIAGONAL;
  }

  @Override
  public void setRidge(double[] newRidge) {
    if (!Arrays.equals(ridge, newRidge)) {
      ridge = newRidge;
      updateShift();
    }
  }

  @Override
  public void refresh() {
    hessian.clear();
    hessian.add(RowRange.all(objective.components()), new Thinning(terms(shape), ++seed));
    hessian.diagonal(curvatures);
    damping = shape == HessianForm.BLOCKS ? FLOAT32_DAMPING : FLOAT64_DAMPING;
    updateShift();
  }

  @Override
  public void strengthen() {
    if (shape.isWhole()) {
      budget = BUDGET_GROWTH * terms(shape);
    } else {
      hessian.close();
      shape = strongerShape();
      hessian = Hessian.of(shape, objective);
    }
    refresh();
  }

  @Override
  public double refreshCost() {
    return costs.refresh(shape, terms(shape)) / costs.step(shape);
  }

  @Override
  public double strengthenCost() {
    if (shape.isWhole()) {
      return Double.isFinite(terms(shape)) ? refreshCost() : Double.POSITIVE_INFINITY;
    }
    // A fit needs several Hessians, and the steps between them are dearer too.
    return 3 * cost(strongerShape()) / costs.step(shape);
  }

  @Override
  public Drift drift() {
    return objective.spec.loss().isQuadratic() ? Drift.NONE : objective.workspace.drift();
  }

  /** A column that no curved row holds is given one row's worth, so that its step is finite. */
  private void updateShift() {
    for (int j = 0; j < shift.length; j++) {
      shift[j] = ridge[j] + damping * curvatures[j];
      if (!(shift[j] >= Double.MIN_NORMAL)) {
        shift[j] = objective.meanWeight;
      }
      diagonal[j] = curvatures[j] + shift[j];
    }
    factored = false;
  }

  @Override
  public double[] diagonal() {
    return diagonal;
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    hessian.multiply(vector, product);
    for (int j = 0; j < vector.length; j++) {
      product[j] += shift[j] * vector[j];
    }
  }

  @Override
  public void solve(boolean[] free, double[] vector) {
    if (shape == HessianForm.DIAGONAL) {
      for (int j = 0; j < vector.length; j++) {
        vector[j] /= diagonal[j];
      }
      return;
    }
    if (!factored || !Arrays.equals(free, factoredFace)) {
      while (!factor(free) && damping < 1) {
        damping *= 100;
        updateShift();
      }
      System.arraycopy(free, 0, factoredFace, 0, free.length);
      factored = true;
    }
    hessian.solve(vector);
    for (int j = 0; j < vector.length; j++) {
      vector[j] = free[j] ? vector[j] : 0;
    }
  }

  private boolean factor(boolean[] free) {
    double[] held = new double[shift.length];
    for (int j = 0; j < held.length; j++) {
      held[j] = free[j] ? shift[j] : Conditioning.leaveOut(curvatures[j]);
    }
    objective.monitor.countFactorization();
    return hessian.factor(held);
  }

  @Override
  public void close() {
    hessian.close();
  }
}
