package org.incnewton.internal.hessian;

import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.vector.Vectors;

/** What a factor must be told about coordinates that it leaves out, and how far to trust it. */
public final class Conditioning {
  private static final int INVERSE_ITERATIONS = 2;

  /** Below this least scaled eigenvalue, a Cholesky factor gives solves of under ten digits. */
  public static final double WELL_CONDITIONED = 1e-6;

  private Conditioning() {}

  /**
   * Factors H + diag(shift). If its least scaled eigenvalue is not above {@code least}, the factor
   * is made again from the rows that H is the sum of, which does not square the condition number.
   *
   * @param diagonal that of the shifted matrix
   * @return whether it was
   */
  public static boolean factor(
      Curvature hessian,
      double[] shift,
      double[] diagonal,
      double least,
      Consumer<Curvature> addRows) {
    if (hessian.factor(shift) == Curvature.FACTORED
        && leastEigenvalue(diagonal, hessian::solve) > least) {
      return false;
    }
    hessian.resetFactor(shift);
    addRows.accept(hessian);
    return true;
  }

  /** A shift so large that the factor ignores the coordinate, which saves deleting its row. */
  public static double leaveOut(double diagonal) {
    return 0x1p60 * Math.max(diagonal, 1);
  }

  /**
   * Estimates, from above and to about a factor of 2, the least eigenvalue of a factored matrix
   * once it is scaled to a unit diagonal.
   */
  public static double leastEigenvalue(double[] diagonal, Consumer<double[]> solve) {
    SplittableRandom random = new SplittableRandom(1);
    double[] vector = new double[diagonal.length];
    for (int j = 0; j < vector.length; j++) {
      vector[j] = random.nextDouble() - 0.5;
    }
    for (int iteration = 0; iteration < INVERSE_ITERATIONS; iteration++) {
      Vectors.scale(vector, 1 / Math.sqrt(Vectors.dot(vector, vector)));
      multiplyByRoots(vector, diagonal);
      solve.accept(vector);
      multiplyByRoots(vector, diagonal);
    }
    return 1 / Math.sqrt(Vectors.dot(vector, vector));
  }

  private static void multiplyByRoots(double[] vector, double[] diagonal) {
    for (int j = 0; j < vector.length; j++) {
      vector[j] *= Math.sqrt(diagonal[j]);
    }
  }
}
