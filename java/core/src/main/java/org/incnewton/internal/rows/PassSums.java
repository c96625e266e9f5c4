package org.incnewton.internal.rows;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Evaluation;

/** What a {@link StreamedPass} sums over a run of blocks. */
public final class PassSums implements Serializable {
  private static final long serialVersionUID = 1;

  public final double[] gradient;

  /** Empty unless the pass gathers it. */
  final double[] diagonal;

  /** The packed triangle of the Hessian, of each class's block, or of the Hessian's factor. */
  public final List<double[][]> matrices = new ArrayList<>();

  public Evaluation evaluation = Evaluation.ZERO;
  public long rows;
  private double curvatureChange;
  private double overstatement = 1;

  PassSums(int dimension, boolean withDiagonal) {
    gradient = new double[dimension];
    diagonal = new double[withDiagonal ? dimension : 0];
  }

  void addBlock(int blockRows, Evaluation block, Drift drift) {
    rows += blockRows;
    evaluation = evaluation.plus(block);
    curvatureChange += drift.mean() * block.curvature();
    overstatement = Math.max(overstatement, drift.overstatement());
  }

  /** Adds all of another's sums but its matrices. */
  void addVectors(PassSums other) {
    rows += other.rows;
    evaluation = evaluation.plus(other.evaluation);
    add(other.gradient, gradient);
    add(other.diagonal, diagonal);
    curvatureChange += other.curvatureChange;
    overstatement = Math.max(overstatement, other.overstatement);
  }

  static void add(double[] part, double[] sum) {
    for (int j = 0; j < sum.length; j++) {
      sum[j] += part[j];
    }
  }

  Drift drift() {
    return new Drift(
        curvatureChange == 0 ? 0 : curvatureChange / evaluation.curvature(), overstatement);
  }
}
