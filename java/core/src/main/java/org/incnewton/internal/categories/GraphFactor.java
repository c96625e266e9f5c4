package org.incnewton.internal.categories;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.incnewton.internal.vector.Vectors;

/**
 * An approximate Cholesky factor of the Hessian of two categories, in memory near that of their
 * table. With the first one's sign turned, that Hessian is the Laplacian of their graph plus a
 * diagonal.
 *
 * <p>Nodes are eliminated by least degree. That would join all of a node's neighbours to each
 * other; a random tree with the same expected weights stands in for those edges, as in Kyng and
 * Sachdeva's approximate Gaussian elimination. Chains and trees, on which iterations otherwise
 * crawl, are eliminated exactly.
 */
final class GraphFactor {
  private final int firstLevels;

  private final double[] inversePivots;

  /** The entries below the diagonal, by step: the step's node, a neighbour, and its share. */
  private int[] nodes;

  private int[] neighbours;
  private double[] shares;
  private int entries;

  /** The shifts are what each level's diagonal has beyond its cells, and are positive. */
  GraphFactor(CrossTable table, double[] cells, double[] firstShifts, double[] secondShifts) {
    firstLevels = table.firstLevels;
    inversePivots = new double[firstLevels + table.secondLevels];
    nodes = new int[2 * cells.length + 1];
    neighbours = new int[nodes.length];
    shares = new double[nodes.length];
    double[] shifts = Arrays.copyOf(firstShifts, inversePivots.length);
    System.arraycopy(secondShifts, 0, shifts, firstLevels, secondShifts.length);
    ShrinkingGraph graph = new ShrinkingGraph(table, cells);
    SplittableRandom random = new SplittableRandom(1);
    double[] tails = new double[inversePivots.length + 1];
    for (int step = 0; step < inversePivots.length; step++) {
      eliminate(graph.takeLeast(), graph, shifts, tails, random);
    }
  }

  /** {@code tails} is scratch space for the weight of each edge and all heavier ones. */
  private void eliminate(
      int node, ShrinkingGraph graph, double[] shifts, double[] tails, SplittableRandom random) {
    int degree = graph.gather(node);
    tails[degree] = 0;
    for (int i = degree - 1; i >= 0; i--) {
      tails[i] = tails[i + 1] + graph.weight(i);
    }
    double inverse = 1 / (tails[0] + shifts[node]);
    inversePivots[node] = inverse;
    makeRoom(degree);
    for (int i = 0; i < degree; i++) {
      double share = graph.weight(i) * inverse;
      nodes[entries] = node;
      neighbours[entries] = graph.neighbour(i);
      shares[entries++] = share;
      shifts[graph.neighbour(i)] += share * shifts[node];
      if (i + 1 < degree) {
        int other = lastAbove(tails, i + 1, degree, random.nextDouble() * tails[i + 1]);
        graph.reconnect(i, other, share * tails[i + 1]);
      } else {
        graph.remove(i);
      }
    }
  }

  /** The last place in a falling run whose value is above the bar, or else its first. */
  private static int lastAbove(double[] falling, int from, int to, double bar) {
    int low = from;
    int high = to;
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (falling[middle] > bar) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private void makeRoom(int more) {
    if (entries + more > nodes.length) {
      int length = Math.addExact(entries + more, entries / 2);
      nodes = Arrays.copyOf(nodes, length);
      neighbours = Arrays.copyOf(neighbours, length);
      shares = Arrays.copyOf(shares, length);
    }
  }

  int nodes() {
    return inversePivots.length;
  }

  /** Replaces a vector of the first category's levels and then the second's by its solution. */
  void solve(double[] vector) {
    turnFirst(vector);
    forward(vector);
    Vectors.multiplyEach(vector, inversePivots);
    backward(vector);
    turnFirst(vector);
  }

  private void turnFirst(double[] vector) {
    for (int level = 0; level < firstLevels; level++) {
      vector[level] = -vector[level];
    }
  }

  private void forward(double[] vector) {
    for (int entry = 0; entry < entries; entry++) {
      vector[neighbours[entry]] += shares[entry] * vector[nodes[entry]];
    }
  }

  private void backward(double[] vector) {
    for (int entry = entries - 1; entry >= 0; entry--) {
      vector[nodes[entry]] += shares[entry] * vector[neighbours[entry]];
    }
  }
}
