package org.incnewton.internal.spi;

import java.util.function.IntToDoubleFunction;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;

/**
 * Centred and scaled copies of a working set's columns, made where the rows lie and kept from one
 * set to the next. A coordinate is an output's intercept or coefficient, numbered as in a point,
 * and arrays with an entry for each row are by output and row.
 */
public interface ColumnWorkspace extends AutoCloseable {
  /** Holds the columns of these coordinates from now on, as the working set. */
  void hold(int[] coordinates);

  /** The map from these coordinates of the working set to the margins. */
  DesignOperator operator(int[] coordinates);

  /** The same for products with a Hessian, in which the columns may be rounded to float32. */
  default DesignOperator roundedOperator(int[] coordinates) {
    return operator(coordinates);
  }

  /** Σ weight × entry² for each of these coordinates of the working set. */
  double[] weightedSquares(int[] coordinates, double[][] weights);

  /** Σ |slope × entry| by place among these coordinates, while the slopes stay as they are. */
  IntToDoubleFunction absoluteDots(int[] coordinates, double[][] slopes);

  /** Whether {@link #factor} can be had in float32. */
  boolean hasFloatFactor();

  /** An empty factor, whose members' columns must be held as they enter. It ends with this. */
  ColumnFactor factor(Precision precision);

  /** About the entries in so many of the columns that are held. */
  long entries(int columns);

  /** The length of every column of dense rows, in or out of the set. It takes a pass. */
  double[] norms();

  /**
   * The most columns that {@link #readSlopes} keeps beside the set: an eighth of dense rows'
   * columns, or half a million entries if that is more.
   */
  static int spare(Design design) {
    return design instanceof DenseRows
        ? Math.max(design.columns() / 8, (1 << 19) / design.rows())
        : 0;
  }

  /** How many columns {@link #readSlopes} would have to read out of the rows. */
  int unread(int[] coordinates);

  /** The products of any coordinates' columns with the slopes. It keeps those columns a while. */
  double[] readSlopes(int[] coordinates, double[][] slopes);

  @Override
  void close();
}
