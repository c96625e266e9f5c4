package org.incnewton.internal.lasso;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vectors;

/**
 * The coordinates for the next working set, from every coordinate's slope. A pull is a slope as a
 * multiple of the l1 that holds it at 0, so a coordinate with a pull above 1 would move.
 */
final class SetChoice {
  private static final int FEWEST_ADDED = 256;
  private static final double LARGEST_ENTRY = 4;

  /** Those that are not 0, or that nothing holds there. */
  final BitSet support = new BitSet();

  /** How many outside the present set would move. */
  final int missing;

  private final int[] near;
  private final double[] pulls;
  private final GlmObjective objective;

  /**
   * Slopes of at least {@code leastPull} are noted, as those of coordinates that may soon move.
   * Each is taken at the most that it could be if the rows' slopes moved by {@code doubt} in
   * length.
   */
  SetChoice(
      GlmObjective objective,
      Iterate here,
      Penalty penalty,
      int[] inside,
      double leastPull,
      double doubt) {
    this.objective = objective;
    double[] scales = objective.model.scaling().scales();
    IntStream.Builder found = IntStream.builder();
    DoubleStream.Builder strengths = DoubleStream.builder();
    int outside = 0;
    // No entry of a scaled column exceeds this, which saves a root for most columns.
    double widest = doubt * LARGEST_ENTRY * Math.sqrt(objective.costs.rows());
    for (int first = 0; first < here.point.length; first += scales.length + 1) {
      support.set(first, objective.spec.intercept());
      for (int j = 0, at = first + 1; j < scales.length; j++, at++) {
        double slope = here.gradient[at];
        double hold = penalty.l1(j) * scales[j];
        if (here.point[at] != 0) {
          support.set(at);
        } else if (Math.abs(slope) + widest > leastPull * hold) {
          double pull = steepest(penalty, j, slope, doubt) / hold;
          if (pull > leastPull) {
            found.add(at);
            strengths.add(pull);
            outside += pull > 1 && Arrays.binarySearch(inside, at) < 0 ? 1 : 0;
          }
        }
      }
    }
    near = found.build().toArray();
    pulls = strengths.build().toArray();
    missing = outside;
  }

  /** The most that the loss can fall, for each unit of a move that the bounds allow. */
  private double steepest(Penalty penalty, int column, double slope, double doubt) {
    if (objective.coordinates.isFixed(1 + column)) {
      return 0;
    }
    double length =
        Math.sqrt(objective.costs.rows() / objective.model.scaling().normWeights()[column]);
    double down = penalty.lower(column) < 0 ? slope + doubt * length : 0;
    return Math.max(down, penalty.upper(column) > 0 ? doubt * length - slope : 0);
  }

  /** The most coordinates that one new set adds to the support. */
  int room() {
    return Math.max(FEWEST_ADDED, support.cardinality());
  }

  /** The support, and of those that may soon move, the ones that would lower F most. */
  BitSet choose() {
    Scaling scaling = objective.model.scaling();
    double[] scores = new double[near.length];
    for (int i = 0; i < near.length; i++) {
      int j = near[i] % objective.model.width() - 1;
      double inverseNorm = scaling.scales()[j] * Math.sqrt(scaling.normWeights()[j]);
      scores[i] = (pulls[i] - 1) * (pulls[i] > 1 ? inverseNorm : 1);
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
