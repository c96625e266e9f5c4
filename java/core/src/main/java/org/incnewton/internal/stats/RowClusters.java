package org.incnewton.internal.stats;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.categories.CrossTable;
import org.incnewton.internal.vector.Vectors;

/** One or two ways to group the rows, within which their errors may be correlated. */
final class RowClusters {
  /**
   * Rows whose scores are summed before they are squared.
   *
   * @param codes by row, from 0, with none unused
   * @param sign −1 for the rows that share both clusters, which the two ways count twice
   */
  record Grouping(int[] codes, int count, int sign) {
    /** The sum over each group, with the sign. */
    double[] sums(double[] byRow) {
      double[] sums = new double[count];
      for (int row = 0; row < codes.length; row++) {
        sums[codes[row]] += sign * byRow[row];
      }
      return sums;
    }

    void addToRows(double[] byGroup, double[] byRow) {
      for (int row = 0; row < codes.length; row++) {
        byRow[row] += byGroup[codes[row]];
      }
    }
  }

  final List<Grouping> groupings = new ArrayList<>();
  private final int ways;

  /** Any whole numbers may name the clusters. */
  RowClusters(int[][] names) {
    ways = names.length;
    for (int[] column : names) {
      groupings.add(numbered(column));
    }
    if (ways == 2) {
      Grouping one = groupings.get(0);
      Grouping other = groupings.get(1);
      CrossTable both = new CrossTable(one.codes, one.count, other.codes, other.count);
      groupings.add(new Grouping(both.cellOfRow(), both.cells(), -1));
    }
  }

  /** Numbers the distinct names in the order in which they first appear. */
  static Grouping numbered(int[] names) {
    int[] places = placesOf(names);
    int[] numbers = new int[names.length + 1];
    int[] codes = new int[names.length];
    int count = 0;
    for (int row = 0; row < codes.length; row++) {
      if (numbers[places[row]] == 0) {
        numbers[places[row]] = ++count;
      }
      codes[row] = numbers[places[row]] - 1;
    }
    return new Grouping(codes, count, 1);
  }

  /** Stand-ins from 0 to the number of rows, which are equal just where the names are. */
  private static int[] placesOf(int[] names) {
    for (int name : names) {
      if (name < 0 || name > names.length) {
        int[] sorted = names.clone();
        Arrays.sort(sorted);
        return Arrays.stream(names).map(one -> Arrays.binarySearch(sorted, one)).toArray();
      }
    }
    return names;
  }

  /**
   * Sums the rows' values by cluster and returns the sum of those squared. If asked, it {@code
   * replaces} each value by its clusters' sum.
   */
  double spread(double[] byRow, boolean replaces) {
    double[][] sums = new double[groupings.size()][];
    double squares = 0;
    for (int at = 0; at < sums.length; at++) {
      sums[at] = groupings.get(at).sums(byRow);
      squares += groupings.get(at).sign * Vectors.dot(sums[at], sums[at]);
    }
    if (replaces) {
      Arrays.fill(byRow, 0);
      for (int at = 0; at < sums.length; at++) {
        groupings.get(at).addToRows(sums[at], byRow);
      }
    }
    return squares;
  }

  boolean isTwoWay() {
    return ways == 2;
  }

  /** The number of clusters, in the way that has fewer. */
  int fewest() {
    return Math.min(groupings.get(0).count, groupings.get(ways - 1).count);
  }

  /**
   * Which of these categories have each level within one cluster, and so cost no degrees of
   * freedom. As in fixest, where every way of clustering is itself such a category, only those do.
   */
  boolean[] nested(List<Grouping> categories) {
    boolean[] within = new boolean[categories.size()];
    boolean[] same = new boolean[within.length];
    int matched = 0;
    for (Grouping way : groupings.subList(0, ways)) {
      boolean found = false;
      for (int k = 0; k < within.length; k++) {
        if (liesWithin(categories.get(k), way)) {
          within[k] = true;
          same[k] |= categories.get(k).count == way.count;
          found |= categories.get(k).count == way.count;
        }
      }
      matched += found ? 1 : 0;
    }
    return matched == ways ? same : within;
  }

  private static boolean liesWithin(Grouping category, Grouping way) {
    int[] homes = new int[category.count];
    for (int row = 0; row < way.codes.length; row++) {
      int home = homes[category.codes[row]];
      if (home != 0 && home != way.codes[row] + 1) {
        return false;
      }
      homes[category.codes[row]] = way.codes[row] + 1;
    }
    return true;
  }
}
