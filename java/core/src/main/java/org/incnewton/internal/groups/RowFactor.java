package org.incnewton.internal.groups;

import java.util.Arrays;
import java.util.Comparator;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Vectors;

/**
 * A {@link FaceFactor} for a face with more coefficients than there are rows. With the Hessian
 * written B + XᵀRᵀR X, where B is the penalty's, Woodbury's identity needs only a factor of I + R X
 * B⁻¹ XᵀRᵀ.
 */
final class RowFactor implements FaceFactor {
  private static final int TERMS_AT_ONCE = 256;

  private final BlockInverse penalty;
  private final Curvature matrix;

  /** R, by line, output and row. */
  private final double[][][] roots;

  private final double[][] margins;
  private final int rows;

  RowFactor(
      Backend backend, GroupSet set, Face face, LossCurvature curvature, BlockInverse penalty) {
    this.penalty = penalty;
    margins = set.newMargins();
    rows = set.columns.rows;
    int outputs = margins.length;
    roots = new double[outputs][outputs][rows];
    double[] root = new double[outputs];
    for (int line = 0; line < outputs; line++) {
      for (int row = 0; row < rows; row++) {
        curvature.root(row, line, root);
        for (int k = 0; k < outputs; k++) {
          roots[line][k][row] = root[k];
        }
      }
    }
    matrix = backend.curvature(rows * outputs, Precision.FLOAT64);
    addTerms(set, face);
    double[] ones = new double[rows * outputs];
    Arrays.fill(ones, 1);
    DirectionGram.factor(matrix, ones);
  }

  /**
   * B⁻¹ has a term for each place, and one for each group. The identity cancels many digits, so the
   * columns are rounded just as in the products of a solve.
   */
  private void addTerms(GroupSet set, Face face) {
    int[] groups = set.penalty.groups();
    int[] places =
        Arrays.stream(set.places(face::holds))
            .boxed()
            .sorted(Comparator.comparingInt(place -> groups[place]))
            .mapToInt(place -> place)
            .toArray();
    double[][] terms = new double[TERMS_AT_ONCE + 1][matrix.dimension()];
    double[][] ofGroup = set.newMargins();
    int count = 0;
    for (int i = 0; i < places.length; i++) {
      int place = places[i];
      double multiplier = set.multipliers[place];
      set.column(place)
          .addRoundedTo(
              margins[set.output(place)], multiplier * Math.sqrt(penalty.inverses()[place]));
      set.column(place)
          .addRoundedTo(ofGroup[set.output(place)], multiplier * penalty.vectors()[place]);
      takeRoot(margins, terms[count++]);
      if (i + 1 == places.length || groups[places[i + 1]] != groups[place]) {
        takeRoot(ofGroup, terms[count++]);
      }
      if (count >= TERMS_AT_ONCE || i + 1 == places.length) {
        matrix.addRows(terms, count);
        count = 0;
      }
    }
  }

  /** Overwrites {@code into} with R × some margins, and clears those. */
  private void takeRoot(double[][] from, double[] into) {
    Arrays.fill(into, 0);
    for (int k = 0; k < from.length; k++) {
      for (int line = 0; line < from.length; line++) {
        for (int row = 0; row < rows; row++) {
          into[line * rows + row] += roots[line][k][row] * from[k][row];
        }
      }
      Arrays.fill(from[k], 0);
    }
  }

  @Override
  public void solve(double[] vector, DesignOperator design) {
    double[] work = new double[vector.length];
    double[] dual = new double[matrix.dimension()];
    penalty.multiply(vector, work);
    design.multiply(work, margins);
    takeRoot(margins, dual);
    matrix.solve(dual);
    for (int k = 0; k < margins.length; k++) {
      for (int line = 0; line < margins.length; line++) {
        for (int row = 0; row < rows; row++) {
          margins[k][row] += roots[line][k][row] * dual[line * rows + row];
        }
      }
    }
    design.multiplyTransposed(margins, work);
    Vectors.combine(vector, -1, work, vector);
    penalty.multiply(vector, vector);
  }

  @Override
  public void close() {
    matrix.close();
  }
}
