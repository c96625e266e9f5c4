package org.incnewton.internal.survival;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.data.FollowUp;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.CoupledLoss;

/**
 * The rows at risk at each time of an event, as a graph of sets. The first nodes are the rows, and
 * each later one is the disjoint union of some earlier ones, its parts. So one sweep sums anything
 * over all the sets, and one sweep back sums anything over the sets that hold each row.
 *
 * <p>Without late entry the sets nest, and each is the next one and a few rows more. The usual way
 * to allow for late entry subtracts rows again, which loses every digit once their risks dwarf the
 * others'. Here such rows join the nodes of a segment tree over the times, and nothing is
 * subtracted.
 */
public final class RiskSets implements FollowUp.RowOrder {
  final EventTimes times;

  /** By time, the node of the rows that have their event then, and of the others at risk. */
  final int[] failing;

  final int[] surviving;

  /** A node's parts are those from its entry here up to the next node's. */
  final int[] firstPart;

  final int[] parts;

  private final double[] stops;

  private int nodes;
  private int partCount;

  /** Those that the rows carry, or else new ones. The rows' labels are their times. */
  static RiskSets of(LabelledRows rows) {
    return rows.followUp().order() instanceof RiskSets known && known.stops == rows.labels()
        ? known
        : new RiskSets(rows);
  }

  /** The same rows, carrying their risk sets. */
  public static LabelledRows carriedBy(LabelledRows rows) {
    FollowUp own = rows.followUp();
    return rows.with(new FollowUp(own.events(), own.starts(), own.strata(), of(rows)));
  }

  private RiskSets(LabelledRows rows) {
    stops = rows.labels();
    times = new EventTimes(rows.labels(), rows.followUp());
    int count = times.count();
    Members members = new Members(times);
    failing = new int[count];
    surviving = new int[count];
    // A time has two sets and a nested one, and the tree has two nodes for each time.
    int most = Math.addExact(rows.rows(), Math.multiplyExact(count, members.anyLate ? 5 : 3));
    firstPart = new int[most + 1];
    parts = new int[Math.addExact(members.rows.length, (members.anyLate ? 5 : 2) * count)];
    nodes = rows.rows();
    int[] treeNodes = new int[members.anyLate ? 2 * count : 0];
    for (int stratum = times.strata.length - 1; stratum >= 0; stratum--) {
      int nested = -1;
      for (int t = times.firstOfStratum[stratum + 1] - 1; t >= times.firstOfStratum[stratum]; t--) {
        nested = union(members, members.nested(t), nested);
        int late = members.anyLate ? treeNode(count + t, members, treeNodes) : -1;
        addPart(nested);
        addPart(late);
        surviving[t] = endNode();
        failing[t] = union(members, members.failing(t), -1);
      }
    }
  }

  /** Made when it is first needed, so that a sweep holds only one branch of the tree at a time. */
  private int treeNode(int place, Members members, int[] made) {
    if (made[place] == 0) {
      int above = place > 1 ? treeNode(place / 2, members, made) : -1;
      made[place] = union(members, members.inTree(place), above);
    }
    return made[place];
  }

  /** The node of a list of rows and of another node, where −1 is the empty set. */
  private int union(Members members, int list, int other) {
    if (members.first[list] == members.first[list + 1]) {
      return other;
    }
    addPart(other);
    for (int at = members.first[list]; at < members.first[list + 1]; at++) {
      addPart(members.rows[at]);
    }
    return endNode();
  }

  private void addPart(int node) {
    if (node >= 0) {
      parts[partCount++] = node;
    }
  }

  private int endNode() {
    firstPart[nodes + 1] = partCount;
    return nodes++;
  }

  int nodes() {
    return nodes;
  }

  int rows() {
    return times.rows();
  }

  /** For each node, its row with the largest value, or −1 if it is empty. */
  int[] largest(double[] values) {
    int[] best = new int[nodes];
    Arrays.setAll(best, node -> node < rows() ? node : -1);
    for (int node = rows(); node < nodes; node++) {
      for (int at = firstPart[node]; at < firstPart[node + 1]; at++) {
        int row = best[parts[at]];
        best[node] = best[node] < 0 || values[row] > values[best[node]] ? row : best[node];
      }
    }
    return best;
  }

  /** Pairs each row that has an event with the row at risk then whose value is largest. */
  void forEachRival(double[] values, CoupledLoss.Pair action) {
    int[] best = largest(values);
    for (int row = 0; row < rows(); row++) {
      int t = times.eventOf(row);
      if (t >= 0) {
        int tied = best[failing[t]];
        int survivor = best[surviving[t]];
        action.accept(row, survivor >= 0 && values[survivor] > values[tied] ? survivor : tied);
      }
    }
  }

  /** Lists of the rows that are parts of each node. */
  private static final class Members {
    final int[] first;
    final int[] rows;
    final boolean anyLate;

    private final EventTimes times;

    /** Receives a list and one of its rows. */
    private interface Entry {
      void accept(int list, int row);
    }

    Members(EventTimes times) {
      this.times = times;
      anyLate = IntStream.range(0, times.rows()).anyMatch(times::entersLate);
      first = new int[(anyLate ? 4 : 2) * times.count() + 1];
      forEach((list, row) -> first[list + 1]++);
      Arrays.parallelPrefix(first, Math::addExact);
      rows = new int[first[first.length - 1]];
      int[] next = first.clone();
      forEach((list, row) -> rows[next[list]++] = row);
    }

    int failing(int time) {
      return time;
    }

    /** The rows that live through every time of their stratum up to this one, and no later one. */
    int nested(int time) {
      return times.count() + time;
    }

    /** The tree's root is at place 1, and its leaves follow its inner nodes. */
    int inTree(int place) {
      return 2 * times.count() + place;
    }

    private void forEach(Entry entry) {
      for (int row = 0; row < times.rows(); row++) {
        if (times.eventOf(row) >= 0) {
          entry.accept(failing(times.eventOf(row)), row);
        }
        if (times.entersLate(row)) {
          cover(row, entry);
        } else if (times.survivesTo(row) > times.from[row]) {
          entry.accept(nested(times.survivesTo(row) - 1), row);
        }
      }
    }

    /** The few nodes of the tree that together cover the times that a row lives through. */
    private void cover(int row, Entry entry) {
      int low = times.count() + times.from[row];
      int high = times.count() + times.survivesTo(row);
      for (; low < high; low /= 2, high /= 2) {
        if (low % 2 == 1) {
          entry.accept(inTree(low++), row);
        }
        if (high % 2 == 1) {
          entry.accept(inTree(--high), row);
        }
      }
    }
  }
}
