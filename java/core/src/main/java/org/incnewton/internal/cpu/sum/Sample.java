package org.incnewton.internal.cpu.sum;

import java.util.Arrays;
import org.incnewton.internal.spi.Components.Pair;

/**
 * Some of a block's components, with weights that make their Hessian stand for the whole block's.
 * Each is drawn in proportion to its curvature, since a few may hold most of it.
 */
record Sample(int[] components, double[] weights) {
  private static final double GOLDEN_SECTION = 0.6180339887498949;

  static Sample of(Block block, double share) {
    double[] chances = importance(block);
    double total = 0;
    for (double chance : chances) {
      total += chance;
    }
    int[] components = new int[chances.length];
    double[] weights = new double[chances.length];
    int count = 0;
    // Steps of the golden section spread the draws evenly, and follow no period in the data.
    double draw = 0;
    for (int i = 0; i < chances.length; i++) {
      double chance = Math.min(1, chances[i] * share * chances.length / total);
      draw += GOLDEN_SECTION;
      draw -= (int) draw;
      if (draw < chance) {
        components[count] = block.from + i;
        weights[count++] = 1 / chance;
      }
    }
    return new Sample(Arrays.copyOf(components, count), Arrays.copyOf(weights, count));
  }

  /** Each variable's second derivative relative to its mean, summed; no component has none. */
  private static double[] importance(Block block) {
    double[] importance = new double[block.count()];
    Arrays.fill(importance, 0.25);
    for (int k = 0; k < block.seconds.length; k++) {
      Pair pair = block.part.pairs().get(k);
      if (pair.first() == pair.second()) {
        addRelative(block.seconds[k], block.from, importance);
      }
    }
    return importance;
  }

  private static void addRelative(double[] seconds, int from, double[] importance) {
    double sum = Double.MIN_NORMAL;
    for (int i = 0; i < importance.length; i++) {
      sum += Math.abs(seconds[from + i]);
    }
    for (int i = 0; i < importance.length; i++) {
      importance[i] += Math.abs(seconds[from + i]) / sum * importance.length;
    }
  }
}
