package org.incnewton.internal.lasso;

import java.util.Arrays;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.penalty.Norm;
import org.incnewton.internal.penalty.Penalty;

/**
 * A list of the coordinates whose slope is near the l1 that holds them at 0. Nearly all others are
 * far from it, so one scan of the gradient serves every choice that is made from that gradient.
 */
final class SteepSlopes {
  /** A scan lists down to this share of what is asked, so that the next penalty needs no other. */
  private static final double AHEAD = 0.85;

  private static final double LARGEST_ENTRY = 4;

  /** By column, the slope that holds it at 0 under an l1 of 1. */
  final double[] thresholds;

  final double[] gradient;

  /** No scaled column is longer than this. */
  private final double longest;

  private int[] listed = new int[64];
  private int count;

  /** The list has every coordinate with |slope| + reach > level × threshold. */
  private double level = Double.NaN;

  private double reach;

  SteepSlopes(GlmObjective objective, double[] gradient) {
    this.gradient = gradient;
    double[] scales = objective.scaling().scales();
    Norm norm = objective.task().penalty().norm();
    thresholds = new double[scales.length];
    Arrays.setAll(thresholds, j -> norm.factor(j) * scales[j]);
    longest = LARGEST_ENTRY * Math.sqrt(objective.costs().rows());
  }

  /** Hears that the gradient has changed. */
  void forget() {
    level = Double.NaN;
  }

  /**
   * In rising order, at least those whose slope may exceed a share of l1 if the rows' slopes move
   * by {@code doubt} in length.
   */
  int[] above(Penalty penalty, double share, double doubt) {
    if (!(level <= share * penalty.l1() && reach >= doubt * longest)) {
      begin(share * penalty.l1(), doubt);
      for (int first = 1; first < gradient.length; first += thresholds.length + 1) {
        scan(first, 0, thresholds.length, thresholds, 0, level);
      }
    }
    return Arrays.copyOf(listed, count);
  }

  /** Starts a list, for a caller that goes on to {@link #scan} every coordinate in order. */
  void begin(double l1, double doubt) {
    level = AHEAD * l1;
    reach = doubt * longest;
    count = 0;
  }

  int count() {
    return count;
  }

  int get(int place) {
    return listed[place];
  }

  /**
   * Takes some columns of the output whose coefficients start at {@code first}. It also lists those
   * that an error of {@code doubt} × norm could take past {@code l1}.
   */
  void scan(int first, int from, int to, double[] norms, double doubt, double l1) {
    if (listed.length < count + to - from) {
      listed = Arrays.copyOf(listed, 2 * count + to - from);
    }
    int[] list = listed;
    int found = count;
    for (int j = from; j < to; j++) {
      double slope = Math.abs(gradient[first + j]);
      if (!(slope + doubt * norms[j] <= l1 * thresholds[j])
          || slope + reach > level * thresholds[j]) {
        list[found++] = first + j;
      }
    }
    count = found;
  }
}
