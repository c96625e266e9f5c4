package org.incnewton.internal.categories;

import java.util.Arrays;

/**
 * A weighted graph whose nodes are taken away by least degree. A taken node's edges are reused to
 * join its neighbours, so the graph never grows. Edge e has the halves 2e and 2e + 1, each in the
 * list of one of its ends, and an edge of weight 0 is gone.
 */
final class ShrinkingGraph {
  private static final int NONE = -1;

  /** A sort key is a weight with these low bits replaced by the half's number. */
  private static final long HALF_BITS = Integer.MAX_VALUE;

  private final double[] weights;
  private final int[] targets;
  private final int[] nextHalf;
  private final int[] firstHalf;

  /** The nodes of each degree are a doubly linked list. Parallel edges count until they merge. */
  private final int[] degrees;

  private final int[] firstOfDegree;
  private final int[] before;
  private final int[] after;
  private int leastDegree;

  /** The gathered node's halves, lightest first, and by neighbour the half that leads to it. */
  private final long[] gathered;

  private final int[] halfTo;

  ShrinkingGraph(CrossTable table, double[] cells) {
    int nodes = table.firstLevels + table.secondLevels;
    weights = cells.clone();
    targets = new int[Math.multiplyExact(2, cells.length)];
    nextHalf = new int[targets.length];
    firstHalf = filled(nodes);
    degrees = new int[nodes];
    firstOfDegree = filled(nodes + 1);
    before = new int[nodes];
    after = new int[nodes];
    gathered = new long[nodes];
    halfTo = filled(nodes);
    for (int edge = 0; edge < cells.length; edge++) {
      if (weights[edge] > 0) {
        int one = table.first[edge];
        int other = table.firstLevels + table.second[edge];
        attach(2 * edge, one, other);
        attach(2 * edge + 1, other, one);
        degrees[one]++;
        degrees[other]++;
      }
    }
    for (int node = nodes - 1; node >= 0; node--) {
      enqueue(node);
    }
  }

  private static int[] filled(int length) {
    int[] array = new int[length];
    Arrays.fill(array, NONE);
    return array;
  }

  private void attach(int half, int node, int target) {
    targets[half] = target;
    nextHalf[half] = firstHalf[node];
    firstHalf[node] = half;
  }

  /** Takes a node of the least degree out of the queue. Its edges remain. */
  int takeLeast() {
    while (firstOfDegree[leastDegree] == NONE) {
      leastDegree++;
    }
    int node = firstOfDegree[leastDegree];
    dequeue(node);
    return node;
  }

  /** Merges a taken node's parallel edges, sorts them by weight, and counts them. */
  int gather(int node) {
    int count = 0;
    for (int half = firstHalf[node]; half != NONE; half = nextHalf[half]) {
      if (weights[half / 2] > 0) {
        int twin = halfTo[targets[half]];
        if (twin == NONE) {
          halfTo[targets[half]] = half;
          gathered[count++] = half;
        } else {
          weights[twin / 2] += weights[half / 2];
          drop(half);
        }
      }
    }
    for (int i = 0; i < count; i++) {
      halfTo[neighbour(i)] = NONE;
      gathered[i] |= Double.doubleToRawLongBits(weight(i)) & ~HALF_BITS;
    }
    Arrays.sort(gathered, 0, count);
    return count;
  }

  private int half(int i) {
    return (int) (gathered[i] & HALF_BITS);
  }

  /** Of the gathered node's i-th edge. */
  int neighbour(int i) {
    return targets[half(i)];
  }

  double weight(int i) {
    return weights[half(i) / 2];
  }

  /** Moves the gathered node's end of its i-th edge to its neighbour by a later edge. */
  void reconnect(int i, int later, double weight) {
    int half = half(i);
    int node = neighbour(later);
    weights[half / 2] = weight;
    targets[half ^ 1] = node;
    attach(half, node, targets[half]);
    changeDegree(node, 1);
  }

  void remove(int i) {
    drop(half(i));
  }

  private void drop(int half) {
    weights[half / 2] = 0;
    changeDegree(targets[half], -1);
  }

  private void changeDegree(int node, int change) {
    dequeue(node);
    degrees[node] += change;
    enqueue(node);
  }

  private int listOf(int node) {
    return Math.min(degrees[node], degrees.length);
  }

  private void enqueue(int node) {
    int list = listOf(node);
    before[node] = NONE;
    after[node] = firstOfDegree[list];
    if (after[node] != NONE) {
      before[after[node]] = node;
    }
    firstOfDegree[list] = node;
    leastDegree = Math.min(leastDegree, list);
  }

  private void dequeue(int node) {
    if (before[node] == NONE) {
      firstOfDegree[listOf(node)] = after[node];
    } else {
      after[before[node]] = after[node];
    }
    if (after[node] != NONE) {
      before[after[node]] = before[node];
    }
  }
}
