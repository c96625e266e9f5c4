package org.incnewton.internal.cpu.pairs;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.kernel.FloatKernels;
import org.incnewton.internal.spi.RowRange;

/**
 * The classes that each row might be taken for. A term is a row and a class, with the weight h = w
 * p (1 − p). The heaviest terms are kept, up to a budget, and each row's Hessian, w (diag(p) − p
 * pᵀ) ⊗ z zᵀ, is exact among its kept classes. A row that is in no doubt keeps none.
 */
final class LikelyClasses {
  private static final int ROWS_PER_TASK = 512;

  /** Weights are counted by their exponent and first three bits, which leaves out this many. */
  private static final int DROPPED_BITS = 49;

  /** The terms, about, from which the cutoff is estimated. */
  private static final int SAMPLE = 100_000;

  /** The kept terms of some rows: those of its row i lie from starts[i] to starts[i + 1]. */
  private static final class Terms {
    final int[] starts = new int[ROWS_PER_TASK + 1];
    int[] classes = new int[0];
    double[] chances = new double[0];
  }

  /** The terms heavier than this are the ones kept. */
  private double cutoff;

  private final RotatedRows rows;
  private final Terms[] blocks;

  /** The rows from which the cutoff is estimated, and their terms' count by weight. */
  private final int[] sample;

  private final int[] counts = new int[1 << 63 - DROPPED_BITS];

  LikelyClasses(RotatedRows rows, int classes) {
    this.rows = rows;
    int count = Math.min(rows.order.length, SAMPLE / classes + 1);
    RowRange spread = RowRange.spread(0, count, rows.order.length);
    sample = IntStream.range(0, count).map(spread::row).sorted().toArray();
    blocks = new Terms[(rows.order.length + ROWS_PER_TASK - 1) / ROWS_PER_TASK];
    Arrays.setAll(blocks, block -> new Terms());
  }

  /** Takes probabilities by class and row, and keeps about {@code budget} terms. */
  void choose(double[][] probabilities, double budget, FloatWorkers workers) {
    cutoff = cutoffFor(probabilities, budget);
    workers.run(blocks.length, (unused, block) -> choose(probabilities, block));
  }

  /** The weight of a row's term for a class of probability p. */
  private double weight(int row, double p) {
    return rows.weights[row] * p * (1 - p);
  }

  /** Weighs one class's terms, and moves those that are kept to a list. Returns its length. */
  int split(double[] ofClass, double[] left, double[] kept, float[][] keptRows) {
    double[] weights = rows.weights;
    for (int row = 0; row < left.length; row++) {
      left[row] = weights[row] * ofClass[row] * (1 - ofClass[row]);
    }
    int count = 0;
    for (int row = 0; row < left.length; row++) {
      if (left[row] > cutoff) {
        keptRows[count] = rows.values[row];
        kept[count++] = left[row];
        left[row] = 0;
      }
    }
    return count;
  }

  private double cutoffFor(double[][] probabilities, double budget) {

    Arrays.fill(counts, 0);
    for (double[] ofClass : probabilities) {
      for (int row : sample) {
        long bits = Double.doubleToRawLongBits(Math.abs(weight(row, ofClass[row])));
        counts[(int) (bits >>> DROPPED_BITS)]++;
      }
    }
    double room = budget * sample.length / rows.order.length;
    int bin = counts.length;
    while (bin > 0 && (room -= counts[bin - 1]) >= 0) {
      bin--;
    }
    return Double.longBitsToDouble((long) bin << DROPPED_BITS);
  }

  private void choose(double[][] probabilities, int block) {
    int first = block * ROWS_PER_TASK;
    int count = Math.min(ROWS_PER_TASK, rows.order.length - first);
    Terms kept = blocks[block];
    Arrays.fill(kept.starts, 0);
    int[] found = new int[4 * ROWS_PER_TASK];
    int size = 0;
    for (int k = 0; k < probabilities.length; k++) {
      found = size + count > found.length ? Arrays.copyOf(found, 2 * found.length) : found;
      size = find(probabilities[k], first, count, k * ROWS_PER_TASK, found, size);
    }
    if (size > kept.classes.length) {
      kept.classes = new int[size + size / 4];
      kept.chances = new double[kept.classes.length];
    }
    for (int at = 0; at < size; at++) {
      kept.starts[found[at] % ROWS_PER_TASK]++;
    }
    for (int i = 0; i < ROWS_PER_TASK; i++) {
      kept.starts[i + 1] += kept.starts[i];
    }
    for (int at = size - 1; at >= 0; at--) {
      int k = found[at] / ROWS_PER_TASK;
      int i = found[at] % ROWS_PER_TASK;
      int place = --kept.starts[i];
      kept.classes[place] = k;
      kept.chances[place] = probabilities[k][first + i];
    }
  }

  /** Appends {@code base} + i for each of the rows, i from {@code first}, that keeps a class. */
  private int find(double[] ofClass, int first, int count, int base, int[] found, int size) {
    int end = size;
    for (int i = 0; i < count; i++) {
      if (weight(first + i, ofClass[first + i]) > cutoff) {
        found[end++] = base + i;
      }
    }
    return end;
  }

  /** Adds the Hessian of the rows at some places of their order, times a vector. */
  void addProduct(int from, int to, float[][] vector, float[][] product, FloatKernels kernels) {
    float[] moves = new float[vector.length + 1];
    for (int place = from; place < to; place++) {
      addProduct(rows.order[place], vector, product, moves, kernels);
    }
  }

  private void addProduct(
      int row, float[][] vector, float[][] product, float[] moves, FloatKernels kernels) {
    Terms kept = blocks[row / ROWS_PER_TASK];
    int[] classes = kept.classes;
    double[] chances = kept.chances;
    int first = kept.starts[row % ROWS_PER_TASK];
    int count = kept.starts[row % ROWS_PER_TASK + 1] - first;
    float[] z = rows.values[row];
    for (int i = 0; i < count; i += 2) {
      int next = first + Math.min(i + 1, count - 1);
      kernels.dots(z, vector[classes[first + i]], vector[classes[next]], moves, i);
    }
    double mean = 0;
    for (int i = 0; i < count; i++) {
      mean += chances[first + i] * moves[i];
    }
    for (int i = 0; i < count; i++) {
      moves[i] = (float) (rows.weights[row] * chances[first + i] * (moves[i] - mean));
    }
    int i = 0;
    for (; i + 1 < count; i += 2) {
      kernels.addScaled(
          z, moves[i], product[classes[first + i]], moves[i + 1], product[classes[first + i + 1]]);
    }
    if (i < count) {
      kernels.addScaled(z, moves[i], product[classes[first + i]]);
    }
  }
}
