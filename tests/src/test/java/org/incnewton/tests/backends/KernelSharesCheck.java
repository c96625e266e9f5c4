package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.incnewton.internal.cuda.CudaBackend;
import org.incnewton.internal.cuda.driver.Card;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceGroup;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Vector;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Times each kind of work on one GPU at full size, and prints its share of the card's peak.
 * native-build/gpu-check/run runs it.
 */
@Tag(Gpu.TAG)
class KernelSharesCheck {
  private static final int REPEATS = 3;
  private static final int SIDE = 4096;

  private Device device;

  private Backend open() {
    device = Gpu.openFirst();
    return new CudaBackend(new DeviceGroup(List.of(device)), false);
  }

  /** The bytes and flops are the least that the work needs. The first run is not timed. */
  private void report(String name, double bytes, double flops, Precision precision, Runnable work) {
    double seconds = Double.POSITIVE_INFINITY;
    for (int run = 0; run <= REPEATS; run++) {
      long start = System.nanoTime();
      work.run();
      device.synchronize();
      seconds = run == 0 ? seconds : Math.min(seconds, (System.nanoTime() - start) / 1e9);
    }
    Card card = device.card();
    assertThat(card.bandwidth() * card.peak(precision)).as("the card's own figures").isPositive();
    System.out.printf(
        Locale.ROOT,
        "%-58s %10.3f ms %7.1f%% of bandwidth %7.1f%% of %s peak%n",
        name,
        1e3 * seconds,
        100 * bytes / seconds / card.bandwidth(),
        100 * flops / seconds / card.peak(precision),
        precision);
  }

  @ParameterizedTest
  @EnumSource(FullSize.class)
  void passes(FullSize size) {
    GlmProblem problem = size.problem();
    RowRange all = RowRange.all(size.rows);
    double entries = problem.design().entries();
    int entryBytes =
        size == FullSize.TEXT ? 12 : size.outputs > 1 || size == FullSize.TARIFF ? 4 : 8;
    double bytes = entries * entryBytes + 16.0 * size.rows;
    double flops = 4 * entries * size.outputs;
    String kernels =
        size.outputs > 1 ? "gemm, softmax" : size == FullSize.GENOTYPES ? "wide.cu" : "evaluateOne";
    try (Backend backend = open();
        RowWorkspace workspace = backend.open(problem)) {
      Vector point = workspace.vectors().wrap(Problems.point(problem, 1));
      Vector gradient = workspace.vectors().zeros(problem.dimension());
      for (Precision precision : Precision.values()) {
        if (workspace.setProductPrecision(precision)) {
          report(
              size + ": a pass (" + kernels + ")",
              bytes,
              flops,
              precision,
              () -> workspace.evaluate(all, point, gradient).get());
        }
      }
      double[] diagonal = new double[problem.dimension()];
      report(
          size + ": the diagonal (" + (size.outputs > 1 ? "gemm" : "addSquares") + ")",
          bytes,
          flops / 2,
          Precision.FLOAT64,
          () -> workspace.accumulateDiagonal(all, diagonal));
      if (size.hasHessian()) {
        Curvature hessian = backend.curvature(problem.width(), Precision.FLOAT32);
        double length = entries / size.rows + 1;
        boolean dense = problem.design() instanceof DenseRows;
        report(
            size
                + ": a Hessian's block ("
                + (dense ? "gather, syrk or gemm" : "addSparseProducts")
                + ")",
            bytes,
            size.rows * length * (length + 1),
            dense ? Precision.FLOAT32 : Precision.FLOAT64,
            () -> workspace.accumulateClass(all, ImportanceSampling.NONE, 0, hessian));
      }
    }
  }

  @Test
  void matrices() {
    double[] ones = new double[SIDE];
    Arrays.fill(ones, 1);
    double[][] rows = Problems.matrix(128, SIDE, 1);
    double triangle = 4.0 * SIDE * SIDE;
    try (Backend backend = open()) {
      Curvature hessian = backend.curvature(SIDE, Precision.FLOAT64);
      hessian.addRows(rows, rows.length);
      report(
          "n = 4096: a factorisation (potrf)",
          2 * triangle,
          Math.pow(SIDE, 3) / 3,
          Precision.FLOAT64,
          () -> hessian.factor(ones));
      report(
          "n = 4096: a solve (potrs)",
          2 * triangle,
          2.0 * SIDE * SIDE,
          Precision.FLOAT64,
          () -> hessian.solve(ones.clone()));
      report(
          "n = 4096: an update by 128 rows (findReflections, gemm)",
          2 * triangle,
          2.0 * rows.length * SIDE * SIDE,
          Precision.FLOAT64,
          () -> hessian.updateFactor(rows, rows.length));
    }
  }
}
