package org.incnewton.internal.cpu.pairs;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.FloatKernels;

/**
 * Some of one class's terms, Σ h z zᵀ, summed up by their mass s = Σ h, their mean m and their
 * squares about it: s m mᵀ + diag(spread). The mean carries what a diagonal would miss most, that a
 * class's rows lie together. Terms are sampled at even steps of their running sum.
 */
final class ClassSpread {
  /** A class with no curvature at all is given this much, so that its intercept has a step. */
  private static final double LEAST_MASS = 1e-12;

  private final float[] mean;
  private final float[] spread;
  private final float[] inverses;

  /** Terms wait here until there are enough for the kernel, which fetches them side by side. */
  private final float[][] waiting = new float[4][];

  private final float[] shares = new float[waiting.length];
  private int waitingCount;
  private double mass;

  private double interceptPenalty;
  private double denominator;

  ClassSpread(int length) {
    mean = new float[length];
    spread = new float[length];
    inverses = new float[length];
  }

  double mass() {
    return mass;
  }

  /**
   * Starts afresh. Until {@link #finish}, the arrays hold the sums of z and z², with weights that
   * sum to 1.
   */
  void sample(double[] weights, float[][] rows, int count, int samples, FloatKernels kernels) {
    Arrays.fill(mean, 0);
    Arrays.fill(spread, 0);
    mass = sum(weights, count);
    double step = mass / samples;
    double running = step / 2;
    for (int i = 0; i < count; i++) {
      double h = weights[i];
      if (h > step) {
        take(rows[i], h / mass, kernels);
      } else if ((running += h) > step) {
        running -= step;
        take(rows[i], step / mass, kernels);
      }
    }
    while (waitingCount > 0) {
      take(waiting[0], 0, kernels);
    }
  }

  private static double sum(double[] values, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += values[i];
    }
    return sum;
  }

  private void take(float[] z, double share, FloatKernels kernels) {
    waiting[waitingCount] = z;
    shares[waitingCount++] = (float) share;
    if (waitingCount == waiting.length) {
      kernels.addMoments(waiting, shares, mean, spread);
      waitingCount = 0;
    }
  }

  /** Takes in the terms of another, neither being finished. */
  void absorb(ClassSpread other) {
    double total = mass + other.mass;
    float own = (float) (total > 0 ? mass / total : 0);
    float added = (float) (total > 0 ? other.mass / total : 0);
    for (int j = 0; j < mean.length; j++) {
      mean[j] = own * mean[j] + added * other.mean[j];
      spread[j] = own * spread[j] + added * other.spread[j];
    }
    mass = total;
  }

  void finish() {
    float scale = mean[0] > 0 ? 1 / mean[0] : 0;
    for (int j = 0; j < mean.length; j++) {
      mean[j] *= scale;
      spread[j] = (float) mass * Math.max(0, spread[j] * scale - mean[j] * mean[j]);
    }
  }

  /** Overwrites {@code product} with (these terms + diag(penalty)) × vector. */
  void multiply(float[] penalty, float[] vector, float[] product, FloatKernels kernels) {
    float along = (float) mass * kernels.dot(mean, vector);
    for (int j = 0; j < product.length; j++) {
      product[j] = (spread[j] + penalty[j]) * vector[j] + along * mean[j];
    }
  }

  /** Prepares to solve with these terms + diag(penalty), whose first entry may be 0. */
  void factor(float[] penalty) {
    interceptPenalty = penalty[0];
    denominator = 1 / Math.max(mass, LEAST_MASS);
    for (int j = 1; j < mean.length; j++) {
      inverses[j] = 1 / Math.max(spread[j] + penalty[j], 1e-20f);
      denominator += mean[j] * mean[j] * inverses[j];
    }
  }

  /** By the Sherman–Morrison formula, where {@code projection} is s m · solution. */
  void solve(float[] vector, float[] solution, FloatKernels kernels) {
    for (int j = 0; j < solution.length; j++) {
      solution[j] = vector[j] * inverses[j];
    }
    double along = kernels.dot(mean, solution);
    float projection =
        (float) ((vector[0] + interceptPenalty * along) / (1 + interceptPenalty * denominator));
    for (int j = 0; j < solution.length; j++) {
      solution[j] -= projection * mean[j] * inverses[j];
    }
    solution[0] =
        (float) ((vector[0] * denominator - along) / (1 + interceptPenalty * denominator));
  }
}
