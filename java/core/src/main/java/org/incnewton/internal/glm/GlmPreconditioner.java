package org.incnewton.internal.glm;

import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.Preconditioner;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.Thinning;

/**
 * Keeps the cheapest {@link HessianForm} of Hessian that serves, from as few rows as serve. It
 * moves to a dearer one when the method finds progress slow, or when a factor cannot be trusted.
 */
final class GlmPreconditioner implements Preconditioner {
  /** Terms kept for each unknown, at first. The factor is then right to about a fifth. */
  private static final double TERMS_PER_UNKNOWN = 30;

  private static final double BUDGET_GROWTH = 2;

  /** Terms are kept beyond their budget while they cost less than this share of a pass. */
  private static final double SPARE_PASSES = 0.5;

  /** The dearest first Hessian, in passes. */
  private static final double FIRST_REFRESH = 25;

  /**
   * The share of the budget for a block of the sweep that holds all rows; smaller ones get less.
   */
  private static final double SWEEP_TERMS = 0.35;

  /** Enough rows that a step on them is more than noise. */
  private static final int LEAST_FIRST_BLOCK = 256;

  private final GlmObjective objective;
  private final Costs costs;
  private final ConvexityBound bound;
  private Factorization current;
  private double budget;
  private long seed;
  private boolean thinned;
  private boolean damped;
  private double[] roots;

  /** With {@code illConditioned}, it uses the square-root form from the start. */
  GlmPreconditioner(GlmObjective objective, boolean illConditioned) {
    this.objective = objective;
    costs = new Costs(objective.problem);
    bound = new ConvexityBound(objective);
    budget = TERMS_PER_UNKNOWN * objective.dimension();
    boolean squareRoot = illConditioned && isAllowed(HessianForm.SQUARE_ROOT);
    current = new Factorization(squareRoot ? HessianForm.SQUARE_ROOT : firstShape(), objective);
    roots = new double[objective.dimension()];
    announce();
  }

  /** Lets passes over blocks gather the usual refresh's curvature as they go. */
  private void announce() {
    if (objective.workspace instanceof BlockWorkspace blocks) {
      boolean constant = objective.spec.loss().isQuadratic();
      double wanted = constant && !objective.spec.isPenalised() ? Double.POSITIVE_INFINITY : budget;
      double price = cost(current.shape, wanted) / costs.step(current.shape);
      blocks.expect(current.shape, terms(current.shape, wanted), price, constant);
    }
  }

  @Override
  public boolean refreshIsFree() {
    return objective.workspace instanceof BlockWorkspace blocks && blocks.holdsCurvature();
  }

  private HessianForm firstShape() {
    for (HessianForm shape :
        new HessianForm[] {HessianForm.DOUBLE, HessianForm.SINGLE, HessianForm.BLOCKS}) {
      double allowed =
          (shape == HessianForm.DOUBLE ? 1 : FIRST_REFRESH) * costs.step(HessianForm.DIAGONAL);
      double cost =
          shape == HessianForm.DOUBLE
              ? cost(HessianForm.DOUBLE, budget) - cost(HessianForm.SINGLE, budget)
              : cost(shape, budget);
      if (isAllowed(shape) && cost <= allowed) {
        return shape;
      }
    }
    return HessianForm.DIAGONAL;
  }

  /** Where curvature can vanish, the square-root form would trust directions that are noise. */
  private boolean isAllowed(HessianForm shape) {
    boolean curved = !objective.spec.loss().family().hasFlatPieces();
    return costs.fits(shape, objective.backend.memory())
        && (curved || shape != HessianForm.SQUARE_ROOT);
  }

  /** The first allowed shape from {@code wanted} down, and no worse than the present one. */
  private HessianForm atMost(HessianForm wanted) {
    HessianForm shape = wanted;
    while (shape.compareTo(current.shape) > 0 && !isAllowed(shape)) {
      shape = HessianForm.values()[shape.ordinal() - 1];
    }
    return shape.compareTo(current.shape) > 0 ? shape : current.shape;
  }

  private HessianForm shapeFor(Effort effort) {
    return switch (effort) {
      case USUAL -> current.shape;
      case STRONGER -> atMost(HessianForm.SINGLE);
      case UTMOST -> atMost(HessianForm.DOUBLE);
    };
  }

  private double budgetFor(Effort effort) {
    boolean sameShape = shapeFor(effort) == current.shape;
    return switch (effort) {
      case USUAL -> budget;
      case STRONGER -> sameShape ? BUDGET_GROWTH * budget : budget;
      case UTMOST -> Double.POSITIVE_INFINITY;
    };
  }

  private double terms(HessianForm shape, double wanted) {
    double terms = Math.max(wanted, SPARE_PASSES * costs.pass() / costs.term(shape));
    return terms >= costs.terms(shape) ? Double.POSITIVE_INFINITY : terms;
  }

  private double cost(HessianForm shape, double wanted) {
    return costs.refresh(shape, terms(shape, wanted));
  }

  @Override
  public Quality quality() {
    if (!current.shape.isWhole() || (damped && current.shape == HessianForm.SINGLE)) {
      return Quality.ROUGH;
    }
    return thinned || current.shape == HessianForm.SINGLE ? Quality.THINNED : Quality.EXACT;
  }

  @Override
  public int firstBlock() {
    int asked = objective.monitor.settings().blockSize();
    int rows = asked > 0 ? asked : Math.max(LEAST_FIRST_BLOCK, objective.problem.width());
    boolean pays =
        current.shape != HessianForm.DIAGONAL
            && current.shape != HessianForm.SQUARE_ROOT
            && rows <= objective.components() / 4
            && costs.factor(current.shape) <= 2 * costs.pass();
    return pays ? rows : 0;
  }

  @Override
  public void extend(RowRange block) {
    double wanted = terms(current.shape, budget) * SWEEP_TERMS;
    double share = Math.sqrt((double) block.count() / block.total());
    current.hessian.add(block, new Thinning(wanted * share, ++seed));
    thinned |= Double.isFinite(wanted);
    factorOrDamp(objective.meanWeight);
  }

  @Override
  public void complete(double share) {
    thinned |= share < 1;
    current.hessian.scale(1 / share);
    settle();
  }

  @Override
  public void refresh(Effort effort) {
    double wanted = budgetFor(effort);
    HessianForm shape = shapeFor(effort);
    budget = effort == Effort.UTMOST ? budget : wanted;
    rebuild(shape, wanted);
  }

  @Override
  public void keep(SavedState state) {
    budget = state.keep("refresh.budget", budget);
    seed = state.keep("refresh.seed", (int) seed);
    state.require(budget >= 1, "refresh.budget");
    reshape(atMost(state.keep("refresh.shape", current.shape)));
    announce();
  }

  private void reshape(HessianForm shape) {
    if (shape != current.shape) {
      current.close();
      current = new Factorization(shape, objective);
    }
  }

  private void rebuild(HessianForm shape, double wanted) {
    reshape(shape);
    Thinning thinning = new Thinning(terms(shape, wanted), ++seed);
    thinned =
        !thinning.keepsAll() && shape != HessianForm.DIAGONAL && shape != HessianForm.SQUARE_ROOT;
    announce();
    current.hessian.clear();
    current.hessian.add(RowRange.all(objective.components()), thinning);
    settle();
  }

  /** Factors; where that cannot be trusted, climbs to float64, all rows, and the square root. */
  private void settle() {
    damped = !current.factor(0);
    if (damped && current.shape == HessianForm.SINGLE && isAllowed(HessianForm.DOUBLE)) {
      rebuild(HessianForm.DOUBLE, budget);
    } else if (damped && current.shape == HessianForm.DOUBLE && thinned) {
      budget = Double.POSITIVE_INFINITY;
      rebuild(HessianForm.DOUBLE, budget);
    } else if (damped
        && current.shape == HessianForm.DOUBLE
        && isAllowed(HessianForm.SQUARE_ROOT)) {
      rebuild(HessianForm.SQUARE_ROOT, budget);
    } else {
      if (damped) {
        current.factorDamped(0);
      }
      roots = objective.coordinates.userRoots(current.diagonal);
    }
  }

  private void factorOrDamp(double ridge) {
    if (!current.factor(ridge)) {
      current.factorDamped(ridge);
    }
  }

  @Override
  public double refreshCost(Effort effort) {
    HessianForm shape = shapeFor(effort);
    if (effort == Effort.STRONGER && shape == HessianForm.DIAGONAL) {
      return Double.POSITIVE_INFINITY;
    }
    double ownPass = objective.workspace instanceof BlockWorkspace ? 1 : 0;
    return ownPass + cost(shape, budgetFor(effort)) / costs.step(current.shape);
  }

  @Override
  public boolean canImprove() {
    return thinned || shapeFor(Effort.UTMOST) != current.shape;
  }

  @Override
  public Drift drift() {
    return objective.spec.loss().isQuadratic() ? Drift.NONE : objective.workspace.drift();
  }

  @Override
  public void solve(double[] vector) {
    current.solve(vector);
  }

  @Override
  public double gapBound(double[] gradient) {
    return bound.of(gradient, current.diagonal);
  }

  @Override
  public double roundingFloor(double[] point) {
    double sum = 0;
    for (int j = 0; j < point.length; j++) {
      double error = Math.ulp(1.0) * point[j] * roots[j];
      sum += error * error;
    }
    return Double.isFinite(sum) ? sum : 0;
  }

  @Override
  public void close() {
    current.close();
  }
}
