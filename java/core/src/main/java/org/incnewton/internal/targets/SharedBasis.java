package org.incnewton.internal.targets;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.linalg.SymmetricEigen;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vectors;

/**
 * Coordinates in which two matrices are both diagonal: the weighted Gram matrix G of the centred
 * columns, and the ridge Λ. So one decomposition solves with s G + m Λ for any s and m. That is the
 * exact Hessian of a gaussian target under any multiple of the ridge, and resembles any other's.
 *
 * <p>With the vectors as the columns of B, Bᵀ G B and Bᵀ Λ B are the diagonal matrices of {@code
 * curvatures} and {@code ridges}. Redundant columns have no part in any vector.
 *
 * @param vectors by coordinate and column, in the user's units; null for the columns themselves,
 *     which stands for G's diagonal alone
 * @param means the columns' weighted means; 0 without an intercept
 */
public record SharedBasis(
    @Nullable double[][] vectors, double[] curvatures, double[] ridges, double[] means) {
  /**
   * A column with less than this share of its curvature left by the earlier ones is too dependent.
   */
  private static final double LEAST_PIVOT = 1e-9;

  /** The flops of a decomposition in cubes of its side, counted as if they were a product's. */
  private static final double CUBES = 60;

  /** The square matrices that a decomposition holds. */
  private static final int SQUARES = 6;

  /** The entries of every vector that one task makes; they fit the second-level cache. */
  private static final int SLAB = 64;

  /** Whether a decomposition saves more than it costs, in so many fits of every target. */
  static boolean pays(TargetTask task, double fits) {
    Costs costs = task.shared().costs();
    double side = costs.width();
    double perFlop = costs.rates().doubleCost() / costs.rates().flops();
    double once =
        costs.rows() * costs.term(Precision.FLOAT64) + CUBES * side * side * side * perFlop;
    double steps = fits * task.count() * TargetTask.USUAL_PASSES;
    // Least squares takes one step in place of them all, and other losses about half as many. Not
    // so
    // on sparse rows, where each target's curvature lies in other columns.
    double left =
        task.spec().loss().isQuadratic()
            ? 2 / TargetTask.USUAL_PASSES
            : task.rows().design() instanceof SparseRows ? 1 : 0.5;
    return task.shared().penalty().isSmooth()
        && once + left * steps * (task.passCost() + 4 * side * side * perFlop)
            < steps * task.passCost()
        && fits(costs);
  }

  /** Whether the heap has room for a decomposition. */
  static boolean fits(Costs costs) {
    double side = costs.width();
    return SQUARES * Double.BYTES * side * side < costs.freeBytes(Runtime.getRuntime().maxMemory());
  }

  /** The columns themselves. */
  static SharedBasis diagonal(GlmTask shared, Backend backend) {
    int columns = shared.columnCount();
    Scaling scaling = shared.columns().scaling();
    double[] squares = new double[columns + 1];
    double[] sums = new double[columns + 1];
    try (RowWorkspace rows = weighed(shared, backend, sums)) {
      rows.accumulateDiagonal(RowRange.all(shared.rows().counts().rows()), squares);
    }
    double[] means = meansOf(shared, sums);
    double[] curvatures = new double[columns];
    for (int j = 0; j < columns; j++) {
      double shift = means[j] - scaling.centers()[j];
      double about = squares[1 + j] / scaling.scales()[j] / scaling.scales()[j];
      curvatures[j] = Math.max(LEAST_PIVOT * about, about - sums[0] * shift * shift);
    }
    return new SharedBasis(
        null,
        curvatures,
        IntStream.range(0, columns).mapToDouble(shared.penalty()::l2).toArray(),
        means);
  }

  /**
   * Opens the rows, and overwrites {@code sums} with Xᵀ w: the gradient where each residual is 1.
   */
  private static RowWorkspace weighed(GlmTask shared, Backend backend, double[] sums) {
    LabelledRows rows = shared.rows().sample();
    RowWorkspace workspace =
        backend.open(
            new GlmProblem(
                rows.design(),
                rows.labels(),
                rows.weights(),
                null,
                GlmLoss.leastSquares(),
                1,
                shared.columns().scaling()));
    double[] point = new double[sums.length];
    point[0] = 1;
    workspace.evaluate(RowRange.all(rows.rows()), point, sums);
    return workspace;
  }

  private static double[] meansOf(GlmTask shared, double[] sums) {
    return IntStream.range(1, sums.length)
        .mapToDouble(j -> shared.spec().intercept() ? sums[j] / sums[0] : 0)
        .toArray();
  }

  /**
   * The whole decomposition of a {@link TargetTask#shared} task. It is empty where columns without
   * a ridge are dependent, or nearly so.
   */
  public static Optional<SharedBasis> decompose(GlmTask shared, Backend backend, Workers workers) {
    int[] kept =
        IntStream.range(0, shared.columnCount())
            .filter(j -> !shared.columns().redundant()[j])
            .toArray();
    if (kept.length == 0) {
      return Optional.empty();
    }
    double[] scales = shared.columns().scaling().scales();
    double[] sums = new double[scales.length + 1];
    double[][] gram = centredGram(shared, kept, backend, sums);
    double[] ridge =
        Arrays.stream(kept)
            .mapToDouble(j -> shared.penalty().l2(j) * scales[j] * scales[j])
            .toArray();
    // Whitening by G + κΛ, for a κ that balances the two, keeps both accurate in any units.
    double[] ratios =
        IntStream.range(0, kept.length)
            .mapToDouble(i -> gram[i][i] / ridge[i])
            .filter(ratio -> ratio > 0 && Double.isFinite(ratio))
            .sorted()
            .toArray();
    double balance = ratios.length == 0 ? 1 : ratios[ratios.length / 2];
    Vectors.scale(ridge, balance);
    double[][] inverse = inverseFactor(gram, ridge, backend, workers);
    if (inverse == null) {
      return Optional.empty();
    }
    SymmetricEigen eigen =
        new SymmetricEigen(
            whitenedRidge(inverse, ridge, backend), Math.ulp(1.0), Kernels.BEST.rows().get());
    double[] shares =
        Arrays.stream(eigen.values).map(value -> Math.max(0, Math.min(1, value - 1))).toArray();
    double[][] vectors = new double[kept.length][scales.length];
    workers.run(
        (kept.length + SLAB - 1) / SLAB,
        (task, worker) -> {
          int from = task * SLAB;
          double[][] slab = new double[kept.length][Math.min(SLAB, kept.length - from)];
          for (int c = 0; c < slab.length; c++) {
            for (int i = 0; i < slab[c].length; i++) {
              slab[c][i] = inverse[from + i][c] * scales[kept[from + i]];
            }
          }
          eigen.transform(new Slab(slab));
          for (int c = 0; c < slab.length; c++) {
            for (int i = 0; i < slab[c].length; i++) {
              vectors[c][kept[from + i]] = slab[c][i];
            }
          }
        });
    return Optional.of(
        new SharedBasis(
            vectors,
            Arrays.stream(shares).map(share -> 1 - share).toArray(),
            Arrays.stream(shares).map(share -> share / balance).toArray(),
            meansOf(shared, sums)));
  }

  /** The upper triangle of G for some columns, which are scaled. */
  private static double[][] centredGram(
      GlmTask shared, int[] kept, Backend backend, double[] sums) {
    double[][] whole;
    try (RowWorkspace rows = weighed(shared, backend, sums);
        Curvature sum = backend.curvature(sums.length, Precision.FLOAT64)) {
      rows.accumulate(RowRange.all(shared.rows().counts().rows()), ImportanceSampling.NONE, sum);
      whole = sum.readHessian();
    }
    double[][] gram = new double[kept.length][kept.length];
    for (int a = 0; a < kept.length; a++) {
      double mean = shared.spec().intercept() ? whole[0][1 + kept[a]] / whole[0][0] : 0;
      for (int b = a; b < kept.length; b++) {
        gram[a][b] = whole[1 + kept[a]][1 + kept[b]] - mean * whole[0][1 + kept[b]];
      }
    }
    return gram;
  }

  /** U⁻¹, where UᵀU is the Gram matrix plus the ridge. */
  private static @Nullable double[][] inverseFactor(
      double[][] gram, double[] ridge, Backend backend, Workers workers) {
    int side = ridge.length;
    double[][] upper;
    try (Curvature matrix = backend.curvature(side, Precision.FLOAT64)) {
      matrix.addMatrix(gram);
      if (matrix.factor(ridge) != Curvature.FACTORED) {
        return null;
      }
      upper = matrix.readFactor();
    }
    if (!IntStream.range(0, side)
        .allMatch(j -> upper[j][j] * upper[j][j] > LEAST_PIVOT * gram[j][j])) {
      return null;
    }
    double[][] inverse = new double[side][side];
    workers.run(
        side,
        (i, worker) -> {
          double[] row = inverse[i];
          row[i] = 1;
          for (int j = i; j < side; j++) {
            row[j] /= upper[j][j];
            ScalarRowKernels.addScaled(upper[j], -row[j], row, j + 1, side);
          }
        });
    return inverse;
  }

  /** I + U⁻ᵀ Λ U⁻¹, whose eigenvalues lie from 1 to 2, with both triangles. */
  private static double[][] whitenedRidge(double[][] inverse, double[] ridge, Backend backend) {
    int side = ridge.length;
    double[][] matrix = new double[side][side];
    for (int j = 0; j < side; j++) {
      ScalarRowKernels.addScaled(inverse[j], Math.sqrt(ridge[j]), matrix[j], j, side);
    }
    try (Curvature sum = backend.curvature(side, Precision.FLOAT64)) {
      sum.addRows(matrix, side);
      matrix = sum.readHessian();
    }
    for (int a = 0; a < side; a++) {
      matrix[a][a] += 1;
      for (int b = 0; b < a; b++) {
        matrix[a][b] = matrix[b][a];
      }
    }
    return matrix;
  }

  private record Slab(double[][] rows) implements SymmetricEigen.Rows {
    @Override
    public void reflect(double[] u, int count) {
      double[] along = new double[rows[0].length];
      for (int j = 0; j < count; j++) {
        ScalarRowKernels.addScaled(rows[j], u[j], along, 0, along.length);
      }
      for (int j = 0; j < count; j++) {
        ScalarRowKernels.addScaled(along, -u[j], rows[j], 0, along.length);
      }
    }

    @Override
    public void rotate(int i, double cosine, double sine) {
      double[] a = rows[i];
      double[] b = rows[i + 1];
      for (int j = 0; j < a.length; j++) {
        double first = a[j];
        double second = b[j];
        a[j] = cosine * first - sine * second;
        b[j] = sine * first + cosine * second;
      }
    }
  }

  /** Solves in these coordinates with {@code size} × G + {@code multiple} × Λ. */
  void divide(double[] coordinates, double size, double multiple) {
    for (int c = 0; c < curvatures.length; c++) {
      double diagonal = size * curvatures[c] + multiple * ridges[c];
      coordinates[c] = diagonal > 0 ? coordinates[c] / diagonal : 0;
    }
  }
}
