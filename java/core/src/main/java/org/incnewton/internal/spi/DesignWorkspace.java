package org.incnewton.internal.spi;

import java.util.Optional;

/**
 * A {@link RowWorkspace} whose rows are all at hand, so that it also gives their products apart
 * from any loss: X β and Xᵀ r in the user's units, and Zᵀ W Z for any weights.
 */
public interface DesignWorkspace extends RowWorkspace, DesignOperator {
  /** Some of the rows, which are in rising order. */
  RowSample sample(int[] rows);

  /**
   * Adds s sᵀ for each group of rows to a float64 H, and if asked to UᵀU too. A group's s is the
   * sum of its rows' scores ⊗ z.
   *
   * @param scores by output and row
   * @param rows each at most once; group g has those from {@code starts[g]} to {@code starts[g +
   *     1]}
   */
  void accumulateScores(
      double[][] scores, int[] rows, int[] starts, Curvature sum, boolean toFactor);

  /**
   * Takes these in place of the curvatures that the last evaluation reported, so that the methods
   * which accumulate a Hessian use them. The problem's weights still multiply them.
   *
   * @param curvatures by output and row
   */
  void setCurvatures(double[][] curvatures);

  /**
   * Overwrites {@code weights} with every row's h, for a Hessian that is made on the host. The
   * problem has one output.
   */
  void readCurvatures(double[] weights);

  /**
   * Overwrites {@code forms} with zᵀ(UᵀU)⁻¹z for every row. Times the row's h, that is its
   * leverage. The problem has one output, and the factor is in float64.
   */
  void inverseForms(Curvature factor, double[] forms);

  /**
   * A multinomial problem's probabilities, by class and row, for a Hessian that is made on the
   * host. They are to be read only, and hold until the next evaluation.
   */
  double[][] probabilities();

  /** A place for a working set beside these rows; empty where it should be on the host. */
  default Optional<ColumnWorkspace> openColumns() {
    return Optional.empty();
  }
}
