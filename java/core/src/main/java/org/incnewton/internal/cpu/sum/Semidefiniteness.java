package org.incnewton.internal.cpu.sum;

import java.util.Arrays;
import org.incnewton.internal.spi.Components.Pair;

/** Tests each component's own k × k Hessian by Gaussian elimination, a batch at a time. */
final class Semidefiniteness {
  private static final int BATCH = 128;

  /** Beyond this many variables the test costs more than it saves. */
  private static final int MOST_VARIABLES = 16;

  /** Most of these Hessians are singular, so each diagonal entry is first raised by this share. */
  private static final double ROUNDING = 1e-12;

  private Semidefiniteness() {}

  static boolean holds(Block block, int from, int to) {
    int k = block.part.variables().size();
    if (k > MOST_VARIABLES) {
      return false;
    }
    double[][][] upper = new double[k][k][BATCH];
    double[] ratios = new double[BATCH];
    for (int first = from; first < to; first += BATCH) {
      int count = Math.min(BATCH, to - first);
      load(block, first, count, upper);
      for (int i = 0; i < k; i++) {
        if (!arePositive(upper[i][i], count)) {
          return false;
        }
        for (int j = i + 1; j < k; j++) {
          divide(upper[i][j], upper[i][i], ratios, count);
          for (int l = j; l < k; l++) {
            subtractProduct(ratios, upper[i][l], upper[j][l], count);
          }
        }
      }
    }
    return true;
  }

  private static void load(Block block, int first, int count, double[][][] upper) {
    for (int i = 0; i < upper.length; i++) {
      for (int j = i; j < upper.length; j++) {
        Arrays.fill(upper[i][j], 0);
      }
    }
    for (int p = 0; p < block.seconds.length; p++) {
      Pair pair = block.part.pairs().get(p);
      System.arraycopy(block.seconds[p], first, upper[pair.first()][pair.second()], 0, count);
    }
    for (int i = 0; i < upper.length; i++) {
      double[] diagonal = upper[i][i];
      for (int c = 0; c < count; c++) {
        diagonal[c] = diagonal[c] * (1 + ROUNDING) + Double.MIN_NORMAL;
      }
    }
  }

  private static boolean arePositive(double[] values, int count) {
    for (int i = 0; i < count; i++) {
      if (!(values[i] > 0)) {
        return false;
      }
    }
    return true;
  }

  private static void divide(double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = a[i] / b[i];
    }
  }

  private static void subtractProduct(double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] -= a[i] * b[i];
    }
  }
}
