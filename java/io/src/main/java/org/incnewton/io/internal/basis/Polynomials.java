package org.incnewton.io.internal.basis;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.incnewton.InvalidInputException;

/**
 * Polynomials of degree 1 and up, from a recurrence: with p₀ = 1 / scales[0], pₖ₊₁ = ((x −
 * centers[k]) pₖ − scales[k] pₖ₋₁) / scales[k + 1]. Without the term in pₖ₋₁ they are plain powers.
 *
 * @param orthogonal whether the recurrence has that term
 */
public record Polynomials(double[] centers, double[] scales, boolean orthogonal) implements Basis {
  /** x, x², and so on. */
  public static Polynomials powers(int degree) {
    double[] ones = new double[degree + 1];
    Arrays.fill(ones, 1);
    return new Polynomials(new double[degree], ones, false);
  }

  /**
   * Those that are orthonormal over the values, as R's {@code poly} gives them. Stieltjes'
   * procedure finds each from the ones before it, in one pass.
   */
  public static Polynomials orthonormal(Values values, int degree) {
    Set<Double> distinct = new HashSet<>();
    values.forEach(
        x -> {
          if (distinct.size() <= degree) {
            distinct.add(x + 0.0);
          }
        });
    if (distinct.size() <= degree) {
      throw new InvalidInputException(
          "the degree must be less than the number of distinct values, which is "
              + distinct.size());
    }
    // Sums are taken about a value of the data, so that a large offset such as a date costs
    // nothing.
    double origin = distinct.iterator().next();
    Polynomials basis = new Polynomials(new double[degree], new double[degree + 1], true);
    for (int k = 0; k <= degree; k++) {
      int order = k;
      double[] sums = new double[2];
      basis.scales[k] = 1;
      values.forEach(
          x -> {
            double value = basis.run(x, order, new double[0][], 0);
            sums[0] += value * value;
            sums[1] += value * value * (x - origin);
          });
      if (!(sums[0] > 0 && Double.isFinite(sums[0] + sums[1]))) {
        throw new InvalidInputException("the values are too large or too small to be squared");
      }
      basis.scales[k] = Math.sqrt(sums[0]);
      if (k < degree) {
        basis.centers[k] = origin + sums[1] / sums[0];
      }
    }
    return basis;
  }

  @Override
  public int columns() {
    return centers.length;
  }

  @Override
  public void evaluate(double x, double[][] columns, int row) {
    run(x, centers.length, columns, row);
  }

  /** Returns the polynomial of this degree, and fills as many columns as there are on the way. */
  private double run(double x, int degree, double[][] columns, int row) {
    double before = 0;
    double current = 1 / scales[0];
    for (int k = 0; k < degree; k++) {
      double next = ((x - centers[k]) * current - scales[k] * before) / scales[k + 1];
      before = orthogonal ? current : 0;
      current = next;
      if (k < columns.length) {
        columns[k][row] = current;
      }
    }
    return current;
  }
}
