package org.incnewton.internal;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.incnewton.DeviceException;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.SparseRowsBuilder;
import org.incnewton.internal.family.Binomial;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.Multinomial;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DeviceFault;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.spi.Thinning;

/**
 * Holds a device's results against the CPU's. Each check throws a {@link DeviceException} if they
 * differ by more than rounding.
 */
public final class SelfCheck {
  /** Enough to need several blocks of threads. */
  private static final int ROWS = 300;

  /** Larger Hessians run the same kernels, and would take the CPU too long. */
  private static final int MOST_UNKNOWNS = 1024;

  private static final double EXACT = 1e-9;
  private static final double FLOAT32 = 1e-4;

  private SelfCheck() {}

  /**
   * For a device that has no problem yet: a dense and a sparse one, with two and with six classes.
   */
  static void run(Backend device) {
    double[][] rows = matrix(ROWS, 20);
    SparseRowsBuilder sparse = new SparseRowsBuilder();
    for (int i = 0; i < ROWS; i++) {
      sparse.append(new int[] {i % 7, 7 + i % 23}, rows[i], 0, 2);
    }
    for (Design design : List.of(new DoubleRows(rows, 20), sparse.build(30))) {
      int p = design.columns();
      for (int outputs : new int[] {1, 6}) {
        double[] labels =
            new SplittableRandom(1).ints(ROWS, 0, Math.max(2, outputs)).asDoubleStream().toArray();
        Loss loss = GlmLoss.of(outputs == 1 ? new Binomial() : new Multinomial());
        Scaling none = new Scaling(filled(p, 0), filled(p, 1), filled(p, 1));
        passes(device, new GlmProblem(design, labels, null, null, loss, outputs, none));
      }
    }
    matrices(device);
  }

  /** Checks the sums of products, the factorisation, the solve and the update of a factor. */
  public static void matrices(Backend device) {
    try (Backend cpu = CpuBackend.scalar(1)) {
      for (Precision precision : Precision.values()) {
        double[] expected = solution(cpu, precision);
        double allowed = precision == Precision.FLOAT32 ? FLOAT32 : EXACT;
        compare("a solve", solution(device, precision), expected, j -> allowed);
      }
    }
  }

  private static double[] solution(Backend backend, Precision precision) {
    int n = 37;
    double[][] rows = matrix(20, n);
    try (Curvature hessian = backend.curvature(n, precision)) {
      hessian.addRows(rows, rows.length);
      if (hessian.factor(filled(n, 1)) != Curvature.FACTORED) {
        throw new DeviceException("the self-check failed: a definite matrix did not factor");
      }
      if (precision == Precision.FLOAT64) {
        hessian.updateFactor(rows, rows.length);
      }
      hessian.solve(rows[0]);
      return rows[0];
    }
  }

  /** Checks the kernels that a fit of this problem uses, on a sample of its own rows. */
  public static void passes(Backend device, GlmProblem whole) {
    GlmProblem sample = sample(whole);
    RowRange all = RowRange.all(sample.rows());
    double[] sizes = columnSizes(sample.design());
    int n = sample.dimension();
    try (Backend cpu = CpuBackend.scalar(1);
        RowWorkspace expected = cpu.open(sample);
        RowWorkspace actual = device.open(sample)) {
      double[] gradient = new double[n];
      double[] point = point(sample, sizes, 0.5);
      Evaluation sums = expected.evaluate(all, point, gradient);
      if (!Double.isFinite(sums.loss())) {
        // Some links allow only negative margins.
        point = point(sample, sizes, -0.5);
        sums = expected.evaluate(all, point, gradient);
      }
      if (!Double.isFinite(sums.loss() + sums.squaredSlopes() + sums.curvature())) {
        return;
      }
      double[] found = new double[n];
      double loss = actual.evaluate(all, point, found).loss();
      double slopes = Math.sqrt(all.count() * sums.squaredSlopes()) + sums.curvature();
      double lossSize = Math.abs(sums.loss()) + slopes;
      compare("the loss", new double[] {loss}, new double[] {sums.loss()}, j -> EXACT * lossSize);
      compare("the gradient", found, gradient, j -> EXACT * slopes * sizes[j % sizes.length]);

      double[] diagonal = new double[n];
      Arrays.fill(found, 0);
      expected.accumulateDiagonal(all, diagonal);
      actual.accumulateDiagonal(all, found);
      double trace = Arrays.stream(diagonal).map(Math::abs).sum();
      compare(
          "the curvature", found, diagonal, j -> FLOAT32 * Math.abs(diagonal[j]) + EXACT * trace);

      // Beyond these, float32 cannot hold the Hessian on either back end.
      if (trace > 1e-20 && trace < 1e20) {
        hessians(sample, new Side(device, actual), new Side(cpu, expected));
      }
    }
  }

  private record Side(Backend backend, RowWorkspace rows) {
    /** H × a fixed vector, for the whole Hessian or, if it is smaller, the first class's block. */
    double[] product(GlmProblem sample, int n, Thinning thinning, Precision precision) {
      RowRange spread = RowRange.spread(0, sample.rows(), sample.rows());
      try (Curvature hessian = backend.curvature(n, precision)) {
        if (n == sample.dimension()) {
          rows.accumulate(spread, thinning, hessian);
        } else {
          rows.accumulateClass(spread, thinning, 0, hessian);
        }
        double[] product = new double[n];
        hessian.multiply(vector(n, 1), product);
        return product;
      }
    }
  }

  private static void hessians(GlmProblem sample, Side device, Side cpu) {
    double most = Math.min(MOST_UNKNOWNS, Math.sqrt(device.backend.memory() / 256.0));
    int n = sample.dimension() <= most ? sample.dimension() : sample.width();
    if (n > most) {
      return;
    }
    BiConsumer<Thinning, Precision> check =
        (thinning, precision) -> {
          double[] expected = cpu.product(sample, n, thinning, precision);
          double largest = Arrays.stream(expected).map(Math::abs).max().orElse(0);
          double[] found = device.product(sample, n, thinning, precision);
          compare("the Hessian", found, expected, j -> 10 * FLOAT32 * largest);
        };
    check.accept(Thinning.NONE, Precision.FLOAT64);
    try {
      check.accept(new Thinning(sample.rows() / 2.0, 1), Precision.FLOAT32);
    } catch (DeviceException e) {
      if (DeviceFault.culprit(e).isPresent()) {
        throw e;
      }
      // Very rarely rounding decides whether a row is kept. It will not do so twice.
      check.accept(new Thinning(sample.rows() / 2.0, 2), Precision.FLOAT32);
    }
  }

  private static void compare(
      String what, double[] found, double[] expected, IntToDoubleFunction allowed) {
    for (int j = 0; j < expected.length; j++) {
      double error = Math.abs(found[j] - expected[j]);
      if (Double.isFinite(expected[j])
          && !(error <= allowed.applyAsDouble(j) + Double.MIN_NORMAL)) {
        throw new DeviceException(
            "the self-check failed: for "
                + what
                + " the GPU gave "
                + found[j]
                + " and the CPU "
                + expected[j]);
      }
    }
  }

  private static GlmProblem sample(GlmProblem whole) {
    RowRange spread = RowRange.spread(0, Math.min(ROWS, whole.rows()), whole.rows());
    int[] rows = IntStream.range(0, spread.count()).map(spread::row).toArray();
    return new GlmProblem(
        whole.design().select(rows),
        select(whole.labels(), rows),
        whole.weights() == null ? null : select(whole.weights(), rows),
        whole.offsets() == null ? null : select(whole.offsets(), rows),
        whole.loss(),
        whole.outputs(),
        whole.scaling());
  }

  private static double[] select(double[] values, int[] rows) {
    return Arrays.stream(rows).mapToDouble(row -> values[row]).toArray();
  }

  /** The largest entry of each column, after the intercept's 1. */
  private static double[] columnSizes(Design design) {
    double[] sizes = new double[1 + design.columns()];
    sizes[0] = 1;
    int[] columns = new int[design.longestRow()];
    double[] values = new double[columns.length];
    for (int row = 0; row < design.rows(); row++) {
      int count = design.readRow(row, columns, values);
      for (int k = 0; k < count; k++) {
        sizes[1 + columns[k]] = Math.max(sizes[1 + columns[k]], Math.abs(values[k]));
      }
    }
    return sizes;
  }

  /** Coefficients that keep the margins near an intercept, whatever the columns' units. */
  private static double[] point(GlmProblem sample, double[] sizes, double intercept) {
    double[] point = vector(sample.dimension(), 1);
    double share = 0.1 / Math.sqrt(1.0 + sample.design().longestRow());
    for (int at = 0; at < point.length; at++) {
      int j = at % sizes.length;
      point[at] = j == 0 ? intercept : sizes[j] > 1e-300 ? share * point[at] / sizes[j] : 0;
    }
    return point;
  }

  private static double[] vector(int length, long seed) {
    return new SplittableRandom(seed).doubles(length, -1, 1).toArray();
  }

  private static double[][] matrix(int rows, int columns) {
    return IntStream.range(0, rows).mapToObj(row -> vector(columns, row)).toArray(double[][]::new);
  }

  private static double[] filled(int length, double value) {
    double[] vector = new double[length];
    Arrays.fill(vector, value);
    return vector;
  }
}
