package org.incnewton.internal.linalg;

import java.util.Arrays;

/**
 * The elimination tree of a pattern in some order, and the length of each row of its factor U. A
 * row's parent is its first column after the diagonal. Rows are numbered by their place in a
 * postorder of the tree, which has the same fill and keeps each subtree together.
 */
final class EliminationTree {
  static final int ROOT = -1;

  /** The unknown at each place, and the place of each unknown. */
  final int[] unknowns;

  final int[] places;
  final int[] parents;

  /** The entries in each row of U, its diagonal included. */
  final int[] counts;

  EliminationTree(int[][] neighbours, int[] order) {
    int size = order.length;
    places = new int[size];
    for (int k = 0; k < size; k++) {
      places[order[k]] = k;
    }
    int[] tree = findParents(neighbours, order);
    int[] renumbered = postorder(tree);
    unknowns = new int[size];
    parents = new int[size];
    for (int k = 0; k < size; k++) {
      unknowns[renumbered[k]] = order[k];
      places[order[k]] = renumbered[k];
      parents[renumbered[k]] = tree[k] == ROOT ? ROOT : renumbered[tree[k]];
    }
    counts = countEntries(neighbours);
  }

  /** Liu's method: each row becomes the parent of the roots above its earlier neighbours. */
  private int[] findParents(int[][] neighbours, int[] order) {
    int[] tree = new int[order.length];
    int[] shortcuts = new int[order.length];
    for (int k = 0; k < order.length; k++) {
      tree[k] = ROOT;
      shortcuts[k] = ROOT;
      for (int neighbour : neighbours[order[k]]) {
        for (int i = places[neighbour], next; i != ROOT && i < k; i = next) {
          next = shortcuts[i];
          shortcuts[i] = k;
          tree[i] = next == ROOT ? k : tree[i];
        }
      }
    }
    return tree;
  }

  /** Each node's place in a postorder that keeps the order of its children. */
  private static int[] postorder(int[] tree) {
    int[] sizes = new int[tree.length];
    for (int k = 0; k < tree.length; k++) {
      sizes[k]++;
      if (tree[k] != ROOT) {
        sizes[tree[k]] += sizes[k];
      }
    }
    int[] renumbered = new int[tree.length];
    int[] freeBelow = new int[tree.length];
    int free = tree.length;
    for (int k = tree.length - 1; k >= 0; k--) {
      if (tree[k] == ROOT) {
        renumbered[k] = free - 1;
        free -= sizes[k];
      } else {
        renumbered[k] = freeBelow[tree[k]] - 1;
        freeBelow[tree[k]] -= sizes[k];
      }
      freeBelow[k] = renumbered[k];
    }
    return renumbered;
  }

  /**
   * Gilbert, Ng and Peyton's method, whose time follows the matrix and not its fill. The rows that
   * hold column j are the paths from j's earlier neighbours up to j. Put +1 at each of those
   * neighbours, −1 where each path meets the one before, and −1 above j: then the sum over a row's
   * subtree is 1 if it holds the column and 0 if not.
   */
  private int[] countEntries(int[][] neighbours) {
    int size = parents.length;
    int[] sums = new int[size];
    int[] lastRows = new int[size];
    Arrays.fill(lastRows, ROOT);
    int[] sets = new int[size];
    Arrays.setAll(sets, k -> k);
    for (int k = 0; k < size; k++) {
      sums[k] += lastRows[k] == ROOT ? 1 : 0;
      for (int neighbour : neighbours[unknowns[k]]) {
        int column = places[neighbour];
        if (column > k) {
          sums[k]++;
          if (lastRows[column] != ROOT) {
            sums[find(sets, lastRows[column])]--;
          }
          lastRows[column] = k;
        }
      }
      if (parents[k] != ROOT) {
        sets[k] = parents[k];
        sums[parents[k]] += sums[k] - 1;
      }
    }
    return sums;
  }

  /** The lowest ancestor that is not finished yet. */
  private static int find(int[] sets, int node) {
    int at = node;
    while (sets[at] != at) {
      sets[at] = sets[sets[at]];
      at = sets[at];
    }
    return at;
  }
}
