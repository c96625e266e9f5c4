package org.incnewton.internal.spi;

/**
 * A factor of ZᵀHZ plus a diagonal, where Z has the columns of some of a working set's coordinates.
 * Those are its members, which stand in the order in which they entered.
 */
public interface ColumnFactor {
  int size();

  /** Removes every member, and takes this H from now on. */
  void reset(LossCurvature curvature);

  /** The later members each move up one place. */
  void remove(int member);

  /**
   * Adds a member for each shift, which is its entry of the diagonal and its least pivot.
   *
   * @param members the coordinates of the present members, and then of the new ones
   */
  void append(int[] members, double[] shifts);

  /** Solves in place, by member. */
  void solve(double[] vector);

  /** False once rounding has spoilt the factor, so that it needs a higher precision. */
  default boolean isAccurate() {
    return true;
  }
}
