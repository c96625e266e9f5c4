package org.incnewton.internal.linalg;

import java.util.Arrays;
import org.incnewton.internal.Nullable;

/**
 * The approximate minimum degree order of Amestoy, Davis and Duff (1996), which keeps the fill of a
 * Cholesky factor small.
 *
 * <p>An eliminated variable becomes an element: the list of the variables that its elimination
 * joins to each other. So the graph never grows. Variables with the same neighbours are merged into
 * one, whose weight is their number, and every degree is a sum of weights.
 */
final class MinimumDegree {
  private static final int NONE = -1;
  private static final int[] EMPTY = {};

  /** A variable with over this × √n neighbours goes last, since each step would scan them all. */
  private static final int DENSE = 10;

  private final int size;

  /** A variable's elements and then its variables; an element's variables. */
  private final int[][] lists;

  private final int[] lengths;
  private final int[] elementCounts;

  /** 0 for what is no longer a variable. */
  private final int[] weights;

  /** A bound on a variable's degree; the weight of an element, or 0 once it is absorbed. */
  private final int[] degrees;

  /** The variables of each degree are a doubly linked list. */
  private final int[] firstOfDegree;

  private final int[] before;
  private final int[] after;

  /** The variables that were merged into one follow it in a ring. */
  private final int[] nextMerged;

  /** The last pivot that reached each variable or element, and an element's weight outside it. */
  private final int[] reachedBy;

  private final int[] outside;
  private final int[] hashes;
  private final int[] firstOfHash;
  private final int[] nextOfHash;
  private final int[] marks;
  private final int[] front;
  private final int[] order;
  private int mark;
  private int leastDegree;
  private int done;
  private int dense;

  private MinimumDegree(int[][] neighbours) {
    size = neighbours.length;
    lists = neighbours;
    lengths = new int[size];
    elementCounts = new int[size];
    weights = new int[size];
    degrees = new int[size];
    firstOfDegree = filled(size + 1);
    before = new int[size];
    after = new int[size];
    nextMerged = new int[size];
    reachedBy = filled(size);
    outside = new int[size];
    hashes = new int[size];
    firstOfHash = filled(size);
    nextOfHash = new int[size];
    marks = new int[size];
    front = new int[size];
    order = new int[size];
  }

  /** The unknowns in their order, or null once the factor is seen to cost more than that. */
  static @Nullable int[] order(SparsePattern pattern, double mostFlops) {
    MinimumDegree graph = new MinimumDegree(pattern.neighbours());
    graph.start();
    double flops = 0;
    while (graph.done + graph.dense < graph.size) {
      int pivot = graph.takeLeast();
      flops += graph.eliminate(pivot);
      // Where d is about the least degree, the rows still to come average at least d / 2 entries.
      double half = graph.degrees[pivot] / 2.0;
      if (flops + (graph.size - graph.dense - graph.done) * half * half > mostFlops) {
        return null;
      }
    }
    return graph.order;
  }

  private static int[] filled(int length) {
    int[] array = new int[length];
    Arrays.fill(array, NONE);
    return array;
  }

  private void start() {
    double most = DENSE * Math.sqrt(size);
    for (int i = 0; i < size; i++) {
      nextMerged[i] = i;
      lengths[i] = lists[i].length;
      if (lengths[i] > most) {
        order[size - ++dense] = i;
      } else {
        weights[i] = 1;
      }
    }
    // Unknowns that always occur together, such as a point's coordinates, are usually adjacent.
    for (int i = size - 1; i > 0; i--) {
      if (weights[i] > 0 && areTwins(i - 1, i)) {
        merge(i, i - 1);
      }
    }
    for (int i = 0; i < size; i++) {
      if (weights[i] > 0) {
        for (int j : lists[i]) {
          degrees[i] += weights[j];
        }
        enqueue(i);
      }
    }
  }

  /** Whether adjacent variables neighbour each other and the same others, in the first graph. */
  private boolean areTwins(int i, int j) {
    int[] a = lists[i];
    int[] b = lists[j];
    int at = a.length == b.length ? Arrays.mismatch(a, b) : NONE;
    return at >= 0
        && a[at] == j
        && b[at] == i
        && Arrays.equals(a, at + 1, a.length, b, at + 1, a.length);
  }

  private int takeLeast() {
    while (firstOfDegree[leastDegree] == NONE) {
      leastDegree++;
    }
    int pivot = firstOfDegree[leastDegree];
    dequeue(pivot);
    return pivot;
  }

  /** Turns a variable into an element, and returns the operations of its rows of the factor. */
  private double eliminate(int pivot) {
    int first = done;
    emit(pivot);
    int count = gatherFront(pivot);
    for (int k = 0; k < count; k++) {
      weighElements(front[k], pivot);
    }
    for (int k = 0; k < count; k++) {
      prune(front[k], pivot);
    }
    for (int k = 0; k < count; k++) {
      mergeAlike(front[k]);
    }
    int kept = 0;
    int weight = 0;
    for (int k = 0; k < count; k++) {
      if (weights[front[k]] > 0) {
        weight += weights[front[k]];
        front[kept++] = front[k];
      }
    }
    for (int k = 0; k < kept; k++) {
      int i = front[k];
      degrees[i] = Math.min(degrees[i] + weight, size - dense - done) - weights[i];
      enqueue(i);
    }
    lists[pivot] = Arrays.copyOf(front, kept);
    degrees[pivot] = weight;
    double rows = done - first;
    return rows * ((double) weight * weight + rows * weight + rows * rows / 3);
  }

  /** Puts a variable next in the order, with those merged into it. */
  private void emit(int variable) {
    int i = variable;
    do {
      order[done++] = i;
      i = nextMerged[i];
    } while (i != variable);
    weights[variable] = 0;
  }

  /** Collects the pivot's variables and those of its elements, which it absorbs. */
  private int gatherFront(int pivot) {
    int[] list = lists[pivot];
    int count = gather(list, elementCounts[pivot], lengths[pivot], pivot, 0);
    for (int k = 0; k < elementCounts[pivot]; k++) {
      int[] variables = lists[list[k]];
      count = gather(variables, 0, variables.length, pivot, count);
      absorb(list[k]);
    }
    return count;
  }

  private int gather(int[] variables, int from, int to, int pivot, int gathered) {
    int count = gathered;
    for (int k = from; k < to; k++) {
      int i = variables[k];
      if (weights[i] > 0 && reachedBy[i] != pivot) {
        reachedBy[i] = pivot;
        dequeue(i);
        front[count++] = i;
      }
    }
    return count;
  }

  private void absorb(int element) {
    lists[element] = EMPTY;
    degrees[element] = 0;
  }

  /** Takes a variable of the front off the outside weight of each of its elements. */
  private void weighElements(int i, int pivot) {
    int[] list = lists[i];
    for (int k = 0; k < elementCounts[i]; k++) {
      int element = list[k];
      outside[element] =
          (reachedBy[element] == pivot ? outside[element] : degrees[element]) - weights[i];
      reachedBy[element] = pivot;
    }
  }

  /**
   * Replaces what the pivot now covers in a variable's list by the pivot, and bounds the variable's
   * degree outside the front. One with nothing outside is eliminated with the pivot.
   */
  private void prune(int i, int pivot) {
    int[] list = lists[i];
    int kept = 0;
    long degree = 0;
    int hash = 0;
    for (int k = 0; k < elementCounts[i]; k++) {
      int element = list[k];
      if (outside[element] > 0) {
        degree += outside[element];
        hash += element;
        list[kept++] = element;
      } else {
        absorb(element);
      }
    }
    int elements = kept;
    for (int k = elementCounts[i]; k < lengths[i]; k++) {
      int j = list[k];
      if (weights[j] > 0 && reachedBy[j] != pivot) {
        degree += weights[j];
        hash += j;
        list[kept++] = j;
      }
    }
    if (degree == 0) {
      emit(i);
      return;
    }
    // There is room, because the pivot or one of its elements has left the list.
    list[kept] = list[elements];
    list[elements] = pivot;
    elementCounts[i] = elements + 1;
    lengths[i] = kept + 1;
    degrees[i] = (int) Math.min(degrees[i], degree);
    hashes[i] = Math.floorMod(hash, size);
    nextOfHash[i] = firstOfHash[hashes[i]];
    firstOfHash[hashes[i]] = i;
  }

  /** Merges the variables that share a variable's hash and have equal lists. */
  private void mergeAlike(int variable) {
    int first = firstOfHash[hashes[variable]];
    firstOfHash[hashes[variable]] = NONE;
    for (int i = first; i != NONE && nextOfHash[i] != NONE; i = nextOfHash[i]) {
      if (weights[i] > 0) {
        mark++;
        for (int k = 0; k < lengths[i]; k++) {
          marks[lists[i][k]] = mark;
        }
        for (int j = nextOfHash[i]; j != NONE; j = nextOfHash[j]) {
          if (weights[j] > 0 && lengths[j] == lengths[i] && isMarked(j)) {
            merge(j, i);
          }
        }
      }
    }
  }

  private boolean isMarked(int variable) {
    for (int k = 0; k < lengths[variable]; k++) {
      if (marks[lists[variable][k]] != mark) {
        return false;
      }
    }
    return true;
  }

  private void merge(int variable, int into) {
    weights[into] += weights[variable];
    weights[variable] = 0;
    lists[variable] = EMPTY;
    int next = nextMerged[into];
    nextMerged[into] = nextMerged[variable];
    nextMerged[variable] = next;
  }

  private void enqueue(int i) {
    before[i] = NONE;
    after[i] = firstOfDegree[degrees[i]];
    if (after[i] != NONE) {
      before[after[i]] = i;
    }
    firstOfDegree[degrees[i]] = i;
    leastDegree = Math.min(leastDegree, degrees[i]);
  }

  private void dequeue(int i) {
    if (before[i] == NONE) {
      firstOfDegree[degrees[i]] = after[i];
    } else {
      after[before[i]] = after[i];
    }
    if (after[i] != NONE) {
      before[after[i]] = before[i];
    }
  }
}
