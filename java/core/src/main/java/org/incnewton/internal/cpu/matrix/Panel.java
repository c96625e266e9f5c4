package org.incnewton.internal.cpu.matrix;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.cpu.kernel.TileKernels;
import org.incnewton.internal.cpu.task.Workers;

/** Rows packed into strips like those of a {@link StripMatrix}, a line for each row. */
final class Panel<A> {
  private static final int ROWS_PER_TASK = 32;

  private final TileKernels<A> kernels;
  private final Workers workers;
  private final List<A> strips = new ArrayList<>();
  private final double[][] scratch;
  final int capacity;

  Panel(StripMatrix<A> shape, int capacity, Workers workers) {
    this.kernels = shape.kernels;
    this.capacity = capacity;
    this.workers = workers;
    for (int s = 0; s < shape.stripCount(); s++) {
      strips.add(kernels.allocate(capacity * shape.width));
    }
    scratch = new double[workers.threads()][shape.padded()];
  }

  A strip(int s) {
    return strips.get(s);
  }

  /** Takes {@code count} rows, from {@code first} on. */
  void pack(RowSupply rows, int first, int count) {
    int width = kernels.width();
    workers.run(
        (count + ROWS_PER_TASK - 1) / ROWS_PER_TASK,
        (task, worker) -> {
          double[] row = scratch[worker];
          for (int k = task * ROWS_PER_TASK; k < Math.min(count, (task + 1) * ROWS_PER_TASK); k++) {
            rows.fill(first + k, row, worker);
            for (int s = 0; s < strips.size(); s++) {
              kernels.storeLine(row, s * width, strips.get(s), k * width);
            }
          }
        });
  }
}
