package org.incnewton.internal.groups;

import java.util.Arrays;
import org.incnewton.internal.penalty.GroupPenalty;
import org.incnewton.internal.vector.Vectors;

/**
 * The groups that a step may move, on which the penalty is smooth. A group of length t in the
 * direction u has the slope l1 u, and the curvature (l1 / t) (I − u uᵀ), which resists only
 * turning. One that is entering from 0 cannot turn at all, and grows along its steepest descent.
 */
final class Face {
  /** Groups enter a few at a time, because too many at once make the Hessian singular on them. */
  private static final int FEWEST_ENTERING = 32;

  /** Slopes within this share of l1 are a tie, as between copies of one group. */
  private static final double TIE = 1e-13;

  final GroupPenalty penalty;

  /** u, by place; 0 outside the norm. */
  final double[] directions;

  /** t, by group. */
  final double[] lengths;

  private final int[] groups;
  private final boolean[] inside;

  /** The gradient is that of the loss and the ridge. */
  Face(GroupPenalty penalty, double[] point, double[] gradient) {
    this.penalty = penalty;
    groups = penalty.groups();
    lengths = penalty.lengths(point);
    double[] steepness = penalty.lengths(gradient);
    double[] l1 = penalty.l1();
    double[] ratios = new double[l1.length];
    inside = new boolean[l1.length];
    int support = 0;
    for (int group = 0; group < l1.length; group++) {
      inside[group] = lengths[group] > 0 || l1[group] == 0;
      ratios[group] = inside[group] ? 0 : steepness[group] / l1[group];
      support += inside[group] ? 1 : 0;
    }
    int allowed = Math.max(FEWEST_ENTERING, support / 2);
    double least =
        Math.max(1 + TIE, ratios.length > allowed ? Vectors.largest(ratios, allowed) : 0);
    for (int group = 0; group < l1.length; group++) {
      inside[group] |= ratios[group] >= least;
    }
    directions = new double[point.length];
    for (int j = 0; j < point.length; j++) {
      int group = groups[j];
      if (inside[group] && l1[group] > 0) {
        directions[j] =
            lengths[group] > 0 ? point[j] / lengths[group] : -gradient[j] / steepness[group];
      }
    }
  }

  boolean holds(int group) {
    return inside[group];
  }

  void remove(int group) {
    inside[group] = false;
  }

  /** l1 / t; infinite for a group that is entering. */
  double curvature(int group) {
    return penalty.l1()[group] == 0 ? 0 : penalty.l1()[group] / lengths[group];
  }

  /** By group, how far a move lengthens it, to first order. */
  double[] radial(double[] move) {
    return penalty.dots(directions, move);
  }

  /** The objective's steepest descent, from the gradient of the loss and the ridge. */
  double[] descent(double[] gradient) {
    double[] descent = new double[gradient.length];
    Arrays.setAll(descent, j -> -gradient[j] - penalty.l1()[groups[j]] * directions[j]);
    return descent;
  }

  /** Keeps of a vector only the moves that the face allows. */
  void project(double[] vector) {
    double[] radial = radial(vector);
    for (int j = 0; j < vector.length; j++) {
      int group = groups[j];
      if (!inside[group]) {
        vector[j] = 0;
      } else if (curvature(group) == Double.POSITIVE_INFINITY) {
        vector[j] = radial[group] * directions[j];
      }
    }
  }

  /** Adds the norm's Hessian times a move. */
  void addCurvature(double[] move, double[] product) {
    double[] radial = radial(move);
    for (int j = 0; j < move.length; j++) {
      int group = groups[j];
      if (lengths[group] > 0) {
        product[j] += curvature(group) * (move[j] - radial[group] * directions[j]);
      }
    }
  }
}
