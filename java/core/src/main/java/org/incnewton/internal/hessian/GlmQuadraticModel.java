package org.incnewton.internal.hessian;

import java.util.Arrays;
import java.util.Optional;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.LowRankModel;
import org.incnewton.internal.solve.QuadraticModel;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;

/**
 * The best {@link HessianForm} of Hessian that a proximal fit can afford. An L1 penalty leaves
 * dependent columns dependent, so the whole matrix is held in float64 and always damped a little.
 */
public final class GlmQuadraticModel implements QuadraticModel {
  /** Terms are kept beyond their budget while they cost less than this many passes. */
  private static final double SPARE_PASSES = 2;

  /** Work, as {@link Costs} counts it, that is too little to save. */
  private static final double NEGLIGIBLE_WORK = 2e7;

  /** About how often the free coordinates change, and M is factored, for one Hessian. */
  private static final double FACTORS_PER_REFRESH = 8;

  /** About the steps with blocks that gain as much as one with the whole Hessian. */
  private static final double BLOCK_STEPS = 2;

  /** The share of its diagonal that M gains, a little above the rounding of its factor. */
  private static final double FLOAT64_DAMPING = 1e-12;

  private static final double FLOAT32_DAMPING = 1e-4;
  private static final double LEAST_DAMPING = 1e-15;

  private final GlmObjective objective;

  private final double[] curvatures;
  private final double[] shift;
  private final double[] diagonal;
  private final boolean[] factoredFace;
  private HessianForm form;
  private StoredHessian hessian;
  private double[] ridge;
  private double damping;
  private double float64Damping = FLOAT64_DAMPING;
  private double budget;
  private long seed;
  private boolean factored;

  public GlmQuadraticModel(GlmObjective objective) {
    this.objective = objective;
    int size = objective.dimension();
    curvatures = new double[size];
    shift = new double[size];
    diagonal = new double[size];
    ridge = new double[size];
    factoredFace = new boolean[size];
    budget = HessianForms.TERMS_PER_UNKNOWN * size;
    double allowed =
        HessianForms.FIRST_REFRESH * MatrixForm.DIAGONAL.stepCost(objective) + NEGLIGIBLE_WORK;
    if (eliminates(objective)) {
      form = EliminatedForm.ELIMINATED;
    } else if (cost(wholeForm()) <= allowed) {
      form = wholeForm();
    } else {
      form = cost(MatrixForm.BLOCKS) <= allowed ? MatrixForm.BLOCKS : MatrixForm.DIAGONAL;
    }
    hessian = (StoredHessian) form.open(objective);
    form.announce(objective, terms(form));
  }

  /** Large categories are eliminated wherever a smooth fit would do so. */
  public static boolean eliminates(GlmObjective objective) {
    return EliminatedForm.ELIMINATED.suits(objective)
        && !isCheap(objective.costs())
        && HessianForms.first(objective, false) == EliminatedForm.ELIMINATED;
  }

  /**
   * Whether a whole Hessian of all the columns costs so little that choosing some saves nothing.
   */
  public static boolean isCheap(Costs costs) {
    return FACTORS_PER_REFRESH * MatrixForm.DOUBLE.factorCost(costs)
        <= costs.pass() + NEGLIGIBLE_WORK;
  }

  /**
   * Roughly a fit of so many steps with whole Hessians, or of more with their blocks or diagonals.
   *
   * @param costs those of some of the objective's columns
   */
  public static double fitCost(GlmObjective whole, Costs costs, double refreshes, double steps) {
    MatrixForm form = MatrixForm.DOUBLE;
    double wanted = HessianForms.TERMS_PER_UNKNOWN * costs.dimension();
    double refresh = form.refreshCost(costs, wanted) + FACTORS_PER_REFRESH * form.factorCost(costs);
    double byColumns = refreshes * refresh + steps * costs.step(costs.dimension(), form.precision);
    double byRows =
        RowSpaceForm.suits(whole, costs)
            ? RowSpaceForm.firstCost(costs, 0) + steps * RowSpaceForm.stepCost(costs)
            : Double.POSITIVE_INFINITY;
    double rough = HessianForms.ROUGH_STEPS * costs.step(0, form.precision);
    if (costs.outputs() > 1 && costs.rows() >= costs.width()) {
      MatrixForm blocks = MatrixForm.BLOCKS;
      double making = blocks.refreshCost(costs, blocks.terms(costs, wanted, SPARE_PASSES));
      double step = costs.step(costs.width(), blocks.precision) + blocks.factorCost(costs);
      rough = Math.min(rough, refreshes * making + BLOCK_STEPS * steps * step);
    }
    return Math.min(Math.min(byColumns, byRows), rough);
  }

  public HessianForm form() {
    return form;
  }

  private double terms(HessianForm kind) {
    double wanted =
        kind == MatrixForm.BLOCKS ? HessianForms.firstBudget(objective.costs()) : budget;
    return kind.terms(objective, wanted, SPARE_PASSES);
  }

  /** Infinite for a form that does not fit in memory. */
  private double cost(HessianForm kind) {
    if (!kind.suits(objective)) {
      return Double.POSITIVE_INFINITY;
    }
    return kind instanceof MatrixForm matrix
        ? kind.refreshCost(objective, terms(kind))
            + FACTORS_PER_REFRESH * matrix.factorCost(objective.costs())
        : RowSpaceForm.firstCost(objective.costs(), FACTORS_PER_REFRESH);
  }

  /** A matrix with a side for each row or for each column, whichever is cheaper. */
  private HessianForm wholeForm() {
    return !isCheap(objective.costs()) && cost(RowSpaceForm.ROW_SPACE) < cost(MatrixForm.DOUBLE)
        ? RowSpaceForm.ROW_SPACE
        : MatrixForm.DOUBLE;
  }

  private HessianForm strongerForm() {
    boolean blocks = form == MatrixForm.DIAGONAL && Double.isFinite(cost(MatrixForm.BLOCKS));
    return blocks ? MatrixForm.BLOCKS : wholeForm();
  }

  @Override
  public Optional<LowRankModel> lowRank() {
    return hessian instanceof RowSpaceHessian rows
        ? Optional.of(rows.shiftedBy(shift))
        : Optional.empty();
  }

  @Override
  public Quality quality() {
    return form.isWhole() && Double.isFinite(terms(form)) ? Quality.APPROXIMATE : form.quality();
  }

  @Override
  public boolean isDiagonal() {
    return form == MatrixForm.DIAGONAL;
  }

  @Override
  public void setRidge(double[] newRidge) {
    if (!Arrays.equals(ridge, newRidge)) {
      ridge = newRidge;
      updateShift();
    }
  }

  @Override
  public void refresh(Effort effort) {
    if (effort != Effort.USUAL && canImprove()) {
      strengthen(effort);
    }
    HessianForms.noteIfSlow(form, objective, terms(form));
    form.announce(objective, terms(form));
    objective.monitor().countCurvatureWork(form.refreshCost(objective, terms(form)));
    hessian.clear();
    hessian.add(RowRange.all(objective.components()), new ImportanceSampling(terms(form), ++seed));
    hessian.diagonal(curvatures);
    damping = form == MatrixForm.BLOCKS ? FLOAT32_DAMPING : float64Damping;
    updateShift();
  }

  @Override
  public void dampLeast() {
    float64Damping = LEAST_DAMPING;
    if (form.isWhole()) {
      damping = LEAST_DAMPING;
      updateShift();
    }
  }

  private void strengthen(Effort effort) {
    if (form.isWhole()) {
      budget =
          effort == Effort.BEST
              ? Double.POSITIVE_INFINITY
              : HessianForms.BUDGET_GROWTH * terms(form);
    } else {
      hessian.close();
      form = strongerForm();
      hessian = (StoredHessian) form.open(objective);
    }
  }

  @Override
  public double refreshCost(Effort effort) {
    if (effort != Effort.USUAL && !canImprove()) {
      return Double.POSITIVE_INFINITY;
    }
    // A new form needs several Hessians, and the steps between them are dearer too.
    double cost =
        effort == Effort.USUAL || form.isWhole()
            ? form.refreshCost(objective, terms(form))
            : 3 * cost(strongerForm());
    return objective.rows().passesPerRefresh() + cost / form.stepCost(objective);
  }

  @Override
  public boolean refreshIsFree() {
    return objective.rows().holdsCurvature();
  }

  @Override
  public boolean canImprove() {
    return Double.isFinite(form.isWhole() ? terms(form) : cost(strongerForm()));
  }

  @Override
  public Drift drift() {
    return objective.drift();
  }

  /** A column that no curved row holds is given one row's worth, so that its step is finite. */
  private void updateShift() {
    for (int j = 0; j < shift.length; j++) {
      shift[j] = ridge[j] + damping * curvatures[j];
      if (!(shift[j] >= Double.MIN_NORMAL)) {
        shift[j] = objective.meanWeight();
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
    if (form == MatrixForm.DIAGONAL) {
      for (int j = 0; j < vector.length; j++) {
        vector[j] /= diagonal[j];
      }
      return;
    }
    // A search through the rows may have left the factor on another face.
    if (!factored || !Arrays.equals(free, factoredFace) || hessian instanceof LowRankModel) {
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
    if (form instanceof MatrixForm matrix) {
      objective.monitor().countCurvatureWork(matrix.factorCost(objective.costs()));
    }
    return hessian.factor(held, free);
  }

  @Override
  public void close() {
    hessian.close();
  }
}
