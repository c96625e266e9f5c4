package org.incnewton.internal.groups;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.penalty.GroupNorm;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.vector.Layout;

/**
 * The columns of each group, and the coordinates in which its norm is the plain Euclidean one: a
 * scaled coefficient is its column's {@link #multiplier} times the group's own coordinate.
 */
final class GroupColumns {
  /** Of a column that is outside the norm, and of the intercept. */
  static final int FREE = -1;

  final Layout layout;
  private final GlmObjective objective;
  private final GroupNorm norm;
  private final double[] scales;

  /** By group, the largest of its columns' factors in scaled coordinates. */
  private final double[] units;

  private final double[] multipliers;

  /** By group, at least the most that its slopes change for a change of length 1 in the rows'. */
  private final double[] reaches;

  GroupColumns(GlmObjective objective, GroupNorm norm) {
    this.objective = objective;
    this.norm = norm;
    layout = objective.layout();
    scales = objective.scaling().scales();
    units = new double[norm.weights().length];
    for (int j = 0; j < scales.length; j++) {
      units[norm.groups()[j]] = Math.max(units[norm.groups()[j]], norm.factor(j) * scales[j]);
    }
    multipliers = new double[scales.length];
    reaches = new double[units.length];
    double[] normWeights = objective.scaling().normWeights();
    for (int j = 0; j < scales.length; j++) {
      multipliers[j] = group(j) == FREE ? 1 : units[group(j)] / (norm.factor(j) * scales[j]);
      if (group(j) != FREE) {
        reaches[group(j)] +=
            multipliers[j] * multipliers[j] * objective.costs().rows() / normWeights[j];
      }
    }
    Arrays.setAll(reaches, group -> Math.sqrt(reaches[group]));
  }

  int count() {
    return units.length;
  }

  int group(int column) {
    return column < 0 || norm.factor(column) == 0 ? FREE : norm.groups()[column];
  }

  double multiplier(int column) {
    return column < 0 ? 1 : multipliers[column];
  }

  /** The length of slopes that holds a group at 0. */
  double l1(Penalty penalty, int group) {
    return penalty.l1() * norm.weights()[group] * units[group];
  }

  double l2(Penalty penalty, int column) {
    double unit = column < 0 ? 0 : scales[column] * multipliers[column];
    return column < 0 ? 0 : Math.min(penalty.l2(column) * unit * unit, ScaledLoss.LARGEST_RIDGE);
  }

  /** The groups that are not 0 at a point. */
  BitSet support(double[] point) {
    BitSet support = new BitSet();
    for (int at = 0; at < point.length; at++) {
      if (point[at] != 0 && group(layout.column(at)) != FREE) {
        support.set(group(layout.column(at)));
      }
    }
    return support;
  }

  /** In rising order, the coordinates of these groups, and if asked those outside the norm. */
  int[] coordinates(BitSet groups, boolean withFree) {
    int[] columns =
        IntStream.range(-1, scales.length)
            .filter(j -> group(j) == FREE ? withFree : groups.get(group(j)))
            .filter(j -> !objective.coordinates().isFixed(1 + j))
            .toArray();
    int[] coordinates = new int[columns.length * layout.outputs()];
    Arrays.setAll(
        coordinates, i -> layout.coordinate(i / columns.length, columns[i % columns.length]));
    return coordinates;
  }

  /**
   * By group, the KKT ratio: the length of its slopes as a multiple of that which holds it at 0.
   * Each is the most that it could be if the rows' slopes moved by {@code doubt} in length.
   *
   * @param gradient in scaled coordinates
   */
  double[] ratios(double[] gradient, Penalty penalty, double doubt) {
    double[] ratios = new double[count()];
    for (int first = 1; first < gradient.length; first += layout.width()) {
      for (int j = 0; j < scales.length; j++) {
        double slope = norm.factor(j) == 0 ? 0 : gradient[first + j] * multipliers[j];
        ratios[norm.groups()[j]] += slope * slope;
      }
    }
    Arrays.setAll(
        ratios,
        group ->
            units[group] == 0
                ? 0
                : (Math.sqrt(ratios[group]) + doubt * reaches[group]) / l1(penalty, group));
    return ratios;
  }
}
