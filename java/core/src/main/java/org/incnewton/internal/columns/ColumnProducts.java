package org.incnewton.internal.columns;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.BiConsumer;
import java.util.function.IntToDoubleFunction;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.ColumnFactor;
import org.incnewton.internal.spi.ColumnWorkspace;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.Precision;

/** The host's {@link ColumnWorkspace}, for any rows and any number of outputs. */
public final class ColumnProducts implements ColumnWorkspace {
  /** A multiply-add on columns that lie in cache, in the unit of the planner's costs. */
  public static final double CACHED_ENTRY = 0.5;

  /** Products of fewer entries than this are not worth sharing among threads. */
  private static final int ENTRIES_PER_TASK = 1 << 16;

  private static final int MOST_TASKS = 8;

  public final int rows;
  public final int outputs;
  public final RowKernels kernels = Kernels.BEST.rows().get();

  public final ColumnStore store;
  private final int width;
  private final boolean dense;
  private final Workers workers;
  private final ColumnBatch[] batches;

  private long entriesPerColumn;

  public ColumnProducts(Design design, RowModel model, int threads) {
    rows = design.rows();
    outputs = model.outputs();
    width = model.width();
    dense = design instanceof DenseRows;
    workers = new Workers(Math.min(threads, MOST_TASKS));
    batches = new ColumnBatch[workers.threads()];
    Arrays.setAll(batches, worker -> new ColumnBatch(Kernels.BEST.rows().get()));
    store = new ColumnStore(design, model.scaling(), workers);
  }

  @Override
  public void hold(int[] coordinates) {
    BitSet positions = store.positionsOf(coordinates);
    store.hold(positions);
    long entries = rows;
    for (int at = positions.nextSetBit(0); at >= 0; at = positions.nextSetBit(at + 1)) {
      entries += store.get(at).entries();
    }
    entriesPerColumn = entries / (positions.cardinality() + 1);
  }

  @Override
  public DesignOperator operator(int[] coordinates) {
    return new DesignOperator() {
      @Override
      public void multiply(double[] coefficients, double[][] margins) {
        ColumnProducts.this.multiply(coordinates, coefficients, margins);
      }

      @Override
      public void multiplyTransposed(double[][] slopes, double[] product) {
        project(coordinates, slopes, product);
      }
    };
  }

  @Override
  public DesignOperator roundedOperator(int[] coordinates) {
    return dense ? new RoundedProducts(this, coordinates) : operator(coordinates);
  }

  @Override
  public boolean hasFloatFactor() {
    return dense && outputs == 1;
  }

  @Override
  public ColumnFactor factor(Precision precision) {
    return precision == Precision.FLOAT32 ? new FloatFactor(this, workers) : new DoubleFactor(this);
  }

  @Override
  public double[] weightedSquares(int[] coordinates, double[][] weights) {
    return Arrays.stream(coordinates)
        .mapToDouble(at -> column(at).weightedSquares(weights[output(at)]))
        .toArray();
  }

  @Override
  public IntToDoubleFunction absoluteDots(int[] coordinates, double[][] slopes) {
    return place -> column(coordinates[place]).absoluteDot(slopes[output(coordinates[place])]);
  }

  @Override
  public double[] norms() {
    return store.norms();
  }

  @Override
  public int unread(int[] coordinates) {
    return store.missing(store.positionsOf(coordinates)).cardinality();
  }

  @Override
  public double[] readSlopes(int[] coordinates, double[][] slopes) {
    store.fetch(store.positionsOf(coordinates));
    double[] products = new double[coordinates.length];
    project(coordinates, slopes, products);
    return products;
  }

  /** Runs tasks on its threads, each with that thread's kernels. */
  void run(int count, BiConsumer<Integer, RowKernels> task) {
    workers.run(count, (index, worker) -> task.accept(index, batches[worker].kernels));
  }

  public ScaledColumn column(int coordinate) {
    return store.get(coordinate % width);
  }

  public int output(int coordinate) {
    return coordinate / width;
  }

  /** Overwrites {@code margins}, by output and row, with what these coefficients give. */
  public void multiply(int[] coordinates, double[] coefficients, double[][] margins) {
    int tasks = tasks(entries(coordinates.length) / outputs);
    double[][][] parts = new double[tasks][][];
    workers.run(
        tasks,
        (task, worker) -> {
          parts[task] = task == 0 ? margins : new double[outputs][rows];
          for (int k = 0; task == 0 && k < outputs; k++) {
            Arrays.fill(margins[k], 0);
          }
          addColumns(coordinates, coefficients, task, tasks, batches[worker], parts[task]);
        });
    for (int task = 1; task < tasks; task++) {
      for (int k = 0; k < outputs; k++) {
        ScalarRowKernels.addScaled(parts[task][k], 1, margins[k], 0, rows);
      }
    }
  }

  /** Tasks take turns, because the coefficients that are not 0 may lie together. */
  private void addColumns(
      int[] coordinates,
      double[] coefficients,
      int task,
      int tasks,
      ColumnBatch batch,
      double[][] margins) {
    double[] constants = new double[outputs];
    for (int i = task; i < coordinates.length; i += tasks) {
      if (coefficients[i] != 0) {
        int output = output(coordinates[i]);
        ScaledColumn column = store.get(coordinates[i] - output * width);
        if (batch.refuses(column, output)) {
          batch.addTo(margins, constants);
        }
        batch.add(column, output, coefficients[i]);
      }
    }
    batch.addTo(margins, constants);
    for (int k = 0; k < outputs; k++) {
      if (constants[k] != 0) {
        store.get(0).addTo(margins[k], constants[k]);
      }
    }
  }

  /** The transposed product. */
  public void project(int[] coordinates, double[][] slopes, double[] into) {
    project(coordinates, new double[][][] {slopes}, new double[][] {into});
  }

  /** Several, each for as many coordinates as its result is long. A column is read once for all. */
  public void project(int[] coordinates, double[][][] slopes, double[][] into) {
    int count = into[into.length - 1].length;
    int tasks = tasks(entries(count) * into.length);
    double[][] totals = new double[into.length][outputs];
    for (int v = 0; store.hasFloats() && v < into.length; v++) {
      for (int k = 0; k < outputs; k++) {
        totals[v][k] = store.get(0).dot(slopes[v][k], kernels);
      }
    }
    workers.run(
        tasks,
        (task, worker) -> {
          ColumnBatch batch = batches[worker];
          int end = Workers.boundary(count, tasks, task + 1);
          for (int first = Workers.boundary(count, tasks, task); first < end; batch.clear()) {
            fill(batch, coordinates, first, end);
            for (int v = 0; v < into.length; v++) {
              batch.project(slopes[v], totals[v], into[v], first);
            }
            first += batch.count;
          }
        });
  }

  private void fill(ColumnBatch batch, int[] coordinates, int from, int to) {
    for (int i = from; i < to; i++) {
      int output = output(coordinates[i]);
      ScaledColumn column = store.get(coordinates[i] - output * width);
      if (batch.refuses(column, output)) {
        return;
      }
      batch.add(column, output, 0);
    }
  }

  @Override
  public long entries(int columns) {
    return entriesPerColumn * columns;
  }

  public static int tasks(long entries) {
    return Integer.highestOneBit(
        (int) Math.max(1, Math.min(MOST_TASKS, entries / ENTRIES_PER_TASK)));
  }

  @Override
  public void close() {
    workers.close();
  }
}
