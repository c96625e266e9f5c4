package org.incnewton.internal.hessian;

import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.glm.ConvexityBound;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.Preconditioner;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/**
 * Keeps the cheapest {@link HessianForm} that serves, from as few rows as serve. It moves to a
 * dearer one when the method finds progress slow, or when a factor cannot be trusted.
 */
public final class GlmPreconditioner implements Preconditioner {
  /**
   * The share of the budget for a block of the sweep that holds all rows; smaller ones get less.
   */
  private static final double SWEEP_TERMS = 0.35;

  /** Enough rows that a step on them is more than noise. */
  private static final int LEAST_FIRST_BLOCK = 256;

  /** The share of a step's cost that is not worth saving. */
  private static final double NEGLIGIBLE_SHARE = 0.01;

  private final GlmObjective objective;
  private final ConvexityBound bound;
  private Factorization current;
  private double budget;
  private long seed;
  private double damping;
  private double lastMove;

  /** Whether the form has damped itself, so that it must soon be made again. */
  private boolean dampedForMove;

  private boolean sampled;
  private boolean jittered;
  private double[] roots;

  /** With {@code illConditioned}, it uses the square-root form from the start. */
  public GlmPreconditioner(GlmObjective objective, boolean illConditioned) {
    this.objective = objective;
    bound = new ConvexityBound(objective);
    budget = HessianForms.firstBudget(objective.costs());
    current = new Factorization(HessianForms.first(objective, illConditioned), objective);
    roots = new double[objective.dimension()];
    HessianForms.noteIfSlow(form(), objective, terms(form(), budget));
    announce();
  }

  public HessianForm form() {
    return current.form;
  }

  /** Lets passes over blocks gather the usual refresh's curvature as they go. */
  private void announce() {
    boolean exact = objective.loss().isQuadratic() && !objective.penalty().penalisesAny();
    form().announce(objective, terms(form(), exact ? Double.POSITIVE_INFINITY : budget));
  }

  @Override
  public boolean refreshIsFree() {
    return objective.rows().holdsCurvature();
  }

  @Override
  public double range() {
    return dampedForMove ? 0 : form().range();
  }

  @Override
  public boolean solvesIteratively() {
    return form().solvesIteratively();
  }

  @Override
  public boolean takesDamping() {
    return form().isWhole() && !isUndersampled();
  }

  @Override
  public void setDamping(double ridge) {
    damping = ridge;
  }

  @Override
  public void setLastMove(double move) {
    lastMove = move;
  }

  @Override
  public double squaredLength(double[] move) {
    objective.coordinates().stepToScaled(move);
    return Vectors.dot(move, move);
  }

  /** Whether {@link Effort#BEST} gives the exact Hessian. */
  public boolean canBeExact() {
    return formFor(Effort.BEST).quality() == Quality.EXACT;
  }

  /** A small sample misses directions, and steps along those would be far too long. */
  @Override
  public boolean hasTrueScale() {
    return form().hasTrueScale() && !isSpoiltByJitter() && !isUndersampled();
  }

  private HessianForm formFor(Effort effort) {
    return switch (effort) {
      case USUAL -> form();
      case STRONGER -> form().stronger(objective).orElse(form());
      case BEST -> form().best(objective);
    };
  }

  private double budgetFor(Effort effort) {
    return switch (effort) {
      case USUAL -> budget;
      case STRONGER ->
          formFor(effort) == form()
              ? HessianForms.BUDGET_GROWTH * budget
              : Math.max(budget, HessianForms.TERMS_PER_UNKNOWN * objective.dimension());
      case BEST -> Double.POSITIVE_INFINITY;
    };
  }

  /** A Hessian of so few terms errs more by chance than by age, so only a larger one is better. */
  private boolean isUndersampled() {
    return terms(form(), budget) < HessianForms.FEW_TERMS_PER_UNKNOWN * objective.dimension();
  }

  private double terms(HessianForm form, double wanted) {
    return HessianForms.terms(form, objective, wanted);
  }

  @Override
  public Quality quality() {
    Quality unsampled = form().quality();
    if (isSpoiltByJitter()) {
      return Quality.ROUGH;
    }
    return sampled && unsampled == Quality.EXACT ? Quality.APPROXIMATE : unsampled;
  }

  /** In float32, the jitter that a factor needs is large enough to hide directions. */
  private boolean isSpoiltByJitter() {
    return jittered && form().quality() == Quality.APPROXIMATE;
  }

  @Override
  public int firstBlock() {
    int asked = objective.monitor().settings().blockSize();
    int rows = asked > 0 ? asked : Math.max(LEAST_FIRST_BLOCK, objective.layout().width());
    return form().sweeps(objective) && !isUndersampled() && rows <= objective.components() / 4
        ? rows
        : 0;
  }

  @Override
  public void extend(RowRange block) {
    double wanted = terms(form(), budget) * SWEEP_TERMS;
    double share = Math.sqrt((double) block.count() / block.total());
    current.add(block, new ImportanceSampling(wanted * share, ++seed));
    sampled |= Double.isFinite(wanted);
    if (!current.factor(objective.meanWeight())) {
      current.factorWithJitter(objective.meanWeight());
    }
  }

  @Override
  public void complete(double share) {
    sampled |= share < 1;
    current.standForAll(share);
    factor();
  }

  @Override
  public void refresh(Effort effort) {
    double wanted = budgetFor(effort);
    HessianForm form = formFor(effort);
    budget = effort == Effort.BEST ? budget : wanted;
    rebuild(form, wanted);
  }

  /** Factors the same curvature again, after the objective's ridge has changed. */
  public void penaltyChanged() {
    if (form().refactors()) {
      factor();
    } else {
      rebuild(form(), budget);
    }
  }

  @Override
  public void save(SavedState state) {
    state.put("refresh.budget", budget);
    state.put("refresh.seed", (int) seed);
    state.putChoice("refresh.shape", form().name());
  }

  @Override
  public void restore(SavedState state) {
    budget = state.getDouble("refresh.budget", budget);
    seed = state.getCount("refresh.seed", (int) seed);
    state.require(budget >= 1, "refresh.budget");
    HessianForm saved =
        state.getChoice("refresh.shape", form(), HessianForms.all(), HessianForm::name);
    use(saved.suits(objective) ? saved : form());
    announce();
  }

  private void use(HessianForm form) {
    if (form != form()) {
      current.close();
      current = new Factorization(form, objective);
    }
  }

  private void rebuild(HessianForm form, double wanted) {
    HessianForms.noteIfSlow(form, objective, terms(form, wanted));
    use(form);
    ImportanceSampling sampling = new ImportanceSampling(terms(form, wanted), ++seed);
    sampled = !sampling.keepsAll();
    announce();
    current.clear();
    current.add(RowRange.all(objective.components()), sampling);
    dampedForMove = current.dampAfter(lastMove);
    factor();
  }

  /** Factors; where that cannot be trusted, climbs to float64, all rows, and the square root. */
  private void factor() {
    jittered = !current.factor(damping);
    if (jittered && sampled && form().quality() == Quality.EXACT) {
      budget = Double.POSITIVE_INFINITY;
      rebuild(form(), budget);
    } else if (jittered && form().safer(objective) != form()) {
      rebuild(form().safer(objective), budget);
    } else {
      if (jittered) {
        current.factorWithJitter(damping);
      }
      roots = objective.coordinates().userRoots(current.diagonal);
    }
  }

  @Override
  public double refreshCost(Effort effort) {
    HessianForm form = formFor(effort);
    if (effort == Effort.STRONGER
        ? form().stronger(objective).isEmpty()
        : effort == Effort.USUAL && isUndersampled()) {
      return Double.POSITIVE_INFINITY;
    }
    double cost =
        form.refreshCost(objective, terms(form, budgetFor(effort)))
            + objective.costs().refreshOverhead();
    return objective.rows().passesPerRefresh() + cost / form().stepCost(objective);
  }

  @Override
  public void stopSampling() {
    budget = Double.POSITIVE_INFINITY;
  }

  @Override
  public double unplannedWork() {
    return current.unplannedWork() / form().stepCost(objective);
  }

  @Override
  public boolean canImprove() {
    return sampled || formFor(Effort.BEST) != form();
  }

  /** A form that is made again within a short range never drifts far. */
  @Override
  public Drift drift() {
    return Double.isFinite(range()) ? Drift.NONE : objective.drift();
  }

  @Override
  public void solve(double[] vector) {
    solve(Vector.of(vector));
  }

  @Override
  public void solve(Vector vector) {
    current.solve(vector);
  }

  @Override
  public double gapBound(double[] gradient) {
    return bound.of(gradient, current.diagonal);
  }

  @Override
  public boolean gapBoundIsDear() {
    return objective.costs().refreshOverhead() > NEGLIGIBLE_SHARE * form().stepCost(objective);
  }

  @Override
  public double roundingFloor(double[] point) {
    double floor = roundingFloor(Vector.of(point)).value();
    return Double.isFinite(floor) ? floor : 0;
  }

  @Override
  public Scalar roundingFloor(Vector point) {
    return point.sumOfSquares(Math.ulp(1.0), roots);
  }

  @Override
  public void close() {
    current.close();
  }

  /** Solves with M in the scaled coordinates that it is held in. */
  public void solveScaled(double[] vector) {
    current.solveScaled(vector);
  }
}
