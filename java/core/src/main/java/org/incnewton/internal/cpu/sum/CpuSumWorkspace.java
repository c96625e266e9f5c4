package org.incnewton.internal.cpu.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Components.Hosted;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.internal.vector.Vectors;

/**
 * A sum on the CPU's threads. A chunk takes a slice of every part and sums into a vector of its
 * own. The cut depends on the problem alone, so any number of threads gives the same bits.
 */
public final class CpuSumWorkspace implements SumWorkspace {
  /** A chunk reads or writes at least this many numbers, and so many more for each unknown. */
  private static final int LEAST_WORK = 16_384;

  private static final int WORK_PER_UNKNOWN = 4;
  private static final int HOSTED_CHUNKS = 32;

  /** One chunk's work on its slice of one part. */
  private interface Slice {
    void add(int chunk, int part, ComponentBatch batch, int from, int to, double[] into);
  }

  private final SumProblem problem;
  private final Workers workers;
  private final Workers callers;
  private final Kernels kernels;
  private final Block[] blocks;
  private final ComponentBatch[][] batches;
  private final Assembly assembly;
  private final List<double[]> partials = new ArrayList<>();
  private int chunks = 1;

  public CpuSumWorkspace(SumProblem problem, Workers workers, Kernels kernels) {
    this.problem = problem;
    this.workers = workers;
    this.kernels = kernels;
    boolean serial =
        problem.parts().stream()
            .anyMatch(part -> part.function() instanceof Hosted hosted && !hosted.parallel());
    callers = serial ? new Workers(1) : workers;
    blocks = problem.parts().stream().map(Block::new).toArray(Block[]::new);
    batches = new ComponentBatch[workers.threads()][blocks.length];
    assembly = new Assembly(blocks, workers, kernels);
  }

  @Override
  public double evaluate(
      int from, int to, double[] point, Components.Order order, double[] gradient) {
    select(from, to);
    double[] values = new double[chunks];
    double[][][] sums = new double[blocks.length][][];
    Arrays.setAll(sums, p -> new double[chunks][blocks[p].summed ? blocks[p].seconds.length : 0]);
    pass(
        callers,
        false,
        gradient,
        (chunk, p, batch, first, last, into) ->
            values[chunk] += batch.evaluate(first, last, point, order, into, sums[p][chunk]));
    double value = 0;
    for (int chunk = 0; chunk < chunks; chunk++) {
      value += values[chunk];
      for (int p = 0; p < blocks.length; p++) {
        for (int k = 0; k < sums[p][chunk].length; k++) {
          double[] total = blocks[p].seconds[k];
          total[0] = (chunk == 0 ? 0 : total[0]) + sums[p][chunk][k];
        }
      }
    }
    return value;
  }

  private void select(int from, int to) {
    double work = 0;
    int first = 0;
    for (Block block : blocks) {
      block.from = Math.max(0, Math.min(block.part.count(), from - first));
      block.to = Math.max(0, Math.min(block.part.count(), to - first));
      first += block.part.count();
      work += block.count() * block.part.work();
    }
    double most = work / (LEAST_WORK + (double) WORK_PER_UNKNOWN * problem.unknowns());
    if (callers == workers && blocks[0].part.function() instanceof Hosted) {
      // Java code may be dear however few its unknowns, and its author has asked for threads.
      most = Math.max(most, Math.min(to - from, HOSTED_CHUNKS));
    }
    chunks = Integer.highestOneBit((int) Math.max(1, Math.min(Chunks.MOST, most)));
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    pass(
        workers,
        true,
        product,
        (chunk, p, batch, from, to, into) -> batch.multiply(from, to, vector, into));
  }

  @Override
  public void diagonal(double[] diagonal) {
    pass(
        workers,
        true,
        diagonal,
        (chunk, p, batch, from, to, into) -> batch.addDiagonal(from, to, into));
  }

  /** With {@code kept}, it goes over the kept second derivatives and not over the components. */
  private void pass(Workers threads, boolean kept, double[] result, Slice slice) {
    while (partials.size() < chunks - 1) {
      partials.add(new double[result.length]);
    }
    threads.run(
        chunks,
        (chunk, worker) -> {
          double[] into = chunk == 0 ? result : partials.get(chunk - 1);
          Arrays.fill(into, 0);
          for (int p = 0; p < blocks.length; p++) {
            int from = boundary(blocks[p], chunk, kept);
            int to = boundary(blocks[p], chunk + 1, kept);
            if (from < to) {
              slice.add(chunk, p, batch(worker, p), from, to, into);
            }
          }
        });
    for (int chunk = 1; chunk < chunks; chunk++) {
      Vectors.combine(result, 1, partials.get(chunk - 1), result);
    }
  }

  /** A summed block's second derivatives are those of one component, which chunk 0 takes. */
  private int boundary(Block block, int chunk, boolean kept) {
    return kept && block.summed ? Math.min(chunk, 1) : block.boundary(chunks, chunk);
  }

  private ComponentBatch batch(int worker, int part) {
    if (batches[worker][part] == null) {
      batches[worker][part] = new ComponentBatch(blocks[part], kernels.rows().get());
    }
    return batches[worker][part];
  }

  @Override
  public void assemble(SumPattern pattern, double share, double[] entries) {
    assembly.run(pattern, share, entries);
  }

  @Override
  public boolean isSemidefinite() {
    AtomicBoolean holds = new AtomicBoolean(true);
    workers.run(
        chunks,
        (chunk, worker) -> {
          for (Block block : blocks) {
            int from = boundary(block, chunk, true);
            int to = boundary(block, chunk + 1, true);
            if (holds.get() && from < to && !Semidefiniteness.holds(block, from, to)) {
              holds.set(false);
            }
          }
        });
    return holds.get();
  }

  @Override
  public void close() {}
}
