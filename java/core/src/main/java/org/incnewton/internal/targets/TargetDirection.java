package org.incnewton.internal.targets;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.vector.Vectors;

/**
 * One target's L-BFGS directions. The two loops of the recursion are apart, so that the solves with
 * the initial matrix between them can be one matrix product for all targets.
 *
 * <p>Under an L1 penalty or bounds the coefficients that rest on a kink are left out, and a step
 * stops each of the others at its next kink, as in the orthant-wise method of Andrew and Gao.
 */
final class TargetDirection {
  private static final int FEWEST_PAIRS = 8;
  private static final int MOST_PAIRS = 40;

  /** What a pair costs the recursion for each column, in entries streamed. */
  private static final int PAIR_COST = 4;

  /** A step s, the change of gradient y over it, and s · y. */
  private static final class Pair {
    final double[] step;
    final double[] change;
    double product;
    double alpha;

    Pair(int size) {
      step = new double[size];
      change = new double[size];
    }
  }

  /** The direction; between the two loops, what the initial matrix is to solve for. */
  final double[] vector;

  /** The newest first. */
  private final Deque<Pair> pairs = new ArrayDeque<>();

  private final Deque<Pair> spare = new ArrayDeque<>();

  private final int memory;

  TargetDirection(TargetTask task) {
    vector = new double[task.width() - 1];
    memory = memoryFor(task);
  }

  /** The pairs to keep: more of them save steps, so as many as cost half a pass. */
  static int memoryFor(TargetTask task) {
    return (int)
        Math.max(
            FEWEST_PAIRS, Math.min(MOST_PAIRS, task.passCost() / 2 / PAIR_COST / task.width()));
  }

  void clear() {
    spare.addAll(pairs);
    pairs.clear();
  }

  /** Learns from a step along the direction. Both gradients are those of the smooth part. */
  void learn(double length, double[] before, double[] after) {
    Pair pair =
        pairs.size() == memory
            ? pairs.removeLast()
            : spare.isEmpty() ? new Pair(vector.length) : spare.pop();
    Vectors.copy(vector, pair.step);
    Vectors.scale(pair.step, length);
    Vectors.combine(after, -1, before, pair.change);
    pair.product = Vectors.dot(pair.step, pair.change);
    (pair.product > Double.MIN_NORMAL ? pairs : spare).push(pair);
  }

  /** Takes the coefficients that stay on a kink out of the pairs. */
  void leaveOutResting(CoordinatePenalty penalty, double[] point, double[] slopes) {
    int[] resting =
        IntStream.range(0, point.length)
            .filter(j -> slopes[j] == 0 && penalty.isKink(j, point[j]))
            .toArray();
    for (Pair pair : pairs) {
      for (int j : resting) {
        pair.step[j] = pair.change[j] = 0;
      }
      pair.product = Vectors.dot(pair.step, pair.change);
    }
    pairs.removeIf(pair -> !(pair.product > Double.MIN_NORMAL));
  }

  /** The first loop. */
  void begin(double[] slopes, RowKernels kernels) {
    Vectors.copy(slopes, vector);
    Vectors.scale(vector, -1);
    for (Pair pair : pairs) {
      pair.alpha = kernels.dot(pair.step, vector, vector.length) / pair.product;
      Vectors.combine(vector, -pair.alpha, pair.change, vector);
    }
  }

  /** Solves with a diagonal initial matrix, scaled to match the newest pair. */
  void divide(Consumer<double[]> diagonal) {
    diagonal.accept(vector);
    if (!pairs.isEmpty()) {
      Pair newest = pairs.getFirst();
      double[] solved = newest.change.clone();
      diagonal.accept(solved);
      Vectors.scale(vector, newest.product / Vectors.dot(solved, newest.change));
    }
  }

  /** The second loop. */
  void end(RowKernels kernels) {
    for (Iterator<Pair> oldest = pairs.descendingIterator(); oldest.hasNext(); ) {
      Pair pair = oldest.next();
      double beta = kernels.dot(pair.change, vector, vector.length) / pair.product;
      Vectors.combine(vector, pair.alpha - beta, pair.step, vector);
    }
  }

  /** Cuts the direction so that a whole step crosses no kink, and leaves none uphill. */
  void stopAtKinks(CoordinatePenalty penalty, double[] point, double[] slopes) {
    for (int j = 0; j < vector.length; j++) {
      double x = point[j];
      if (penalty.isKink(j, x) && !(vector[j] * slopes[j] < 0)) {
        vector[j] = 0;
      } else {
        vector[j] =
            Math.max(penalty.kinkBelow(j, x) - x, Math.min(penalty.kinkAbove(j, x) - x, vector[j]));
      }
    }
  }
}
