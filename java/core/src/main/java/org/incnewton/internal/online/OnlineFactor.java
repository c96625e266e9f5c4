package org.incnewton.internal.online;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.Triangles;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.hessian.Conditioning;
import org.incnewton.internal.hessian.Rank;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;

/** Solving with an online factor, which is singular until the rows have told every column apart. */
public final class OnlineFactor {
  private OnlineFactor() {}

  /** The diagonal of UᵀU, for a packed factor. */
  static double[] squares(double[][] factor) {
    double[] squares = new double[factor.length];
    for (int i = 0; i < factor.length; i++) {
      for (int k = 0; k < factor[i].length; k++) {
        squares[i + k] += factor[i][k] * factor[i][k];
      }
    }
    return squares;
  }

  static boolean isSingular(Curvature factor, double[] squares) {
    return dependent(factor, squares).length > 0;
  }

  /** Makes the device's copy of a factor ignore the dependent coordinates, and lists them. */
  static int[] leaveOutDependent(Curvature copy, double[] squares) {
    if (!isSingular(copy, squares)) {
      return new int[0];
    }
    double ridge = Rank.ROOT_RIDGE * Rank.ROOT_RIDGE;
    copy.updateFactorDiagonal(Arrays.stream(squares).map(s -> s == 0 ? 1 : ridge * s).toArray());
    int[] dependent = dependent(copy, squares);
    double[] shift = new double[squares.length];
    for (int j : dependent) {
      shift[j] = Conditioning.leaveOut(squares[j]);
    }
    copy.updateFactorDiagonal(shift);
    return dependent;
  }

  private static int[] dependent(Curvature factor, double[] squares) {
    double[] pivots = new double[squares.length];
    factor.factorDiagonal(pivots);
    return IntStream.range(0, pivots.length)
        .filter(j -> squares[j] == 0 || !(pivots[j] > Rank.DEPENDENT * Math.sqrt(squares[j])))
        .toArray();
  }

  /** The inverse Hessian in the user's units, times the dispersion. */
  public static double[][] covariance(OnlineState state) {
    int n = state.point().length;
    Coordinates coordinates = state.coordinates();
    double[][] covariance = new double[n][n];
    try (CpuBackend cpu = CpuBackend.open(1);
        Curvature factor = cpu.curvature(n, Precision.FLOAT64)) {
      factor.writeFactor(Triangles.unpack(state.factor()));
      int[] dependent = leaveOutDependent(factor, squares(state.factor()));
      double dispersion = dispersion(state, n - dependent.length);
      for (int j = 0; j < n; j++) {
        covariance[j][j] = dispersion;
        coordinates.gradientToScaled(covariance[j]);
        factor.solve(covariance[j]);
        coordinates.stepToUser(covariance[j]);
      }
      for (int j : dependent) {
        Arrays.fill(covariance[j], Double.NaN);
        Arrays.stream(covariance).forEach(row -> row[j] = Double.NaN);
      }
    }
    return covariance;
  }

  private static double dispersion(OnlineState state, int determined) {
    if (!state.spec().loss().family().hasDispersion()) {
      return 1;
    }
    double penalty = state.spec().l2() * Arrays.stream(state.point()).skip(1).map(b -> b * b).sum();
    double freedom = state.rows() - determined + (state.spec().intercept() ? 0 : 1);
    if (state.needsScatter() && freedom > 0) {
      return state.scatter().pearson() / state.scatter().rows() * state.rows() / freedom;
    }
    return freedom > 0 ? Math.max(0, 2 * state.value() - penalty) / freedom : Double.NaN;
  }
}
