package org.incnewton.internal.hessian;

import java.util.stream.IntStream;
import org.incnewton.internal.cpu.pairs.PairSystem;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.spi.WorkRates;

/** For many classes under a ridge: the Hessian that keeps only the class pairs that matter. */
record ClassPairsForm() implements HessianForm {
  /** The classes kept for an average row, at the least and as a share of them all. */
  private static final double LEAST_KEPT = 5;

  private static final double KEPT_SHARE = 1.0 / 30;

  /** About the steps of a fit under a weak penalty, and the products in each step's solve. */
  private static final double STEPS = 25;

  static final double PRODUCTS = 20;

  /** The cost of one entry of a term, which comes from the cache in float32. */
  private static final double TERM_ENTRY = 0.35;

  /** The cost of the eigenvectors of n columns, over n³. */
  private static final double EIGENVECTORS = 3;

  /** Beyond this spread of weights, a solve that stops early throws the light rows far off. */
  private static final double WIDEST_WEIGHTS = 30;

  /** The terms, each a row and a class, that are kept. */
  static double keptTerms(Costs costs) {
    double perRow = Math.max(LEAST_KEPT, KEPT_SHARE * costs.outputs());
    return costs.rows() * Math.min(costs.outputs(), perRow);
  }

  @Override
  public String name() {
    return "CLASS_PAIRS";
  }

  @Override
  public String description() {
    return "a Hessian of the class pairs that matter";
  }

  @Override
  public Quality quality() {
    return Quality.ROUGH;
  }

  /** The pairs that matter change with any move but the shortest. */
  @Override
  public double range() {
    return 0.1;
  }

  @Override
  public boolean solvesIteratively() {
    return true;
  }

  @Override
  public boolean hasTrueScale() {
    return true;
  }

  /** The ridge must cover every column, because it is what bounds the gap. */
  @Override
  public boolean suits(GlmObjective objective) {
    Costs costs = objective.costs();
    double rows = Float.BYTES * costs.rows() * (costs.width() + 16) + 16 * keptTerms(costs);
    double basis = 48 * costs.width() * costs.width();
    return objective.loss().curvatureForm().couplesOutputs()
        && objective.rows().resident().isPresent()
        && objective.penalty().penalisesAll()
        && weightSpread(objective) <= WIDEST_WEIGHTS
        && rows + basis <= costs.freeBytes(Runtime.getRuntime().maxMemory());
  }

  /** The arithmetic mean of the weights over their geometric mean. A few odd ones hardly count. */
  private static double weightSpread(GlmObjective objective) {
    LabelledRows rows = objective.heldRows();
    double meanLog =
        IntStream.range(0, rows.rows())
            .mapToDouble(row -> Math.log(rows.weight(row)))
            .average()
            .orElse(0);
    return objective.meanWeight() / Math.exp(meanLog);
  }

  @Override
  public Hessian open(GlmObjective objective) {
    return new ClassPairsHessian(objective);
  }

  @Override
  public double refreshCost(GlmObjective objective, double terms) {
    Costs costs = objective.costs();
    return costs.outputs() * (10 * costs.rows() + 1.5 * PairSystem.SAMPLES * costs.width());
  }

  @Override
  public double stepCost(GlmObjective objective) {
    return objective.costs().pass() + PRODUCTS * productCost(objective.costs());
  }

  /** The products run on the host, which is dear beside the passes of any faster device. */
  static double productCost(Costs costs) {
    double entry = TERM_ENTRY + costs.rates().hostEntry();
    return keptTerms(costs) * (entry * costs.width() + 20) + 10 * costs.dimension();
  }

  @Override
  public HessianForm best(GlmObjective objective) {
    return MatrixForm.DOUBLE.suits(objective) ? MatrixForm.DOUBLE : this;
  }

  @Override
  public double fitCost(GlmObjective objective, double terms) {
    double width = objective.costs().width();
    double basis =
        width
            * width
            * (EIGENVECTORS * width + 3 * objective.costs().rows() / WorkRates.CPU.flops());
    return basis + STEPS * (stepCost(objective) + refreshCost(objective, terms));
  }
}
