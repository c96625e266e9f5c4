package org.incnewton.internal.lasso;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vectors;

/**
 * The coordinates for the next working set, from the steepest slopes. A KKT ratio is a slope as a
 * multiple of the l1 that holds it at 0, so a coordinate with a ratio above 1 would move.
 */
final class SetChoice {
  private static final int FEWEST_ADDED = 256;

  /** Those that are not 0, or that nothing holds there. */
  private final BitSet support;

  final int supportSize;

  /** How many outside the present set would move. */
  final int missing;

  private final int[] near;
  private final double[] ratios;
  private final GlmObjective objective;

  /**
   * Slopes of at least {@code leastRatio} are noted, as those of coordinates that may soon move.
   * Each is taken at the most that it could be if the rows' slopes moved by {@code doubt} in
   * length.
   *
   * @param inside in rising order, the present set, outside which the point is 0
   */
  SetChoice(
      GlmObjective objective,
      double[] point,
      SteepSlopes steep,
      Penalty penalty,
      int[] inside,
      double leastRatio,
      double doubt) {
    this.objective = objective;
    int width = objective.layout().width();
    support = new BitSet(point.length);
    for (int first = 0; first < point.length; first += width) {
      support.set(first, objective.hasIntercept());
    }
    for (int at : inside) {
      if (point[at] != 0 && at % width > 0) {
        support.set(at);
      }
    }
    supportSize = support.cardinality();
    int[] found = steep.above(penalty, leastRatio, doubt);
    double[] foundRatios = new double[found.length];
    int count = 0;
    int outside = 0;
    for (int at : found) {
      int j = at % width - 1;
      double ratio =
          steepest(penalty, j, steep.gradient[at], doubt) / (penalty.l1() * steep.thresholds[j]);
      if (ratio > leastRatio && !support.get(at)) {
        found[count] = at;
        foundRatios[count++] = ratio;
        outside += ratio > 1 && Arrays.binarySearch(inside, at) < 0 ? 1 : 0;
      }
    }
    near = Arrays.copyOf(found, count);
    ratios = foundRatios;
    missing = outside;
  }

  /** The most that the loss can fall, for each unit of a move that the bounds allow. */
  private double steepest(Penalty penalty, int column, double slope, double doubt) {
    if (objective.coordinates().isFixed(1 + column)) {
      return 0;
    }
    double change =
        doubt == 0
            ? 0
            : doubt
                * Math.sqrt(objective.costs().rows() / objective.scaling().normWeights()[column]);
    return Math.max(
        penalty.steepness(column, slope + change), penalty.steepness(column, slope - change));
  }

  /** The most coordinates that one new set adds to the support. */
  int room() {
    return Math.max(FEWEST_ADDED, supportSize);
  }

  /** The support, and of those that may soon move, the ones that would lower F most. */
  BitSet choose() {
    Scaling scaling = objective.scaling();
    double[] scores = new double[near.length];
    for (int i = 0; i < near.length; i++) {
      int j = near[i] % objective.layout().width() - 1;
      double inverseNorm = scaling.scales()[j] * Math.sqrt(scaling.normWeights()[j]);
      scores[i] = (ratios[i] - 1) * (ratios[i] > 1 ? inverseNorm : 1);
    }
    double least =
        near.length > room() ? Vectors.largest(scores, room()) : Double.NEGATIVE_INFINITY;
    BitSet chosen = (BitSet) support.clone();
    for (int i = 0; i < near.length; i++) {
      if (scores[i] >= least) {
        chosen.set(near[i]);
      }
    }
    return chosen;
  }
}
