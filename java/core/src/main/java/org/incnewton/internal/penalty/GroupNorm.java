package org.incnewton.internal.penalty;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.vector.Vectors;

/**
 * The group lasso's Σ √size ‖f β‖, over groups of columns. A group holds its columns' coefficients
 * for every output, and its size counts them.
 *
 * @param groups by column
 * @param weights √size, by group
 */
public record GroupNorm(int[] groups, double[] weights, L1Norm columns) implements Norm {
  /** Groups of one coefficient each are the lasso, which has a faster method. */
  static Norm of(int[] groups, int outputs, L1Norm columns) {
    double[] weights = new double[Arrays.stream(groups).max().orElse(-1) + 1];
    Arrays.stream(groups).forEach(group -> weights[group] += outputs);
    Arrays.setAll(weights, group -> Math.sqrt(weights[group]));
    return new GroupNorm(groups, weights, columns).simplest();
  }

  private Norm simplest() {
    boolean single =
        IntStream.range(0, groups.length).allMatch(j -> factor(j) == 0 || weights[groups[j]] == 1);
    return single ? columns : this;
  }

  @Override
  public double factor(int column) {
    return columns.factor(column);
  }

  @Override
  public double value(double[] point) {
    return Vectors.dot(weights, lengths(point, 1));
  }

  @Override
  public double dualNorm(double[] slopes) {
    double[] lengths = lengths(slopes, -1);
    return IntStream.range(0, weights.length)
        .mapToDouble(group -> lengths[group] / weights[group])
        .max()
        .orElse(0);
  }

  /**
   * By group, the length of the penalised entries once each is multiplied by its factor to this
   * power.
   */
  private double[] lengths(double[] vector, int power) {
    double[] lengths = new double[weights.length];
    for (int first = 1; first < vector.length; first += groups.length + 1) {
      for (int j = 0; j < groups.length; j++) {
        if (vector[first + j] != 0 && factor(j) > 0) {
          double entry = power > 0 ? vector[first + j] * factor(j) : vector[first + j] / factor(j);
          lengths[groups[j]] = Math.hypot(lengths[groups[j]], entry);
        }
      }
    }
    return lengths;
  }

  @Override
  public boolean isSeparable() {
    return false;
  }

  @Override
  public Norm select(int[] chosen) {
    int[] kept = Arrays.stream(chosen).map(j -> groups[j]).toArray();
    return new GroupNorm(kept, weights, columns.select(chosen)).simplest();
  }
}
