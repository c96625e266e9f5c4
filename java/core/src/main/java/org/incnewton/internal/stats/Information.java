package org.incnewton.internal.stats;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.spi.Scaling;

/**
 * The information H of every row plus the ridge, and for a sandwich the variance M of the gradient.
 * Vectors are in the scaled coordinates.
 */
interface Information extends AutoCloseable {
  Scaling scaling();

  Coordinates coordinates();

  /** Makes and factors H, and says whether it is definite. */
  boolean factor();

  /** After {@link #factor}: makes M from the scores of the rows, or of their clusters. */
  void addScores(@Nullable RowClusters clusters);

  /** Replaces each vector v by H⁻¹v. */
  void solve(double[][] vectors);

  /**
   * Returns vᵀMv. With {@code multiplies} it leaves Mv in the vector, and otherwise may spoil it.
   */
  double spread(double[] vector, boolean multiplies);

  @Override
  void close();
}
