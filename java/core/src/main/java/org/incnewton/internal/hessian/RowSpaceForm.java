package org.incnewton.internal.hessian;

import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.spi.Precision;

/**
 * The exact Hessian of a ridge on far more columns than rows, held as a {@link RowSpaceHessian}. It
 * serves proximal steps, whose optimum does not lie in the span of the rows.
 */
enum RowSpaceForm implements HessianForm {
  ROW_SPACE;

  /** About the rounds of a step's search, each with two products and a factor. */
  private static final double ROUNDS = 3;

  @Override
  public String description() {
    return "the exact Hessian, through the rows' Gram matrix";
  }

  @Override
  public Quality quality() {
    return Quality.EXACT;
  }

  @Override
  public boolean suits(GlmObjective objective) {
    return suits(objective, objective.costs());
  }

  /**
   * The same for some of its columns, which have these costs. Where the rows' curvature can vanish,
   * exact steps overshoot and gain nothing on a diagonal's.
   */
  static boolean suits(GlmObjective objective, Costs costs) {
    return objective.rows().resident().isPresent()
        && objective.loss().rowsAreIndependent()
        && !objective.loss().family().hasFlatPieces()
        && costs.outputs() == 1
        && objective.penalty().l2() > 0
        && 2 * costs.rows() < costs.width()
        && 4 * Double.BYTES * costs.rows() * costs.rows()
            <= costs.freeBytes(Math.min(objective.memory(), Runtime.getRuntime().maxMemory()));
  }

  @Override
  public Hessian open(GlmObjective objective) {
    return new RowSpaceHessian(objective);
  }

  /** The Gram matrix outlives a refresh. */
  @Override
  public double refreshCost(GlmObjective objective, double terms) {
    return objective.costs().pass();
  }

  @Override
  public double stepCost(GlmObjective objective) {
    return stepCost(objective.costs());
  }

  static double stepCost(Costs costs) {
    return ROUNDS * (2 * costs.step(0, Precision.FLOAT64) + factorCost(costs));
  }

  /** The Gram matrix of half the columns, and so many factors. */
  static double firstCost(Costs costs, double factors) {
    return costs.rowGram() / 2 + factors * factorCost(costs);
  }

  private static double factorCost(Costs costs) {
    return costs
        .withColumns(costs.rows() - 1, costs.rows() - 1, true)
        .factor(costs.rows(), Precision.FLOAT64);
  }
}
