package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.internal.cuda.CudaBackend;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceGroup;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Vector;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Sizes at which 32-bit indices and single transfers give out. */
@Tag(Gpu.TAG)
class LargeSizesTest {
  @AfterEach
  void end() {
    Emulator.end();
  }

  /** On a large card such a triangle is summed in parts, each of several bands. */
  @Test
  void aHessianOfSomeHundredColumnsIsRight() {
    Gpu.numbers();
    if (!Gpu.isReal()) {
      Emulator.begin();
      Emulator.set("multiprocessors", 132);
    }
    GlmProblem problem = Problems.classifier(Problems.Layout.DOUBLES, 131, 400, 1);
    RowRange all = RowRange.all(problem.rows());
    double[] vector = Problems.point(problem, 1);
    double[][] products = new double[2][problem.width()];
    for (int k = 0; k < 2; k++) {
      try (Backend backend = (k == 0 ? Target.SCALAR : Target.CUDA).open();
          RowWorkspace workspace = backend.open(problem)) {
        Curvature hessian = backend.curvature(problem.width(), Precision.FLOAT64);
        workspace.evaluate(all, vector, products[k]);
        workspace.accumulate(all, ImportanceSampling.NONE, hessian);
        hessian.multiply(vector, products[k]);
      }
    }
    Conformance.assertClose(products[1], products[0], 1e-12);
  }

  @Slow
  @Test
  void aHessianMayHaveMoreThanTwoBillionEntries() {
    int n = 47_000;
    Gpu.numbers();
    if (!Gpu.isReal()) {
      Emulator.set("memory", 40L << 30);
    }
    GlmProblem problem = Problems.classifier(Problems.Layout.SPARSE, 30, n - 1, 1);
    double[] point = Problems.point(problem, 1);
    double[] expected = new Textbook(problem, point).diagonal(RowRange.all(30));
    int firstBeyond = Integer.MAX_VALUE / n + 1;
    assertThat(Arrays.stream(expected, firstBeyond, n).sum()).isPositive();
    // On one device, because adding up several would make the emulator touch all 17 GB of each.
    try (Backend backend = new CudaBackend(new DeviceGroup(List.of(Gpu.openFirst())), false)) {
      Assumptions.assumeTrue(backend.memory() > 22e9, "this test needs a GPU with 24 GB");
      RowWorkspace workspace = backend.open(problem);
      Curvature hessian = backend.curvature(n, Precision.FLOAT64);
      workspace.evaluate(RowRange.all(30), point, new double[n]);
      workspace.accumulate(RowRange.all(30), ImportanceSampling.NONE, hessian);
      hessian.addDiagonal(point);
      double[] diagonal = new double[n];
      hessian.diagonal(diagonal);
      Arrays.setAll(expected, j -> expected[j] + point[j]);
      Conformance.assertClose(diagonal, expected, 1e-12);
    }
  }

  /** The reported fault of potrfBatched. The products have rank 16, so the shift decides. */
  @ParameterizedTest
  @CsvSource({"FLOAT32, 1e-3, 1e-4", "FLOAT64, 1e-10, 1e-12"})
  void largeAndBadlyConditionedBlocksAreSolved(Precision precision, double shift, double share) {
    Gpu.numbers();
    int side = Gpu.isReal() ? 2049 : 129;
    double[][] rows = Problems.matrix(16, side, 1);
    double[] shifts = new double[2 * side];
    Arrays.fill(shifts, shift);
    double[] sides = Stream.of(rows[0], rows[1]).flatMapToDouble(Arrays::stream).toArray();
    double[] solution = sides.clone();
    double[] product = new double[2 * side];
    try (Backend backend = Gpu.open();
        CurvatureBlocks blocks = backend.blocks(2, side, precision)) {
      blocks.blocks().forEach(block -> block.addRows(rows, rows.length));
      assertThat(blocks.factor(shifts)).isTrue();
      blocks.solve(Vector.of(solution));
      blocks.multiply(solution, product);
    }
    Arrays.setAll(product, j -> product[j] + shift * solution[j]);
    Conformance.assertClose(product, sides, share);
  }

  @ParameterizedTest
  @EnumSource(Precision.class)
  void aTransferMayOutgrowBothPinnedBuffers(Precision precision) {
    double[] sent = IntStream.range(0, 2_500_001).asDoubleStream().toArray();
    double[] received = new double[sent.length];
    try (Device device = Gpu.openFirst()) {
      long address = device.memory().allocate((long) sent.length * precision.bytes()).address();
      device.upload(sent, precision, address);
      device.download(address, precision, received, sent.length);
    }
    Conformance.assertClose(received, sent, 0);
  }
}
