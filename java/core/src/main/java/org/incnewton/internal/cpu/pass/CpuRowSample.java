package org.incnewton.internal.cpu.pass;

import java.util.Arrays;
import java.util.function.Consumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.batch.RowList;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowSample;

/** {@link RowSample} on the calling thread. A batch's rows stay in the cache until it is summed. */
public final class CpuRowSample implements RowSample {
  /** From this size on, dense rows repay the back end's matrix products. */
  private static final int LEAST_FOR_PRODUCTS = 32;

  private final GlmProblem problem;
  private final RowList list;
  private final RowKernels kernels;
  private final int width;
  private final int outputs;

  /** It takes these rows, or with null them all. */
  public CpuRowSample(GlmProblem problem, @Nullable int[] rows, RowKernels kernels) {
    this.problem = problem;
    this.kernels = kernels;
    width = problem.width();
    outputs = problem.outputs();
    list =
        rows == null || rows.length == problem.rows()
            ? RowList.of(RowRange.all(problem.rows()))
            : new RowList(RowRange.all(rows.length), rows);
  }

  /** Moves each walk to its next rows, if there are any, and has the caller find their factors. */
  private static boolean advance(Batch batch, Consumer<Batch> factors, RowWalk... walks) {
    for (int at = 0; at < walks.length; at++) {
      if (!walks[at].advance()) {
        return false;
      }
      walks[at].margins(batch.margins[at]);
    }
    batch.count = walks[0].batch.count;
    for (int i = 0; i < batch.count; i++) {
      batch.rows[i] = walks[0].row(i);
    }
    factors.accept(batch);
    return true;
  }

  @Override
  public void addMultiples(
      double[][] points, Consumer<Batch> factors, double[] sums, @Nullable double[] magnitudes) {
    RowWalk[] walks = new RowWalk[points.length];
    Arrays.setAll(walks, at -> new RowWalk(problem, list, points[at], kernels));
    Batch batch = new Batch(points.length, outputs, 1);
    while (advance(batch, factors, walks)) {
      for (int k = 0; k < outputs; k++) {
        for (int i = 0; i < batch.count; i++) {
          sums[k * width] += batch.factors[k][i];
        }
      }
      if (magnitudes != null) {
        addMagnitudes(walks[0].batch, batch, magnitudes);
      }
      walks[0].project(batch.factors, sums);
    }
    walks[0].addProjections(sums);
  }

  private static void addMagnitudes(RowBatch reader, Batch batch, double[] magnitudes) {
    for (int i = 0; i < batch.count; i++) {
      double size = batch.secondFactors[0][i];
      magnitudes[0] += size;
      for (int e = reader.read(batch.rows[i]) - 1; e >= 0; e--) {
        magnitudes[1 + reader.indices[e]] += size * Math.abs(reader.values[e]);
      }
    }
  }

  @Override
  public void addCurvature(double[] point, Consumer<Batch> factors, int[] face, Curvature matrix) {
    RowWalk walk = new RowWalk(problem, list, point, kernels);
    Batch batch = new Batch(1, outputs, outputs);
    if (outputs == 1
        && problem.design() instanceof DenseRows
        && face.length >= LEAST_FOR_PRODUCTS) {
      double[][] roots = new double[walk.batch.capacity()][face.length];
      while (advance(batch, factors, walk)) {
        gather(walk.batch, batch, face, roots);
        matrix.addRows(roots, batch.count);
      }
      return;
    }
    EntrySums sums = new EntrySums(face);
    while (advance(batch, factors, walk)) {
      for (int i = 0; i < batch.count; i++) {
        sums.add(walk.batch, batch, i);
      }
    }
    matrix.addMatrix(sums.upperTriangle());
  }

  private void gather(RowBatch reader, Batch batch, int[] face, double[][] roots) {
    double[] centers = problem.scaling().centers();
    double[] scales = problem.scaling().scales();
    double[] z = new double[width];
    for (int i = 0; i < batch.count; i++) {
      reader.standardize(batch.rows[i], centers, scales, batch.factors[0][i], z);
      for (int a = 0; a < face.length; a++) {
        roots[i][a] = z[face[a]];
      }
    }
  }

  /** Adds each product of a row's stored entries on one side of the diagonal or the other. */
  private final class EntrySums {
    private final double[][] sums;
    private final boolean columns;

    /** The places in the face that share a position in an output's run form a list. */
    private final int[] firsts;

    private final int[] nexts;
    private final int[] classes;

    /** The places that one row stores, and its entries there times each factor. */
    private final int[] stored;

    private final double[] own;
    private final double[] cross;

    EntrySums(int[] face) {
      sums = new double[face.length][face.length];
      columns = Arrays.stream(face).anyMatch(at -> at % width > 0);
      firsts = new int[columns ? width : 1];
      nexts = new int[face.length];
      classes = new int[face.length];
      Arrays.fill(firsts, -1);
      for (int a = 0; a < face.length; a++) {
        nexts[a] = firsts[face[a] % width];
        firsts[face[a] % width] = a;
        classes[a] = face[a] / width;
      }
      stored = new int[face.length];
      own = new double[face.length];
      cross = new double[face.length];
    }

    void add(RowBatch reader, Batch batch, int place) {
      double[] centers = problem.scaling().centers();
      double[] scales = problem.scaling().scales();
      int count = 0;
      for (int e = -1, entries = columns ? reader.read(batch.rows[place]) : 0; e < entries; e++) {
        int j = e < 0 ? -1 : reader.indices[e];
        double entry = e < 0 ? 1 : (reader.values[e] - centers[j]) * scales[j];
        for (int a = firsts[1 + j]; a >= 0; a = nexts[a]) {
          stored[count] = a;
          own[count] = batch.factors[classes[a]][place] * entry;
          cross[count] = batch.secondFactors[classes[a]][place] * entry;
          count += own[count] != 0 || cross[count] != 0 ? 1 : 0;
        }
      }
      for (int s = 0; s < count; s++) {
        double[] line = sums[stored[s]];
        int output = classes[stored[s]];
        double within = own[s];
        double between = -cross[s];
        for (int t = s; t < count; t++) {
          line[stored[t]] += classes[stored[t]] == output ? within * own[t] : between * cross[t];
        }
      }
    }

    double[][] upperTriangle() {
      for (int a = 0; a < sums.length; a++) {
        for (int b = 0; b < a; b++) {
          sums[b][a] += sums[a][b];
        }
      }
      return sums;
    }
  }
}
