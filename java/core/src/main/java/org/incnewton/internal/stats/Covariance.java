package org.incnewton.internal.stats;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoublePredicate;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.linalg.JacobiEigen;
import org.incnewton.internal.vector.Vectors;

/**
 * Entries of H⁻¹, or of the sandwich H⁻¹ M H⁻¹, for the coefficients that are reported. Each takes
 * one solve with the {@link Information}.
 */
final class Covariance {
  /** The most coefficients for which the whole matrix is kept, and not just its diagonal. */
  private static final int MOST_KEPT = MarginSpread.MOST_COEFFICIENTS;

  /** The most for which its eigenvalues are worth finding. */
  private static final int MOST_REPAIRED = 500;

  /** Vectors that are solved side by side. */
  private static final int BATCH = 8;

  /** The solves that estimate what the ridge takes from the coefficients that are not reported. */
  private static final int PROBES = 64;

  private final Information information;
  private final Coordinates coordinates;
  private final double[] centers;
  private final double[] scales;
  private final int size;
  private final boolean sandwich;

  /** In rising order, and none of them fixed. */
  private final int[] reported;

  /** By place among those, in units of each column's scale. */
  private final double[] variances;

  /** Among the same, in the scaled coordinates; null unless it is kept. */
  private final @Nullable double[][] whole;

  /** Σ l2 × (H⁻¹)ⱼⱼ: the degrees of freedom that the ridge takes away. */
  private double shrinkage;

  private boolean repaired;

  /**
   * For factored information, with its scores if this is a sandwich.
   *
   * @param wanted by coordinate
   * @param keepsWhole whether to keep the whole matrix, of a model with one output, if it is small
   */
  Covariance(Information information, boolean sandwich, boolean[] wanted, boolean keepsWhole) {
    this.information = information;
    this.sandwich = sandwich;
    coordinates = information.coordinates();
    centers = information.scaling().centers();
    scales = information.scaling().scales();
    size = wanted.length;
    reported = IntStream.range(0, size).filter(j -> wanted[j] && !coordinates.isFixed(j)).toArray();
    variances = new double[reported.length];
    whole = keepsWhole && reported.length <= MOST_KEPT ? new double[reported.length][] : null;
  }

  /**
   * Makes the solves.
   *
   * @param proceeds hears the share that is done, and may end the work by returning false
   * @param columns is given each reported coordinate's column of the matrix, in the user's units
   */
  void find(DoublePredicate proceeds, @Nullable ObjIntConsumer<double[]> columns) {
    for (int first = 0; first < reported.length; first += BATCH) {
      if (!proceeds.test((double) first / reported.length)) {
        return;
      }
      findBatch(first, Math.min(BATCH, reported.length - first), columns);
    }
    if (whole != null && reported.length > 0 && reported[0] == 0) {
      centerIntercept(whole);
    }
    addShrinkageOfOthers();
  }

  private void findBatch(int first, int count, @Nullable ObjIntConsumer<double[]> columns) {
    boolean multiplies = whole != null || columns != null;
    double[][] vectors = new double[count][];
    Arrays.setAll(vectors, i -> contrast(reported[first + i]));
    solve(vectors);
    for (int i = 0; i < count; i++) {
      int coordinate = reported[first + i];
      double plain = Vectors.dot(contrast(coordinate), vectors[i]);
      shrinkage += coordinates.penalty(coordinate) * plain;
      variances[first + i] = sandwich ? information.spread(vectors[i], multiplies) : plain;
    }
    if (sandwich && multiplies) {
      solve(vectors);
    }
    for (int i = 0; i < count; i++) {
      if (whole != null) {
        whole[first + i] = reportedOf(vectors[i]);
      }
      if (columns != null) {
        coordinates.stepToUser(vectors[i]);
        Vectors.scale(vectors[i], scale(reported[first + i]));
        columns.accept(vectors[i], reported[first + i]);
      }
    }
  }

  /** The intercept's row so far is that of the user's intercept, and not the centred one. */
  private void centerIntercept(double[][] matrix) {
    double[][] vector = {new double[size]};
    vector[0][0] = 1;
    solve(vector);
    if (sandwich) {
      information.spread(vector[0], true);
      solve(vector);
    }
    matrix[0] = reportedOf(vector[0]);
  }

  private double[] reportedOf(double[] vector) {
    return Arrays.stream(reported).mapToDouble(j -> vector[j]).toArray();
  }

  /** The column's scale is left out until after the root, because its square can overflow. */
  private double[] contrast(int coordinate) {
    double[] contrast = new double[size];
    contrast[coordinate] = 1 / scale(coordinate);
    coordinates.gradientToScaled(contrast);
    return contrast;
  }

  private double scale(int coordinate) {
    int column = coordinate % (scales.length + 1) - 1;
    return column < 0 ? 1 : scales[column];
  }

  private void solve(double[][] vectors) {
    Arrays.stream(vectors).forEach(this::zeroLeftOut);
    information.solve(vectors);
    Arrays.stream(vectors).forEach(this::zeroLeftOut);
  }

  private void zeroLeftOut(double[] vector) {
    for (int j = 0; j < size; j++) {
      if (coordinates.isLeftOut(j)) {
        vector[j] = 0;
      }
    }
  }

  /**
   * Each probe holds its share of the coefficients with random signs, so that their covariances
   * with each other nearly cancel. With no more coefficients than probes it is exact.
   */
  private void addShrinkageOfOthers() {
    int[] others =
        IntStream.range(0, size)
            .filter(j -> coordinates.penalty(j) > 0 && Arrays.binarySearch(reported, j) < 0)
            .filter(j -> !coordinates.isFixed(j))
            .toArray();
    SplittableRandom random = new SplittableRandom(1);
    for (int probe = 0; probe < Math.min(PROBES, others.length); probe++) {
      double[] signs = new double[size];
      for (int at = probe; at < others.length; at += PROBES) {
        double root = Math.sqrt(coordinates.penalty(others[at]));
        signs[others[at]] = random.nextBoolean() ? root : -root;
      }
      double[][] solved = {signs.clone()};
      solve(solved);
      shrinkage += Vectors.dot(signs, solved[0]);
    }
  }

  /**
   * Raises the negative eigenvalues of the matrix in the user's units to 0, as fixest does. Errors
   * that are clustered two ways can have some.
   */
  void repair() {
    if (whole == null || reported.length > MOST_REPAIRED) {
      return;
    }
    double[][] user = new double[whole.length][];
    Arrays.setAll(user, i -> toUser(whole[i]));
    double[][] matrix = new double[whole.length][];
    Arrays.setAll(matrix, i -> toUser(Arrays.stream(user).mapToDouble(row -> row[i]).toArray()));
    for (double[] vector : new JacobiEigen(matrix).negativePart()) {
      repaired = true;
      double[] scaled = new double[vector.length];
      for (int i = 0; i < vector.length; i++) {
        scaled[i] += vector[i] / scale(reported[i]);
        variances[i] += Math.pow(vector[i] / scale(reported[i]), 2);
        scaled[0] += reported[0] == 0 && i > 0 ? centers[reported[i] - 1] * vector[i] : 0;
      }
      for (int i = 0; i < vector.length; i++) {
        Vectors.combine(whole[i], scaled[i], scaled, whole[i]);
      }
    }
  }

  private double[] toUser(double[] scaled) {
    double[] step = new double[size];
    for (int i = 0; i < reported.length; i++) {
      step[reported[i]] = scaled[i];
    }
    coordinates.stepToUser(step);
    return reportedOf(step);
  }

  boolean wasRepaired() {
    return repaired;
  }

  /** The parameters that the ridge takes away. */
  double shrinkage() {
    return shrinkage;
  }

  /** By coordinate, the root of a multiple of the diagonal; NaN for one that is not reported. */
  double[] deviations(double multiple) {
    double[] deviations = new double[size];
    Arrays.fill(deviations, Double.NaN);
    for (int i = 0; i < reported.length; i++) {
      deviations[reported[i]] = Math.sqrt(multiple) * Math.sqrt(variances[i]) * scale(reported[i]);
    }
    return deviations;
  }

  /** A multiple of the whole matrix, of which every coordinate was wanted; null if it is large. */
  @Nullable
  MarginSpread marginSpread(double multiple, double freedom, double noise) {
    if (whole == null || size > MOST_KEPT) {
      return null;
    }
    double[] triangle = new double[size * (size + 1) / 2];
    for (int i = 0; i < reported.length; i++) {
      for (int k = 0; k <= i; k++) {
        triangle[reported[i] * (reported[i] + 1) / 2 + reported[k]] = multiple * whole[i][k];
      }
    }
    return new MarginSpread(centers, scales, triangle, freedom, noise);
  }
}
