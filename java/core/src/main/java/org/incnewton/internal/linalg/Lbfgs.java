package org.incnewton.internal.linalg;

import java.util.List;
import java.util.function.Consumer;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;

/** The two-loop recursion of L-BFGS. It reads no number back from a device. */
public final class Lbfgs {
  private static final Scalar ZERO = Scalar.of(0);

  /** A step s and the change of gradient y over it. */
  public interface Pair {
    /** s · y, which is positive. An infinite one corrects nothing. */
    Scalar product();

    Scalar stepDot(Vector vector);

    Scalar changeDot(Vector vector);

    /** Target += multiplier × s. */
    void addStep(Scalar multiplier, Vector target);

    /** Target += multiplier × y. */
    void addChange(Scalar multiplier, Vector target);
  }

  private Lbfgs() {}

  /**
   * Replaces {@code vector} by the estimate of H⁻¹ × it.
   *
   * @param pairs the oldest first
   * @param initial does the same for the matrix that the pairs correct
   */
  public static void solve(
      List<? extends Pair> pairs, Consumer<Vector> initial, VectorSpace space, Vector vector) {
    Scalar[] alphas = new Scalar[pairs.size()];
    for (int i = pairs.size() - 1; i >= 0; i--) {
      Pair pair = pairs.get(i);
      alphas[i] = space.quotient(pair.stepDot(vector), pair.product());
      pair.addChange(space.difference(ZERO, alphas[i]), vector);
    }
    initial.accept(vector);
    for (int i = 0; i < pairs.size(); i++) {
      Pair pair = pairs.get(i);
      Scalar beta = space.quotient(pair.changeDot(vector), pair.product());
      pair.addStep(space.difference(alphas[i], beta), vector);
    }
  }
}
