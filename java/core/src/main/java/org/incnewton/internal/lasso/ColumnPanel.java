package org.incnewton.internal.lasso;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.Scaling;

/**
 * The columns of a working set, copied out of the rows and kept from one set to the next, with the
 * two products that a fit needs. A coordinate is an output's intercept or coefficient, numbered as
 * in a point. The panel stays on the host, because its products are too small to fill a device.
 */
final class ColumnPanel implements AutoCloseable {
  /** Products of fewer entries than this are not worth sharing among threads. */
  private static final int ENTRIES_PER_TASK = 1 << 16;

  private static final int MOST_TASKS = 8;

  final int rows;
  final int outputs;
  final RowKernels kernels = Kernels.BEST.rows().get();

  private final Design design;
  private final Scaling scaling;
  private final int width;
  private final Workers workers;
  private final RowKernels[] kernelsByWorker;

  /** By position in an output's run; null for a column that is not held. */
  private final PanelColumn[] held;

  private int[] positions = {};
  private long entriesPerColumn;

  ColumnPanel(Design design, RowModel model, int threads) {
    this.design = design;
    rows = design.rows();
    outputs = model.outputs();
    scaling = model.scaling();
    width = model.width();
    workers = new Workers(Math.min(threads, MOST_TASKS));
    kernelsByWorker = new RowKernels[workers.threads()];
    Arrays.setAll(kernelsByWorker, worker -> Kernels.BEST.rows().get());
    held = new PanelColumn[width];
    held[0] = new PanelColumn(new double[rows], null);
    Arrays.fill(held[0].values(), 1);
  }

  /** Holds just the columns of these coordinates. */
  void hold(int[] coordinates) {
    BitSet wanted = new BitSet();
    for (int at : coordinates) {
      wanted.set(at % width);
    }
    wanted.clear(0);
    for (int position : positions) {
      held[position] = wanted.get(position) ? held[position] : null;
    }
    positions = wanted.stream().toArray();
    int[] missing =
        Arrays.stream(positions).filter(at -> held[at] == null).map(at -> at - 1).toArray();
    if (design instanceof DenseRows dense) {
      double[][] columns = gather(dense, missing);
      for (int k = 0; k < missing.length; k++) {
        held[1 + missing[k]] = new PanelColumn(columns[k], null);
      }
    } else if (missing.length > 0) {
      fetchSparse(missing);
    }
    entriesPerColumn =
        (rows + Arrays.stream(positions).mapToLong(at -> held[at].values().length).sum())
            / (positions.length + 1);
  }

  /** Some columns of dense rows, centred and scaled. */
  private double[][] gather(DenseRows dense, int[] columns) {
    double[][] copies = new double[columns.length][rows];
    int tasks = tasks(Byte.SIZE * (long) columns.length * rows);
    workers.run(
        tasks,
        (task, worker) -> {
          for (int row = Workers.boundary(rows, tasks, task),
                  end = Workers.boundary(rows, tasks, task + 1);
              row < end;
              row++) {
            for (int k = 0; k < columns.length; k++) {
              int j = columns[k];
              copies[k][row] = (dense.entry(row, j) - scaling.centers()[j]) * scaling.scales()[j];
            }
          }
        });
    return copies;
  }

  /** Reads the rows once. Only a column that every row stores has a centre. */
  private void fetchSparse(int[] columns) {
    Design some = ColumnSubset.of(design, columns);
    int[] indices = new int[some.longestRow()];
    double[] values = new double[indices.length];
    int[] counts = new int[columns.length];
    for (int row = 0; row < rows; row++) {
      for (int k = some.readRow(row, indices, values) - 1; k >= 0; k--) {
        counts[indices[k]]++;
      }
    }
    int[][] stored = new int[columns.length][];
    for (int k = 0; k < columns.length; k++) {
      stored[k] = new int[counts[k]];
      held[1 + columns[k]] = new PanelColumn(new double[counts[k]], stored[k]);
    }
    for (int row = rows - 1; row >= 0; row--) {
      for (int k = some.readRow(row, indices, values) - 1; k >= 0; k--) {
        int j = columns[indices[k]];
        int place = --counts[indices[k]];
        stored[indices[k]][place] = row;
        held[1 + j].values()[place] = (values[k] - scaling.centers()[j]) * scaling.scales()[j];
      }
    }
  }

  PanelColumn column(int coordinate) {
    return held[coordinate % width];
  }

  int output(int coordinate) {
    return coordinate / width;
  }

  /** Overwrites {@code margins}, by output and row, with what these coefficients give. */
  void multiply(int[] coordinates, double[] coefficients, double[][] margins) {
    int tasks = tasks(entries(coordinates.length) / outputs);
    double[][][] parts = new double[tasks][][];
    workers.run(
        tasks,
        (task, worker) -> {
          parts[task] = task == 0 ? margins : new double[outputs][rows];
          for (int k = 0; task == 0 && k < outputs; k++) {
            Arrays.fill(margins[k], 0);
          }
          // Tasks take turns, because the coefficients that are not 0 may lie together.
          for (int i = task; i < coordinates.length; i += tasks) {
            if (coefficients[i] != 0) {
              column(coordinates[i]).addTo(parts[task][output(coordinates[i])], coefficients[i]);
            }
          }
        });
    for (int task = 1; task < tasks; task++) {
      for (int k = 0; k < outputs; k++) {
        ScalarRowKernels.addScaled(parts[task][k], 1, margins[k], 0, rows);
      }
    }
  }

  /** The transposed product. */
  void project(int[] coordinates, double[][] slopes, double[] into) {
    project(coordinates, new double[][][] {slopes}, new double[][] {into});
  }

  /** Several, each for as many coordinates as its result is long. A column is read once for all. */
  void project(int[] coordinates, double[][][] slopes, double[][] into) {
    int count = into[into.length - 1].length;
    int tasks = tasks(entries(count) * into.length);
    workers.run(
        tasks,
        (task, worker) -> {
          for (int i = Workers.boundary(count, tasks, task),
                  end = Workers.boundary(count, tasks, task + 1);
              i < end;
              i++) {
            PanelColumn column = column(coordinates[i]);
            int output = output(coordinates[i]);
            for (int v = into.length - 1; v >= 0 && i < into[v].length; v--) {
              into[v][i] = column.dot(slopes[v][output], kernelsByWorker[worker]);
            }
          }
        });
  }

  /** The same for coordinates that are not held, read where they lie in dense rows. */
  double[] projectOutside(DenseRows dense, int[] coordinates, double[][] slopes) {
    int[] columns = Arrays.stream(coordinates).map(at -> at % width - 1).toArray();
    int[] classes = Arrays.stream(coordinates).map(this::output).toArray();
    double[] centers = Arrays.stream(columns).mapToDouble(j -> scaling.centers()[j]).toArray();
    int tasks = tasks(Byte.SIZE * (long) columns.length * rows);
    double[][] parts = new double[tasks][columns.length];
    workers.run(
        tasks,
        (task, worker) -> {
          double[] sums = parts[task];
          double[] rowSlopes = new double[outputs];
          for (int row = Workers.boundary(rows, tasks, task),
                  end = Workers.boundary(rows, tasks, task + 1);
              row < end;
              row++) {
            for (int k = 0; k < outputs; k++) {
              rowSlopes[k] = slopes[k][row];
            }
            for (int i = 0; i < columns.length; i++) {
              sums[i] += (dense.entry(row, columns[i]) - centers[i]) * rowSlopes[classes[i]];
            }
          }
        });
    for (int task = 1; task < tasks; task++) {
      ScalarRowKernels.addScaled(parts[task], 1, parts[0], 0, columns.length);
    }
    Arrays.setAll(parts[0], i -> parts[0][i] * scaling.scales()[columns[i]]);
    return parts[0];
  }

  /** About the entries in so many of the columns that are held. */
  long entries(int columns) {
    return entriesPerColumn * columns;
  }

  private static int tasks(long entries) {
    return Integer.highestOneBit(
        (int) Math.max(1, Math.min(MOST_TASKS, entries / ENTRIES_PER_TASK)));
  }

  @Override
  public void close() {
    workers.close();
  }
}
