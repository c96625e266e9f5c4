package org.incnewton.internal.span;

import java.util.stream.IntStream;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vectors;

/** Chooses the columns that a {@link RowSpan} keeps as they are. All lists are in rising order. */
public final class ColumnsApart {
  /**
   * A Gram matrix loses as many digits as one column's squared length is a multiple of its usual
   * eigenvalue. This many is the most that a fit can spare.
   */
  private static final double OUTSIZED = 1e4;

  private ColumnsApart() {}

  /** Those that are {@link #unspannable}, and the few that dwarf the others. */
  static int[] of(GlmTask task) {
    Penalty penalty = task.penalty();
    double[] squares = squaredLengths(task);
    double most = OUTSIZED * usualEigenvalue(squares, task.rows().counts().rows());
    return IntStream.range(0, squares.length)
        .filter(j -> squares[j] > most || isUnspannable(penalty, j))
        .toArray();
  }

  /** Those with a bound or no ridge, whose optimum need not lie in the span. */
  public static int[] unspannable(Penalty penalty) {
    return IntStream.range(0, penalty.columns()).filter(j -> isUnspannable(penalty, j)).toArray();
  }

  private static boolean isUnspannable(Penalty penalty, int column) {
    return penalty.l2(column) == 0 || penalty.isBounded(column);
  }

  /** Of each column that can be spanned, once it is scaled to the common ridge, plus that ridge. */
  private static double[] squaredLengths(GlmTask task) {
    Penalty penalty = task.penalty();
    Scaling scaling = task.columns().scaling();
    double rows = task.rows().counts().rows();
    double[] squares = new double[penalty.columns()];
    for (int j = 0; j < squares.length; j++) {
      if (!isUnspannable(penalty, j) && !task.columns().redundant()[j]) {
        double scale = scaling.scales()[j];
        squares[j] = rows / scaling.normWeights()[j] / scale / scale * penalty.l2() / penalty.l2(j);
      }
    }
    return squares;
  }

  /**
   * The mean eigenvalue, with no column counted as longer than the one whose rank is the number of
   * rows. Fewer columns than rows cannot lift the least eigenvalue, however long they are.
   */
  private static double usualEigenvalue(double[] squares, int rows) {
    double longest = Vectors.largest(squares);
    double sum = sumUpTo(squares, longest);
    if (Double.isFinite(sum) && longest * rows <= OUTSIZED * (sum - rows * longest)) {
      // None can be outsized, which spares a sort.
      return Double.POSITIVE_INFINITY;
    }
    double cap = Vectors.largest(squares, Math.min(rows, squares.length));
    return cap > 0 ? sumUpTo(squares, cap) / rows : Double.POSITIVE_INFINITY;
  }

  private static double sumUpTo(double[] squares, double cap) {
    double sum = 0;
    for (double square : squares) {
      sum += Math.min(square, cap);
    }
    return sum;
  }
}
