package org.incnewton.internal.spi;

import java.util.List;
import org.incnewton.internal.Nullable;

/**
 * The rows of a {@link TargetProblem}. Each target in progress has a slot, whose labels and margins
 * η stay with the rows, so that a line search needs no product and moves only a few numbers.
 *
 * <p>Below, r and h are the rows' weighted slopes and true curvatures, and d is the product of the
 * rows with a target's direction.
 */
public interface TargetWorkspace extends AutoCloseable {
  /** The margins η + length × d + constant. */
  record Move(double length, double constant) {}

  /** At the end of a move: the loss, Σ r, Σ h and Σ r d. */
  record Sums(double loss, double slope, double curvature, double slopeAlong) {}

  /**
   * The slopes r + τ h.
   *
   * @param price what τ h adds to the duality gap; infinite if the loss does not allow such slopes
   * @param length that of their vector
   */
  record DualPoint(double price, double length) {}

  /** One target's line search. Those of different slots may be called from different threads. */
  interface Search {
    int slot();

    /** If not, d is 0. */
    boolean hasDirection();

    /** Writes it as a run of coefficients. */
    void writeDirection(double[] coefficients, int first);

    /** Hears Σ h d and Σ h d², and gives the first move to try. Null ends the search. */
    @Nullable
    Move begin(double weighted, double squares);

    /** Hears of the last move, and gives the next. Null ends the search. */
    @Nullable
    Move tried(Sums sums);

    /** Once it has ended: the τ of the gradient to take after its last move, or NaN to stay. */
    double shift();
  }

  /** Gives a slot new labels, which it may keep, and sets its margins to the offsets. */
  void load(int slot, double[] labels);

  /**
   * Runs some slots' searches and makes their moves. For each in turn it then writes a run of
   * {@code products}: Xᵀ (r + τ h), or zeros if it stayed.
   */
  void step(List<? extends Search> searches, double[] products);

  /** For each search's slot, as its last step left it. */
  List<DualPoint> dualPoints(List<? extends Search> searches);

  @Override
  void close();
}
