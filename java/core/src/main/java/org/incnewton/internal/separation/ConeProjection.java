package org.incnewton.internal.separation;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.vector.Vectors;

/**
 * The shortest r = b + Σ λₐ a with every λₐ ≥ 0, by Lawson and Hanson's active-set method. It is 0,
 * or else a direction with a·r ≥ 0 for every a. The vectors a have length 1, and may be offered a
 * few at a time.
 */
final class ConeProjection {
  /** A cosine below this is a tie. */
  static final double TIE = 1e-10;

  private static final int MOST_ENTRIES_PER_UNKNOWN = 50;

  private final double[] target;

  /** The vectors in use are Q R: Q's orthonormal columns, and R's columns. */
  private final List<double[]> basis = new ArrayList<>();

  private final List<double[]> triangle = new ArrayList<>();
  private final double[] multipliers;
  private int entries;

  /** From b. */
  ConeProjection(double[] target) {
    this.target = target;
    multipliers = new double[target.length + 1];
  }

  /** The direction of r, or 0 where r is only rounding. */
  double[] direction() {
    double[] residual = target.clone();
    orthogonalize(residual);
    double length = length(residual);
    boolean rounding = length <= Math.ulp(1.0) * length(target) || basis.size() == target.length;
    Vectors.scale(residual, rounding ? 0 : 1 / length);
    return residual;
  }

  /**
   * Goes on until none of these makes an obtuse angle with r. Returns false if it goes in circles.
   */
  boolean settle(List<double[]> pool) {
    while (entries++ < MOST_ENTRIES_PER_UNKNOWN * target.length) {
      double[] direction = direction();
      double[] worst = null;
      double least = -TIE / 2;
      for (double[] vector : pool) {
        double cosine = Vectors.dot(vector, direction);
        worst = cosine < least ? vector : worst;
        least = Math.min(least, cosine);
      }
      if (worst == null) {
        return true;
      }
      add(worst.clone());
      while (!reachLeastSquares()) {
        entries++;
      }
    }
    return false;
  }

  private void add(double[] vector) {
    double[] column = orthogonalize(vector);
    column[basis.size()] = length(vector);
    Vectors.scale(vector, 1 / column[basis.size()]);
    multipliers[basis.size()] = 0;
    basis.add(vector);
    triangle.add(column);
  }

  /** Moves the multipliers towards their unconstrained best, and drops the first that reaches 0. */
  private boolean reachLeastSquares() {
    double[] wanted = orthogonalize(target.clone());
    Vectors.scale(wanted, -1);
    double share = 1;
    int blocking = -1;
    for (int k = basis.size() - 1; k >= 0; k--) {
      double[] column = triangle.get(k);
      wanted[k] /= column[k];
      for (int i = 0; i < k; i++) {
        wanted[i] -= wanted[k] * column[i];
      }
      if (wanted[k] < 0 && multipliers[k] / (multipliers[k] - wanted[k]) <= share) {
        share = multipliers[k] / (multipliers[k] - wanted[k]);
        blocking = k;
      }
    }
    for (int k = 0; k < basis.size(); k++) {
      multipliers[k] = Math.max(0, multipliers[k] + share * (wanted[k] - multipliers[k]));
    }
    if (blocking >= 0) {
      remove(blocking);
    }
    return blocking < 0;
  }

  /** Rotations make R triangular again. */
  private void remove(int member) {
    triangle.remove(member);
    System.arraycopy(multipliers, member + 1, multipliers, member, triangle.size() - member);
    for (int k = member; k < triangle.size(); k++) {
      double radius = Math.hypot(triangle.get(k)[k], triangle.get(k)[k + 1]);
      double cosine = triangle.get(k)[k] / radius;
      double sine = triangle.get(k)[k + 1] / radius;
      for (double[] column : triangle.subList(k, triangle.size())) {
        rotate(column, k, column, k + 1, cosine, sine);
      }
      for (int j = 0; j < target.length; j++) {
        rotate(basis.get(k), j, basis.get(k + 1), j, cosine, sine);
      }
    }
    basis.remove(triangle.size());
  }

  private static void rotate(double[] a, int i, double[] b, int j, double cosine, double sine) {
    double first = a[i];
    a[i] = cosine * first + sine * b[j];
    b[j] = cosine * b[j] - sine * first;
  }

  /**
   * Takes Q's part out of a vector, twice for the sake of rounding, and returns its coordinates.
   */
  private double[] orthogonalize(double[] vector) {
    double[] coordinates = new double[target.length + 1];
    for (int round = 0; round < 2; round++) {
      for (int k = 0; k < basis.size(); k++) {
        double overlap = Vectors.dot(basis.get(k), vector);
        Vectors.combine(vector, -overlap, basis.get(k), vector);
        coordinates[k] += overlap;
      }
    }
    return coordinates;
  }

  private static double length(double[] vector) {
    return Math.sqrt(Vectors.dot(vector, vector));
  }
}
