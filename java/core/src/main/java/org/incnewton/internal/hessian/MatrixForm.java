package org.incnewton.internal.hessian;

import java.util.Optional;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.rows.Gathering;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.spi.Precision;

/** The forms that serve any problem, from the cheapest to the most exact. */
public enum MatrixForm implements HessianForm {
  DIAGONAL("the Hessian's diagonal", Quality.ROUGH, Precision.FLOAT32, Gathering.Kind.DIAGONAL),
  BLOCKS(
      "a block of the Hessian for each class",
      Quality.ROUGH,
      Precision.FLOAT32,
      Gathering.Kind.CLASS_BLOCKS),
  SINGLE(
      "a dense Hessian in float32", Quality.APPROXIMATE, Precision.FLOAT32, Gathering.Kind.FLOAT32),
  DOUBLE("a dense Hessian in float64", Quality.EXACT, Precision.FLOAT64, Gathering.Kind.FLOAT64),
  /** Made from the rows themselves, so it does not square the condition number. */
  SQUARE_ROOT(
      "the Hessian's factor, by orthogonal updates",
      Quality.EXACT,
      Precision.FLOAT64,
      Gathering.Kind.FACTOR);

  /** The least scaled eigenvalue at which a factor is still good to a few tenths. */
  static final double FLOAT32_LIMIT = 2e-6;

  static final double FLOAT64_LIMIT = 1e-14;

  /**
   * With so many rows for each unknown, blocks take as many terms as a whole matrix would, and a
   * sweep over a part of the rows comes near the optimum.
   */
  private static final double AMPLE_ROWS = 5;

  /**
   * With fewer they take fewer terms, since a row has only some that matter, down to this share.
   */
  private static final double LEAST_BLOCK_SHARE = 0.25;

  final Precision precision;

  private final String description;
  private final Quality quality;
  private final Gathering.Kind gathered;

  MatrixForm(String description, Quality quality, Precision precision, Gathering.Kind gathered) {
    this.description = description;
    this.quality = quality;
    this.precision = precision;
    this.gathered = gathered;
  }

  @Override
  public String description() {
    return description;
  }

  @Override
  public Quality quality() {
    return quality;
  }

  /** Where curvature can vanish, the square-root form would trust directions that are noise. */
  @Override
  public boolean suits(GlmObjective objective) {
    return fits(objective.costs(), objective.memory())
        && !(this == SQUARE_ROOT && objective.loss().family().hasFlatPieces());
  }

  /** Whether its triangles, the matrix and the factor, fit in memory. */
  public boolean fits(Costs costs, long memory) {
    if (this == DIAGONAL || (this == BLOCKS && costs.outputs() == 1)) {
      return this == DIAGONAL;
    }
    double scratch = costs.outputs() > 1 || !costs.dense() ? 4 * costs.width() * costs.width() : 0;
    double triangles = this == SQUARE_ROOT ? 1 : 2;
    return triangles * precision.bytes() * costs.dimension() * side(costs) / 2 + scratch
        <= costs.freeBytes(memory);
  }

  private double side(Costs costs) {
    return this == DIAGONAL ? 0 : this == BLOCKS ? costs.width() : costs.dimension();
  }

  @Override
  public Hessian open(GlmObjective objective) {
    return this == SQUARE_ROOT ? new SquareRootHessian(objective) : openStored(objective);
  }

  /** Its entries themselves. Those of the square-root form are the whole matrix's. */
  StoredHessian openStored(GlmObjective objective) {
    return this == DIAGONAL
        ? new DiagonalHessian(objective)
        : new DenseHessian(objective, this == BLOCKS ? objective.layout().outputs() : 1, precision);
  }

  @Override
  public boolean refactors() {
    return this != SQUARE_ROOT;
  }

  /**
   * A penalised fit keeps its dependent columns. Along them the gradient is rounding alone, and
   * with less curvature than this a step on it would be long enough to spoil the objective.
   */
  @Override
  public double leastJitter(GlmObjective objective) {
    return this != SQUARE_ROOT ? 0 : objective.penalty().penalisesAny() ? 1e-20 : 1e-28;
  }

  private boolean samples() {
    return this != DIAGONAL && this != SQUARE_ROOT;
  }

  private double shareOfTerms(Costs costs) {
    double ample = costs.rows() / costs.dimension() / AMPLE_ROWS;
    return this == BLOCKS ? Math.max(LEAST_BLOCK_SHARE, Math.min(1, ample)) : 1;
  }

  private double allTerms(Costs costs) {
    return isWhole() ? costs.wholeTerms() : costs.rows() * costs.outputs();
  }

  @Override
  public double terms(GlmObjective objective, double wanted, double sparePasses) {
    return terms(objective.costs(), wanted, sparePasses);
  }

  double terms(Costs costs, double wanted, double sparePasses) {
    double spare = sparePasses * costs.pass() / costs.term(precision);
    double terms = Math.max(shareOfTerms(costs) * wanted, spare);
    return samples() && terms < allTerms(costs) ? terms : Double.POSITIVE_INFINITY;
  }

  @Override
  public double refreshCost(GlmObjective objective, double terms) {
    return refreshCost(objective.costs(), terms);
  }

  double refreshCost(Costs costs, double terms) {
    double n = costs.dimension();
    return switch (this) {
      case DIAGONAL ->
          costs.dense() && costs.resident()
              ? costs.pass()
              : allTerms(costs)
                  * costs.perRow()
                  * costs.rates().sparseEntry()
                  / costs.rates().devices();
      case SQUARE_ROOT ->
          (costs.rows() * costs.outputs() + n)
              * n
              * n
              * 4
              * costs.rates().doubleCost()
              / costs.rates().flops();
      default ->
          Math.min(terms, allTerms(costs)) * costs.term(precision)
              + 3 * allTerms(costs)
              + factorCost(costs);
    };
  }

  public double factorCost(Costs costs) {
    return this == DIAGONAL ? costs.dimension() : costs.factor(side(costs), precision);
  }

  @Override
  public double stepCost(GlmObjective objective) {
    return objective.costs().step(side(objective.costs()), precision);
  }

  @Override
  public double leastTrustedEigenvalue() {
    return this == SINGLE ? FLOAT32_LIMIT : this == DOUBLE ? FLOAT64_LIMIT : 0;
  }

  /** Rows that stream, or that are not independent, can only be taken all at once. */
  @Override
  public boolean sweeps(GlmObjective objective) {
    Costs costs = objective.costs();
    return samples()
        && shareOfTerms(costs) == 1
        && costs.resident()
        && objective.loss().rowsAreIndependent()
        && factorCost(costs) <= 2 * costs.pass();
  }

  @Override
  public Optional<HessianForm> stronger(GlmObjective objective) {
    return Optional.<HessianForm>of(upTo(SINGLE, objective)).filter(form -> form != DIAGONAL);
  }

  @Override
  public HessianForm best(GlmObjective objective) {
    return upTo(DOUBLE, objective);
  }

  @Override
  public HessianForm safer(GlmObjective objective) {
    return isWhole() ? upTo(this == SINGLE ? DOUBLE : SQUARE_ROOT, objective) : this;
  }

  /** The first form that suits from {@code wanted} down, and no worse than this. */
  private MatrixForm upTo(MatrixForm wanted, GlmObjective objective) {
    for (int place = wanted.ordinal(); place > ordinal(); place--) {
      if (values()[place].suits(objective)) {
        return values()[place];
      }
    }
    return this;
  }

  @Override
  public void announce(GlmObjective objective, double terms) {
    double perMatrix = this == BLOCKS ? terms / objective.layout().outputs() : terms;
    objective
        .rows()
        .expect(
            new Gathering(gathered, perMatrix / objective.components()),
            refreshCost(objective, terms) / stepCost(objective));
  }
}
