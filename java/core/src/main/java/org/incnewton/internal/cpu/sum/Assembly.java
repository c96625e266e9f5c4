package org.incnewton.internal.cpu.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Components.Pair;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.Variable;
import org.incnewton.internal.spi.Variable.Dot;
import org.incnewton.internal.spi.Variable.Indexed;
import org.incnewton.internal.vector.Vectors;

/** Adds up the kept second derivatives into the entries of a {@link SumPattern}. */
final class Assembly {
  /** Each chunk sums into entries of its own, and must add this many terms for each of them. */
  private static final int TERMS_PER_ENTRY = 8;

  private static final int LEAST_TERMS = 20_000;

  private static final int MOST_CHUNKS = 32;

  /** The components of a block that an assembly visits: a sample, or else all. */
  record Share(Block block, @Nullable Sample sample) {
    int count() {
      return sample == null ? block.count() : sample.components().length;
    }

    int component(int at) {
      return sample == null ? block.from + at : sample.components()[at];
    }

    /** A pair's second derivative, with its weight in the sample. */
    double second(int pair, int at) {
      return block.seconds[pair][component(at)] * (sample == null ? 1 : sample.weights()[at]);
    }
  }

  private final Block[] blocks;
  private final Workers workers;
  private final DotGram gram;
  private final List<double[]> partials = new ArrayList<>();

  Assembly(Block[] blocks, Workers workers, Kernels kernels) {
    this.blocks = blocks;
    this.workers = workers;
    gram = new DotGram(workers, kernels);
  }

  void run(SumPattern pattern, double share, double[] entries) {
    List<Share> shares =
        Arrays.stream(blocks).map(block -> new Share(block, block.sample(share))).toList();
    int chunks = chunks(shares, entries.length);
    while (partials.size() < chunks - 1) {
      partials.add(new double[entries.length]);
    }
    workers.run(
        chunks,
        (chunk, worker) -> {
          double[] into = chunk == 0 ? entries : partials.get(chunk - 1);
          Arrays.fill(into, 0);
          for (int p = 0; p < blocks.length; p++) {
            int from = Workers.boundary(shares.get(p).count(), chunks, chunk);
            int to = Workers.boundary(shares.get(p).count(), chunks, chunk + 1);
            for (int k = 0; k < blocks[p].seconds.length; k++) {
              scatter(shares.get(p), k, from, to, pattern.positions(p, k), into);
            }
          }
        });
    for (int chunk = 1; chunk < chunks; chunk++) {
      Vectors.combine(entries, 1, partials.get(chunk - 1), entries);
    }
    for (int p = 0; p < blocks.length; p++) {
      Block block = blocks[p];
      for (int k = 0; k < block.seconds.length && block.count() > 0; k++) {
        if (block.summed) {
          entries[pattern.positions(p, k)[0]] += weight(block, k) * block.seconds[k][0];
        } else if (isGram(block, k)) {
          gram.add(shares.get(p), k, weight(block, k), pattern.positions(p, k), entries);
        }
      }
    }
    pattern.doubleDiagonal(entries);
  }

  private int chunks(List<Share> shares, int entries) {
    double terms = 0;
    for (Share share : shares) {
      Block block = share.block();
      for (int k = 0; k < block.seconds.length; k++) {
        Pair pair = block.part.pairs().get(k);
        double each =
            block.part.variables().get(pair.first()).usualEntries()
                * block.part.variables().get(pair.second()).usualEntries();
        terms += block.summed || isGram(block, k) ? 0 : each * share.count();
      }
    }
    double most = terms / ((double) TERMS_PER_ENTRY * entries + LEAST_TERMS);
    return Integer.highestOneBit((int) Math.max(1, Math.min(MOST_CHUNKS, most)));
  }

  private static double weight(Block block, int k) {
    Pair pair = block.part.pairs().get(k);
    return pair.first() == pair.second() ? 0.5 : 1;
  }

  /** Whether both of a pair are dense dots, whose terms are a matrix product. */
  private static boolean isGram(Block block, int k) {
    Pair pair = block.part.pairs().get(k);
    return block.part.variables().get(pair.first()).isDenseDot()
        && block.part.variables().get(pair.second()).isDenseDot();
  }

  private static void scatter(
      Share share, int k, int first, int last, int[] positions, double[] into) {
    Block block = share.block();
    if (block.summed || isGram(block, k)) {
      return;
    }
    Pair pair = block.part.pairs().get(k);
    Variable a = block.part.variables().get(pair.first());
    Variable b = block.part.variables().get(pair.second());
    double[] seconds = block.seconds[k];
    double weight = weight(block, k);
    int from = block.from + first;
    int to = block.from + last;
    if (a instanceof Dot || b instanceof Dot || share.sample() != null) {
      VariableRow left = new VariableRow(a);
      VariableRow right = new VariableRow(b);
      for (int at = first; at < last; at++) {
        addOuter(
            left,
            right,
            share.component(at),
            weight * share.second(k, at),
            b.size(),
            positions,
            into);
      }
    } else if (a instanceof Indexed && b instanceof Indexed && pair.first() != pair.second()) {
      addByComponent(seconds, from, to, positions, into);
    } else if ((a instanceof Indexed ? a : b) instanceof Indexed indexed) {
      addByCode(seconds, from, to, weight, indexed.codes(), positions, into);
    } else {
      into[positions[0]] += weight * sum(seconds, from, to);
    }
  }

  private static void addOuter(
      VariableRow left,
      VariableRow right,
      int component,
      double weight,
      int width,
      int[] positions,
      double[] into) {
    int lefts = left.read(component);
    int rights = right.read(component);
    for (int i = 0; i < lefts; i++) {
      double factor = weight * left.values[i];
      int line = left.indices[i] * width;
      for (int j = 0; j < rights; j++) {
        into[positions[line + right.indices[j]]] += factor * right.values[j];
      }
    }
  }

  private static void addByComponent(
      double[] seconds, int from, int to, int[] positions, double[] into) {
    for (int i = from; i < to; i++) {
      into[positions[i]] += seconds[i];
    }
  }

  private static void addByCode(
      double[] seconds, int from, int to, double weight, int[] codes, int[] places, double[] into) {
    for (int i = from; i < to; i++) {
      into[places[codes[i]]] += weight * seconds[i];
    }
  }

  private static double sum(double[] values, int from, int to) {
    // Two sums at a time, since each addition must wait for the one before.
    double even = (to - from) % 2 == 0 ? 0 : values[to - 1];
    double odd = 0;
    for (int i = from; i + 1 < to; i += 2) {
      even += values[i];
      odd += values[i + 1];
    }
    return even + odd;
  }
}
