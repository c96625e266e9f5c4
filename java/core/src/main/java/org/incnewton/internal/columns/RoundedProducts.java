package org.incnewton.internal.columns;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;
import org.incnewton.internal.spi.DesignOperator;

/**
 * The products with some dense columns rounded to float32, which read half as much memory. The sums
 * are in float64, so they are the exact products of a design that differs in its eighth digit. That
 * suits a Hessian, and no gradient.
 */
final class RoundedProducts implements DesignOperator {
  /** A run of one output's columns. */
  private record Task(int output, int first, float[][] columns) {}

  private final ColumnProducts owner;
  private final List<Task> tasks = new ArrayList<>();
  private final double[][] parts;

  /** The coordinates rise. */
  RoundedProducts(ColumnProducts owner, int[] coordinates) {
    this.owner = owner;
    int most = coordinates.length / ColumnProducts.tasks(owner.entries(coordinates.length)) + 1;
    for (int first = 0, end = 0; first < coordinates.length; first = end) {
      int output = owner.output(coordinates[first]);
      while (end < coordinates.length
          && end - first < most
          && owner.output(coordinates[end]) == output) {
        end++;
      }
      float[][] columns =
          Arrays.stream(coordinates, first, end)
              .mapToObj(at -> owner.column(at).rounded())
              .toArray(float[][]::new);
      tasks.add(new Task(output, first, columns));
    }
    parts = new double[tasks.size()][owner.rows];
  }

  @Override
  public void multiply(double[] coefficients, double[][] margins) {
    owner.run(
        tasks.size(),
        (index, kernels) -> {
          Task task = tasks.get(index);
          double[] own =
              Arrays.copyOfRange(coefficients, task.first, task.first + task.columns.length);
          Arrays.fill(parts[index], 0);
          kernels.addGradient(task.columns, own.length, own, parts[index]);
        });
    Arrays.stream(margins).forEach(own -> Arrays.fill(own, 0));
    for (int index = 0; index < parts.length; index++) {
      ScalarRowKernels.addScaled(parts[index], 1, margins[tasks.get(index).output], 0, owner.rows);
    }
  }

  /**
   * It takes the columns in the other order, so that it starts on those that are still in cache.
   */
  @Override
  public void multiplyTransposed(double[][] slopes, double[] product) {
    owner.run(
        tasks.size(),
        (index, kernels) -> {
          Task task = tasks.get(tasks.size() - 1 - index);
          double[] own = new double[task.columns.length];
          kernels.addDots(task.columns, own.length, true, slopes[task.output], own);
          System.arraycopy(own, 0, product, task.first, own.length);
        });
  }
}
