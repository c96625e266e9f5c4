package org.incnewton.internal.cpu.pairs;

import static org.incnewton.internal.cpu.kernel.FloatKernels.LINES;
import static org.incnewton.internal.cpu.kernel.FloatKernels.WIDTH;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.incnewton.internal.cpu.kernel.FloatKernels;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.task.Workers;

/** A fit's threads, each with float32 kernels of its own. */
final class FloatWorkers {
  /** The rows that one task multiplies by a matrix. They stay in cache while its panels pass. */
  static final int ROWS_PER_TASK = 8 * LINES;

  private final Workers workers;
  private final FloatKernels[] kernels;

  FloatWorkers(Workers workers, Kernels set) {
    this.workers = workers;
    kernels = new FloatKernels[workers.threads()];
    Arrays.setAll(kernels, worker -> set.floatRows().get());
  }

  int threads() {
    return kernels.length;
  }

  /** The kernels of one thread. The caller, between tasks, is thread 0. */
  FloatKernels of(int worker) {
    return kernels[worker];
  }

  void run(int count, ObjIntConsumer<FloatKernels> task) {
    workers.run(count, (index, worker) -> task.accept(kernels[worker], index));
  }

  /** Overwrites {@code target} with rows × matrix. Both have a multiple of five rows. */
  void multiply(float[][] rows, float[][] panels, float[][] target) {
    run(
        (rows.length + ROWS_PER_TASK - 1) / ROWS_PER_TASK,
        (own, task) -> {
          int from = task * ROWS_PER_TASK;
          multiply(own, rows, from, Math.min(rows.length, from + ROWS_PER_TASK), panels, target);
        });
  }

  /** The same for some of the rows, on one thread. */
  static void multiply(
      FloatKernels own, float[][] rows, int from, int to, float[][] panels, float[][] target) {
    int depth = panels[0].length / WIDTH;
    for (int i = from; i < to; i++) {
      Arrays.fill(target[i], 0);
    }
    for (int strip = 0; strip < panels.length; strip++) {
      for (int first = from; first < to; first += LINES) {
        own.addProduct(rows, first, 0, panels[strip], depth, target, strip * WIDTH);
      }
    }
  }
}
