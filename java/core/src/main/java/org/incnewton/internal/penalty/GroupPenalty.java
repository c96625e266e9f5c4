package org.incnewton.internal.penalty;

import java.util.Arrays;
import org.incnewton.internal.vector.Vectors;

/**
 * The penalty Σ l1_g ‖x_g‖ + Σ l2ⱼ xⱼ² / 2 in a method's own coordinates. A coefficient that is
 * outside the norm is a group of its own, with an l1 of 0.
 *
 * @param groups by coordinate
 * @param l1 by group
 * @param l2 by coordinate
 */
public record GroupPenalty(int[] groups, double[] l1, double[] l2) {
  /** By group, Σ aⱼ bⱼ. */
  public double[] dots(double[] a, double[] b) {
    double[] sums = new double[l1.length];
    for (int j = 0; j < groups.length; j++) {
      sums[groups[j]] += a[j] * b[j];
    }
    return sums;
  }

  /** By group. */
  public double[] lengths(double[] vector) {
    double[] lengths = dots(vector, vector);
    Arrays.setAll(lengths, group -> Math.sqrt(lengths[group]));
    return lengths;
  }

  public double value(double[] point) {
    double ridge = 0;
    for (int j = 0; j < point.length; j++) {
      ridge += l2[j] * point[j] * point[j];
    }
    return Vectors.dot(l1, lengths(point)) + ridge / 2;
  }

  /** A loss's gradient with the ridge's added. */
  public double[] withRidge(double[] gradient, double[] point) {
    double[] sum = new double[gradient.length];
    Arrays.setAll(sum, j -> gradient[j] + l2[j] * point[j]);
    return sum;
  }

  /** The norm's slope as the move from one point to another ends, times that move's length. */
  public double slopeAlong(double[] to, double[] from) {
    double[] move = new double[to.length];
    Vectors.combine(to, -1, from, move);
    double[] ends = lengths(to);
    double[] starts = lengths(from);
    double[] outward = dots(to, move);
    double sum = 0;
    for (int group = 0; group < l1.length; group++) {
      sum += l1[group] * (ends[group] > 0 ? outward[group] / ends[group] : -starts[group]);
    }
    return sum;
  }

  /** The first-order change from one point to another: exact in the norm, linear in the rest. */
  public double change(double[] gradient, double[] from, double[] to) {
    double[] before = lengths(from);
    double[] after = lengths(to);
    double sum = 0;
    for (int j = 0; j < from.length; j++) {
      if (to[j] != from[j]) {
        // A difference of lengths is that of their squares over their sum, in which nothing
        // cancels.
        int group = groups[j];
        double slope =
            l1[group] == 0 ? 0 : l1[group] * (to[j] + from[j]) / (after[group] + before[group]);
        sum += (gradient[j] + slope) * (to[j] - from[j]);
      }
    }
    return sum;
  }
}
