package org.incnewton.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.SparseRowsBuilder;
import org.incnewton.internal.family.Families;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.testing.Synthetic;
import org.incnewton.testing.Textbook;
import org.junit.jupiter.api.Test;

/**
 * The row kernels: vector against scalar, sparse against dense, derivatives against differences.
 */
class WorkspaceTest {
  private record Pass(double loss, double[] gradient, double[] hessianTimesPoint) {}

  private static double[] point(int outputs, int columns) {
    double size = 1 / Math.sqrt(columns);
    return new SplittableRandom(columns).doubles(outputs * (columns + 1L), -size, size).toArray();
  }

  private static int outputs(int kind) {
    return Synthetic.FAMILIES[kind].equals(Family.multinomial()) ? 3 : 1;
  }

  private static Pass pass(
      CpuBackend backend, int kind, Dataset data, ImportanceSampling sampling) {
    LabelledRows rows = LabelledRows.of(data);
    double[] ones = new double[data.columns()];
    Arrays.fill(ones, 1);
    GlmProblem problem =
        new GlmProblem(
            rows.design(),
            rows.labels(),
            null,
            null,
            GlmLoss.of(
                Families.named(Synthetic.FAMILIES[kind].name())
                    .withParameter(Synthetic.FAMILIES[kind].parameter())),
            outputs(kind),
            new Scaling(new double[ones.length], ones, ones));
    double[] point = point(outputs(kind), data.columns());
    double[] gradient = new double[point.length];
    double[] product = new double[point.length];
    try (backend;
        RowWorkspace workspace = backend.open(problem);
        Curvature hessian = backend.curvature(point.length, Precision.FLOAT64)) {
      RowRange all = RowRange.spread(0, data.rows(), data.rows());
      double loss = workspace.evaluate(all, point, gradient).loss();
      workspace.accumulate(all, sampling, hessian);
      hessian.multiply(point, product);
      return new Pass(loss, gradient, product);
    }
  }

  /** On one thread these eight chunks take two waves, and on eight threads they take one. */
  @Test
  void wavesOfChunksChangeNoBit() {
    int classes = 80;
    int columns = 4000;
    SplittableRandom random = new SplittableRandom(1);
    SparseRowsBuilder rows = new SparseRowsBuilder();
    double[] labels = new double[2048];
    for (int row = 0; row < labels.length; row++) {
      int[] indices = random.ints(0, columns).distinct().limit(130).sorted().toArray();
      rows.append(indices, random.doubles(indices.length).toArray(), 0, indices.length);
      labels[row] = row % classes;
    }
    double[] ones = new double[columns];
    Arrays.fill(ones, 1);
    GlmProblem problem =
        new GlmProblem(
            rows.build(columns),
            labels,
            null,
            null,
            GlmLoss.of(Families.named("multinomial")),
            classes,
            new Scaling(new double[columns], ones, ones));
    double[] point = point(classes, columns);
    double[][] gradients = new double[2][point.length];
    for (int k = 0; k < 2; k++) {
      try (CpuBackend backend = CpuBackend.open(k == 0 ? 1 : 8);
          RowWorkspace workspace = backend.open(problem)) {
        workspace.evaluate(RowRange.all(labels.length), point, gradients[k]);
      }
    }
    assertThat(Arrays.mismatch(gradients[0], gradients[1])).isEqualTo(-1);
  }

  private static void assertSame(Pass actual, Pass expected, int rows) {
    double allowed = 1e-13 * rows;
    assertThat(actual.loss).isCloseTo(expected.loss, within(allowed));
    assertThat(actual.gradient).containsExactly(expected.gradient, within(allowed));
    assertThat(actual.hessianTimesPoint)
        .containsExactly(expected.hessianTimesPoint, within(allowed));
  }

  @Property(tries = 60, seed = "4")
  void vectorKernelsMatchScalarOnes(
      @ForAll @IntRange(max = 8) int kind,
      @ForAll @IntRange(min = 1, max = 700) int rows,
      @ForAll @IntRange(min = 1, max = 70) int columns) {
    Dataset data = Synthetic.of(Synthetic.FAMILIES[kind], rows, columns, rows).dense();
    assertSame(
        pass(CpuBackend.open(2), kind, data, ImportanceSampling.NONE),
        pass(CpuBackend.scalar(1), kind, data, ImportanceSampling.NONE),
        rows);
  }

  @Property(tries = 60, seed = "5")
  void sparseKernelsMatchDenseOnes(
      @ForAll @IntRange(max = 8) int kind,
      @ForAll @IntRange(min = 1, max = 1500) int rows,
      @ForAll @IntRange(min = 1, max = 70) int columns,
      @ForAll @DoubleRange(min = 0.02, max = 0.4) double density) {
    Synthetic data = Synthetic.of(Synthetic.FAMILIES[kind], rows, columns, density, rows);
    assertSame(
        pass(CpuBackend.open(2), kind, data.sparse(), ImportanceSampling.NONE),
        pass(CpuBackend.open(2), kind, data.dense(), ImportanceSampling.NONE),
        rows);
  }

  @Property(tries = 45, seed = "6")
  void derivativesMatchFiniteDifferences(
      @ForAll @IntRange(max = 8) int kind, @ForAll @IntRange(min = 1, max = 9) int columns) {
    Family family = Synthetic.FAMILIES[kind];
    Synthetic data = Synthetic.of(family, 40, columns, columns);
    data.labels()[0] = outputs(kind) == 3 ? 2 : data.labels()[0];
    Textbook textbook = new Textbook(family, data, 0);
    double[] point = point(outputs(kind), columns);
    Pass pass = pass(CpuBackend.open(1), kind, data.dense(), ImportanceSampling.NONE);
    assertThat(pass.loss).isCloseTo(textbook.objective(point), within(1e-11));
    assertThat(pass.gradient).containsExactly(textbook.gradient(point), within(1e-6));
    // Huber's rows beyond δ report a stand-in for their curvature of 0.
    if (!family.name().equals("huber")) {
      double[][] hessian = textbook.hessian(point);
      double[] product = new double[point.length];
      for (int i = 0; i < point.length; i++) {
        product[i] = ScalarRowKernels.dot(hessian[i], point, 0, point.length);
      }
      assertThat(pass.hessianTimesPoint).containsExactly(product, within(2e-4));
    }
  }

  @Property(tries = 4, seed = "7")
  void aSampledHessianIsRightOnAverage(@ForAll @IntRange(min = 1, max = 2) int kind) {
    Dataset data = Synthetic.of(Synthetic.FAMILIES[kind], 3000, 5, 1).dense();
    double[] exact =
        pass(CpuBackend.open(1), kind, data, ImportanceSampling.NONE).hessianTimesPoint;
    double[] mean = new double[exact.length];
    for (int seed = 0; seed < 100; seed++) {
      double[] one =
          pass(CpuBackend.open(1), kind, data, new ImportanceSampling(300, seed)).hessianTimesPoint;
      assertThat(one).isNotEqualTo(exact);
      ScalarRowKernels.addScaled(one, 0.01, mean, 0, mean.length);
    }
    double size = Arrays.stream(exact).map(Math::abs).max().orElseThrow();
    assertThat(mean).containsExactly(exact, within(0.05 * size));
  }

  @Property(tries = 300, seed = "8")
  void vectorExpAndLogAreRightToAFewUlps(@ForAll @DoubleRange(min = -800, max = 800) double x) {
    RowKernels kernels = Kernels.BEST.rows().get();
    double[] values = new double[16];
    values[0] = x;
    kernels.exp(values, 1);
    double expected = StrictMath.exp(x);
    assertThat(values[0]).isCloseTo(expected, within(4 * Math.ulp(Math.min(expected, 1e308))));
    double share = StrictMath.exp(-Math.abs(x) / 40);
    values[0] = share;
    kernels.log1p(values, 1);
    assertThat(values[0]).isCloseTo(StrictMath.log1p(share), within(4 * Math.ulp(share)));
  }
}
