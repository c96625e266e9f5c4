package org.incnewton.internal.selfcheck;

import static org.incnewton.internal.selfcheck.Agreement.EXACT;
import static org.incnewton.internal.selfcheck.Agreement.FLOAT32;
import static org.incnewton.internal.selfcheck.Agreement.compare;
import static org.incnewton.internal.selfcheck.SeededNumbers.filled;
import static org.incnewton.internal.selfcheck.SeededNumbers.matrix;
import static org.incnewton.internal.selfcheck.SeededNumbers.select;
import static org.incnewton.internal.selfcheck.SeededNumbers.vector;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.Function;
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
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.DeviceFault;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowSample;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vectors;

/** Checks the passes that a fit of a linear model may make, on a sample of its own rows. */
public final class PassCheck {
  /** Larger Hessians run the same kernels, and would take the CPU too long. */
  static final int MOST_UNKNOWNS = 1024;

  private static final int ROWS_FOR_A_FACTOR = 4;
  private static final int FACE = 12;

  private record Side(Backend backend, RowWorkspace rows) {
    /** H × a fixed vector, for the whole Hessian or, if it is smaller, the first class's block. */
    double[] product(GlmProblem sample, int n, ImportanceSampling sampling, Precision precision) {
      RowRange spread = RowRange.spread(0, sample.rows(), sample.rows());
      try (Curvature hessian = backend.curvature(n, precision)) {
        if (n == sample.dimension()) {
          rows.accumulate(spread, sampling, hessian);
        } else {
          rows.accumulateClass(spread, sampling, 0, hessian);
        }
        double[] product = new double[n];
        hessian.multiply(vector(n, 1), product);
        return product;
      }
    }

    /**
     * U × a fixed vector, after a few rows have joined a factor whose square is {@code start} × I.
     */
    double[] root(GlmProblem sample, double start) {
      int n = sample.dimension();
      try (Curvature factor = backend.curvature(n, Precision.FLOAT64)) {
        factor.resetFactor(filled(n, start));
        rows.updateFactor(
            RowRange.range(0, Math.min(ROWS_FOR_A_FACTOR, sample.rows()), sample.rows()), factor);
        double[] product = new double[n];
        factor.multiplyFactor(vector(n, 1), product);
        return product;
      }
    }
  }

  private final GlmProblem sample;
  private final RowRange all;
  private final double[] sizes;
  private final Side device;
  private final Side cpu;

  private PassCheck(GlmProblem sample, Side device, Side cpu) {
    this.sample = sample;
    this.device = device;
    this.cpu = cpu;
    all = RowRange.all(sample.rows());
    sizes = columnSizes(sample.design());
  }

  /**
   * For a device that has no problem yet: a dense and a sparse one, with two and with six classes.
   */
  public static void run(Backend device) {
    double[][] rows = matrix(SeededNumbers.ROWS, 20);
    SparseRowsBuilder sparse = new SparseRowsBuilder();
    for (int i = 0; i < SeededNumbers.ROWS; i++) {
      sparse.append(new int[] {i % 7, 7 + i % 23}, rows[i], 0, 2);
    }
    for (Design design : List.of(new DoubleRows(rows, 20), sparse.build(30))) {
      int p = design.columns();
      for (int outputs : new int[] {1, 6}) {
        double[] labels =
            new SplittableRandom(1)
                .ints(SeededNumbers.ROWS, 0, Math.max(2, outputs))
                .asDoubleStream()
                .toArray();
        Loss loss = GlmLoss.of(outputs == 1 ? new Binomial() : new Multinomial());
        Scaling none = new Scaling(filled(p, 0), filled(p, 1), filled(p, 1));
        run(device, new GlmProblem(design, labels, null, null, loss, outputs, none));
      }
    }
  }

  public static void run(Backend device, GlmProblem whole) {
    GlmProblem sample = sample(whole);
    try (Backend cpu = CpuBackend.scalar(1);
        RowWorkspace expected = cpu.open(sample);
        RowWorkspace actual = device.open(sample)) {
      PassCheck check = new PassCheck(sample, new Side(device, actual), new Side(cpu, expected));
      // Some links allow only negative margins.
      for (double intercept : new double[] {0.5, -0.5}) {
        double[] point = point(sample, check.sizes, intercept);
        if (check.gradients(point)) {
          check.curvature(point);
          return;
        }
      }
    }
  }

  /** Checks X β, Xᵀ r, curvatures that are given, and the sums over a sample. */
  public static void products(Backend device, GlmProblem whole) {
    GlmProblem sample = sample(whole);
    double[] sizes = columnSizes(sample.design());
    try (Backend cpu = CpuBackend.scalar(1)) {
      double[][] expected = productsOn(cpu, sample, sizes);
      double[][] found = productsOn(device, sample, sizes);
      compare("the margins", found[0], expected[0], EXACT);
      compare(
          "the transposed product",
          found[1],
          expected[1],
          j -> EXACT * sample.rows() * sizes[j % sizes.length]);
      compare("the given curvature", found[2], expected[2], FLOAT32);
      IntToDoubleFunction allowed = j -> EXACT * sample.rows() * sizes[j % sizes.length];
      compare("a sample's multiples", found[3], expected[3], allowed);
      compare("a sample's magnitudes", found[4], expected[4], allowed);
      compare("a sample's curvature", found[5], expected[5], EXACT);
    }
  }

  private static double[][] productsOn(Backend backend, GlmProblem sample, double[] sizes) {
    double[][] margins = new double[sample.outputs()][sample.rows()];
    double[] product = new double[sample.dimension()];
    double[] diagonal = new double[sample.dimension()];
    double[] point = point(sample, sizes, 0.5);
    double[] multiples = new double[sample.dimension()];
    double[] magnitudes = new double[sample.width()];
    int[] face =
        IntStream.range(0, FACE)
            .map(a -> a * (point.length / FACE + 1) % point.length)
            .distinct()
            .sorted()
            .toArray();
    double[] curved = new double[face.length];
    try (DesignWorkspace rows = backend.open(sample);
        Curvature matrix = backend.curvature(face.length, Precision.FLOAT64)) {
      rows.multiply(point, margins);
      rows.multiplyTransposed(margins, product);
      rows.setCurvatures(margins);
      rows.accumulateDiagonal(RowRange.all(sample.rows()), diagonal);
      RowSample some =
          rows.sample(IntStream.range(0, sample.rows()).filter(i -> i % 4 == 0).toArray());
      some.addMultiples(new double[][] {point}, PassCheck::takeMargins, multiples, magnitudes);
      some.addCurvature(point, PassCheck::takeMargins, face, matrix);
      matrix.multiply(vector(face.length, 1), curved);
    }
    double[] flat = Arrays.stream(margins).flatMapToDouble(Arrays::stream).toArray();
    return new double[][] {flat, product, diagonal, multiples, magnitudes, curved};
  }

  private static void takeMargins(RowSample.Batch batch) {
    Arrays.setAll(batch.factors, k -> batch.margins[0][k].clone());
    Arrays.setAll(batch.secondFactors, k -> batch.margins[0][k].clone());
  }

  /** Returns whether the loss is finite there, without which it learns nothing. */
  private boolean gradients(double[] point) {
    double[] gradient = new double[point.length];
    Evaluation sums = cpu.rows.evaluate(all, point, gradient);
    if (!Double.isFinite(sums.loss() + sums.squaredSlopes() + sums.curvature())) {
      return false;
    }
    double slopes = Math.sqrt(all.count() * sums.squaredSlopes()) + sums.curvature();
    double lossSize = Math.abs(sums.loss()) + slopes;
    BiConsumer<Function<double[], Evaluation>, Double> check =
        (pass, share) -> {
          double[] found = new double[point.length];
          double loss = pass.apply(found).loss();
          compare(
              "the loss", new double[] {loss}, new double[] {sums.loss()}, j -> share * lossSize);
          compare("the gradient", found, gradient, j -> share * slopes * sizes[j % sizes.length]);
        };
    boolean inRange =
        suitsFloat32(slopes)
            && Arrays.stream(sizes).allMatch(size -> size == 0 || suitsFloat32(size));
    // Rows that do not follow one another, as a fold's do not, may take other kernels.
    RowRange spread = RowRange.spread(0, all.count(), all.count());
    if (inRange && device.rows.setProductPrecision(Precision.FLOAT32)) {
      check.accept(found -> device.rows.evaluate(spread, point, found), FLOAT32);
      if (device.rows.allowTf32(true)) {
        check.accept(found -> device.rows.evaluate(spread, point, found), Agreement.TF32);
        device.rows.allowTf32(false);
      }
      device.rows.setProductPrecision(Precision.FLOAT64);
    }
    if (sample.loss() instanceof GlmLoss loss && loss.isQuadratic()) {
      check.accept(found -> device.rows.evaluateCompensated(point, found), EXACT);
    }
    check.accept(found -> device.rows.evaluate(spread, point, found), EXACT);
    return true;
  }

  /** Whether float32 can hold the product of two numbers of this size. */
  private static boolean suitsFloat32(double size) {
    return size > 1e-15 && size < 1e15;
  }

  private void curvature(double[] point) {
    double[] diagonal = new double[point.length];
    double[] found = new double[point.length];
    cpu.rows.accumulateDiagonal(all, diagonal);
    device.rows.accumulateDiagonal(all, found);
    double trace = Arrays.stream(diagonal).map(Math::abs).sum();
    compare("the curvature", found, diagonal, j -> FLOAT32 * Math.abs(diagonal[j]) + EXACT * trace);
    // Beyond these, float32 cannot hold the Hessian on either back end.
    if (trace > 1e-20 && trace < 1e20) {
      hessians(trace);
      drift(point);
    }
  }

  private void drift(double[] from) {
    double[] point = from.clone();
    Vectors.scale(point, 0.5);
    double[] unused = new double[point.length];
    if (Double.isFinite(cpu.rows.evaluate(all, point, unused).loss())) {
      device.rows.evaluate(all, point, unused);
      double[] expected = {cpu.rows.drift().mean()};
      double allowed = FLOAT32 * Math.pow(1 + expected[0], 2);
      compare("the drift", new double[] {device.rows.drift().mean()}, expected, j -> allowed);
    }
  }

  private void hessians(double trace) {
    double most = Math.min(MOST_UNKNOWNS, Math.sqrt(device.backend.memory() / 256.0));
    int n = sample.dimension() <= most ? sample.dimension() : sample.width();
    if (n > most) {
      return;
    }
    BiConsumer<ImportanceSampling, Precision> check =
        (sampling, precision) -> {
          double[] expected = cpu.product(sample, n, sampling, precision);
          double[] found = device.product(sample, n, sampling, precision);
          boolean rough = precision == Precision.FLOAT32 && !sampling.keepsAll();
          compare("the Hessian", found, expected, rough ? Agreement.TF32 : 10 * FLOAT32);
        };
    if (n == sample.dimension()) {
      double start = trace / all.count();
      compare("the factor", device.root(sample, start), cpu.root(sample, start), FLOAT32);
    }
    check.accept(ImportanceSampling.NONE, Precision.FLOAT64);
    try {
      check.accept(new ImportanceSampling(sample.rows() / 2.0, 1), Precision.FLOAT32);
    } catch (DeviceException e) {
      if (DeviceFault.culprit(e).isPresent()) {
        throw e;
      }
      // Very rarely rounding decides whether a row is kept. It will not do so twice.
      check.accept(new ImportanceSampling(sample.rows() / 2.0, 2), Precision.FLOAT32);
    }
  }

  static GlmProblem sample(GlmProblem whole) {
    int[] rows = SeededNumbers.sampleOf(whole.rows());
    return new GlmProblem(
        whole.design().select(rows),
        select(whole.labels(), rows),
        whole.weights() == null ? null : select(whole.weights(), rows),
        whole.offsets() == null ? null : select(whole.offsets(), rows),
        whole.loss(),
        whole.outputs(),
        whole.scaling());
  }

  /** The largest entry of each column, after the intercept's 1. */
  static double[] columnSizes(Design design) {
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
}
