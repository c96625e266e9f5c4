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
          int to = Math.min(rows.length, from + ROWS_PER_TASK);
          float[][] part = Arrays.copyOfRange(target, from, to);
          for (float[] row : part) {
            Arrays.fill(row, 0);
          }
          own.addProduct(
              Arrays.copyOfRange(rows, from, to),
              to - from,
              0,
              panels,
              panels[0].length / WIDTH,
              part);
        });
  }
}
