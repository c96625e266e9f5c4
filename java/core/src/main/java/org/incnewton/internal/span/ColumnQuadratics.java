package org.incnewton.internal.span;

import static org.incnewton.internal.cpu.kernel.RowKernels.PANEL_LINES;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.IntConsumer;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.ByColumn;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;

/** zᵀB z for every centred and scaled column z, where B has a line for each row of the design. */
final class ColumnQuadratics {
  private static final int COLUMNS_PER_TASK = 192;

  /** Progress is told after so many tasks for each thread. */
  private static final int TASKS_PER_ROUND = 4;

  /** The rows of a panel that stay in the first-level cache. */
  private static final int DEPTH = 128;

  /** B's lower triangle with the upper added to it, in lines that fill whole products. */
  private final double[][] triangle;

  private final int rows;
  private final double[] centers;
  private final double[] scales;
  private final Workers workers;
  private final double[] results;

  /** It overwrites the matrix. */
  ColumnQuadratics(double[][] matrix, double[] centers, double[] scales, Workers workers) {
    this.centers = centers;
    this.scales = scales;
    this.workers = workers;
    rows = matrix.length;
    results = new double[scales.length];
    triangle = new double[(rows + PANEL_LINES - 1) / PANEL_LINES * PANEL_LINES][];
    Arrays.setAll(triangle, i -> i < rows ? matrix[i] : new double[rows]);
    for (int i = 0; i < rows; i++) {
      for (int k = 0; k < i; k++) {
        triangle[i][k] += triangle[k][i];
        triangle[k][i] = 0;
      }
    }
  }

  /** {@code proceeds} hears the share that is done, and may end the work by returning false. */
  double[] of(Design design, DoublePredicate proceeds) {
    IntConsumer run;
    if (design instanceof DenseRows dense) {
      run = first -> addDense(dense, first);
    } else {
      ByColumn columns = ByColumn.of(design);
      run = first -> addSparse(columns, first);
    }
    int tasks = (results.length + COLUMNS_PER_TASK - 1) / COLUMNS_PER_TASK;
    int round = TASKS_PER_ROUND * workers.threads();
    for (int done = 0; done < tasks && proceeds.test((double) done / tasks); done += round) {
      int before = done;
      workers.run(
          Math.min(round, tasks - done),
          (task, worker) -> run.accept((before + task) * COLUMNS_PER_TASK));
    }
    return results;
  }

  private void addDense(DenseRows design, int first) {
    RowKernels kernels = Kernels.BEST.rows().get();
    int width = kernels.panelWidth();
    double[][] panels = new double[(rows + DEPTH - 1) / DEPTH][DEPTH * width];
    double[] tile = new double[triangle.length * width];
    double[] piece = new double[width];
    int end = Math.min(results.length, first + COLUMNS_PER_TASK);
    for (int from = first; from < end; from += width) {
      int count = Math.min(width, end - from);
      for (int row = 0; row < rows; row++) {
        design.readColumns(row, from, count, piece);
        pack(piece, from, count, panels[row / DEPTH], row % DEPTH * width);
      }
      multiply(panels, tile, kernels);
      for (int row = 0; row < rows; row++) {
        addProducts(panels[row / DEPTH], row % DEPTH * width, tile, row * width, from, count);
      }
    }
  }

  private void pack(double[] piece, int from, int count, double[] panel, int at) {
    for (int j = 0; j < count; j++) {
      panel[at + j] = (piece[j] - centers[from + j]) * scales[from + j];
    }
  }

  /** Overwrites the tile with the triangle × the panels. */
  private void multiply(double[][] panels, double[] tile, RowKernels kernels) {
    Arrays.fill(tile, 0);
    for (int top = 0; top < rows; top += DEPTH) {
      for (int line = top - top % PANEL_LINES; line < rows; line += PANEL_LINES) {
        int depth = Math.min(DEPTH, Math.min(rows, line + PANEL_LINES) - top);
        kernels.multiplyPanel(triangle, line, top, panels[top / DEPTH], depth, tile);
      }
    }
  }

  private void addProducts(double[] panel, int at, double[] tile, int tileAt, int from, int count) {
    for (int j = 0; j < count; j++) {
      results[from + j] += panel[at + j] * tile[tileAt + j];
    }
  }

  /** Only a column that every row stores has a centre. */
  private void addSparse(ByColumn columns, int first) {
    int[] stored = columns.rows();
    double[] z = new double[rows];
    for (int j = first; j < Math.min(results.length, first + COLUMNS_PER_TASK); j++) {
      int start = columns.starts()[j];
      for (int a = 0; start + a < columns.starts()[j + 1]; a++) {
        z[a] = (columns.values()[start + a] - centers[j]) * scales[j];
        double[] line = triangle[stored[start + a]];
        double sum = 0;
        for (int b = 0; b <= a; b++) {
          sum += line[stored[start + b]] * z[b];
        }
        results[j] += z[a] * sum;
      }
    }
  }
}
