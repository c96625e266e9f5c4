package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.IncrementalNewton;
import org.incnewton.Summary;
import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.rows.ColumnSurvey;
import org.incnewton.internal.cuda.rows.CudaWorkspace;
import org.incnewton.internal.cuda.rows.SplitDesign;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.ColumnWorkspace;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowSample;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.TargetProblem;
import org.incnewton.internal.spi.TargetWorkspace;
import org.incnewton.internal.vector.VectorSpace;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * The real launches of problems at full size, on a card with 108 multiprocessors and 16 GB. The
 * emulator is dry: it checks and counts the work, but runs none and touches no memory.
 */
@Tag(Gpu.TAG)
class LaunchPlansTest {
  private static final long MEMORY = 16_000_000_000L;

  /** These read no features: they add up what another launch left, or take one number a row. */
  private static final List<String> MINOR_KERNELS =
      List.of("sumSlices", "addBlock32To32", "addBlock64To32", "listEveryTerm", "noteOffered");

  /** A generous count of the flops for one row and class, an exponential included. */
  private static final int SOFTMAX_FLOPS = 60;

  @BeforeEach
  void begin() {
    Emulator.begin();
    Emulator.set("multiprocessors", 108);
    Emulator.set("memory", MEMORY);
    Emulator.set("dry", 1);
  }

  @AfterEach
  void end() {
    Emulator.end();
  }

  private static long productFlops() {
    return Emulator.get("flops.gemm") + Emulator.get("flops.syrk");
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "GENOTYPES")
  void everyLargeLaunchFillsTheCard(FullSize size) {
    GlmProblem problem = size.problem();
    RowRange all = RowRange.all(size.rows);
    double[] vector = new double[problem.dimension()];
    try (Backend backend = Gpu.open();
        RowWorkspace workspace = backend.open(problem)) {
      long uploaded = Emulator.get("bytes.toDevice");
      workspace.evaluate(all, vector, vector);
      assertThat(Emulator.get("bytes.toDevice") - uploaded)
          .as("bytes sent for a pass")
          .isEqualTo(8L * vector.length);
      if (size.outputs > 1) {
        assertProductsDoTheWork(problem);
      }
      workspace.accumulateDiagonal(all, vector);
      workspace.drift();
      assertThat(Emulator.get("flops.narrow")).isLessThanOrEqualTo(productFlops() / 100);
      if (size.hasHessian()) {
        long before = productFlops();
        Emulator.set("flops.narrow", 0);
        workspace.accumulateClass(
            all, ImportanceSampling.NONE, 0, backend.curvature(problem.width(), Precision.FLOAT32));
        assertThat(Emulator.get("flops.narrow"))
            .isLessThanOrEqualTo((productFlops() - before) / 100);
      }
    }
    assertThat(Emulator.named("launches.")).anyMatch(name -> name.matches("evaluateOne|softmax64"));
    assertThat(Emulator.named("narrow.")).isSubsetOf(MINOR_KERNELS);
    assertThat(Emulator.get("largest.flops")).isLessThanOrEqualTo(Cublas.MOST_FLOPS);
  }

  /** The survey, and a proof on all the rows. Narrow products may take 1% of a pass. */
  @ParameterizedTest
  @EnumSource(names = {"TALL", "TEXT", "GENOTYPES", "INTENTS"})
  void theStepsBesideThePassesFillTheCard(FullSize size) {
    Emulator.set("multiprocessors", 132);
    GlmProblem problem = size.problem();
    double[] vector = new double[problem.dimension()];
    int[] face = IntStream.range(0, size.outputs).map(k -> k * problem.width()).toArray();
    try (Backend backend = Gpu.open()) {
      backend.moments(problem.design());
      try (DesignWorkspace workspace = backend.open(problem)) {
        RowSample sample = workspace.sample(IntStream.range(0, size.rows).toArray());
        sample.addMultiples(new double[][] {vector}, batch -> {}, vector, null);
        sample.addCurvature(
            vector, batch -> {}, face, backend.curvature(face.length, Precision.FLOAT64));
      }
    }
    assertThat(Emulator.named("launches.")).anyMatch(name -> name.startsWith("survey"));
    // These take a few numbers for each row, or for each entry of a face's matrix.
    assertThat(Emulator.named("narrow."))
        .isSubsetOf("addFace", "gatherFace", "addRuns", "sumSlices");
    assertThat(Emulator.get("flops.narrow"))
        .isLessThanOrEqualTo(problem.design().entries() * size.outputs / 25);
  }

  /**
   * Its triangle has too few tiles for syrk, but most of the other one is left out all the same.
   */
  @Test
  void anExactHessianOfFewColumnsTakesWellUnderAWholeProduct() {
    GlmProblem problem = FullSize.WIDE.problem();
    RowRange all = RowRange.all(problem.rows());
    try (Backend backend = Gpu.open();
        RowWorkspace workspace = backend.open(problem)) {
      Curvature hessian = backend.curvature(problem.width(), Precision.FLOAT64);
      workspace.accumulate(all, ImportanceSampling.NONE, hessian);
    }
    double whole = 2.0 * problem.rows() * problem.width() * problem.width();
    assertThat(productFlops() / whole).isBetween(0.5, 0.7);
  }

  /** A working set's other launches are many, and each is far below 1% of a path's work. */
  @Test
  void theLaunchesThatReadAWideLassosColumnsFillTheCard() {
    Emulator.set("multiprocessors", 132);
    try (Backend backend = Gpu.open();
        DesignWorkspace workspace = backend.open(FullSize.GENOTYPES.problem());
        ColumnWorkspace set = workspace.openColumns().orElseThrow()) {
      set.norms();
      set.readSlopes(IntStream.range(0, 2000).toArray(), new double[1][FullSize.GENOTYPES.rows]);
    }
    assertThat(Emulator.named("launches."))
        .contains("squareColumns", "gatherColumns", "sumColumns");
    assertThat(Emulator.named("narrow.")).isEmpty();
  }

  /** A dry device gives no sums, so each search ends at its start. */
  @Test
  void theLaunchesOfManyTargetsFillTheCardAndNoMarginCrosses() {
    Emulator.set("multiprocessors", 132);
    FullSize size = FullSize.INTENTS;
    TargetProblem problem =
        new TargetProblem(size.problem().design(), null, null, Problems.BINOMIAL, size.outputs);
    List<Staying> searches = IntStream.range(0, size.outputs).mapToObj(Staying::new).toList();
    double[] products = new double[size.outputs * (size.columns + 1)];
    try (Backend backend = Gpu.open();
        TargetWorkspace targets = backend.open(problem).orElseThrow()) {
      long before = Emulator.get("bytes.toDevice") + Emulator.get("bytes.toHost");
      targets.step(searches, products);
      targets.dualPoints(searches);
      assertThat(Emulator.get("bytes.toDevice") + Emulator.get("bytes.toHost") - before)
          .isLessThan(3L * Double.BYTES * products.length);
    }
    assertThat(Emulator.named("launches.")).contains("tryMoves", "makeMoves", "priceShifts");
    assertThat(Emulator.named("narrow.")).isSubsetOf("sumSlices");
    assertThat(Emulator.get("flops.narrow")).isLessThanOrEqualTo(productFlops() / 100);
  }

  private record Staying(int slot) implements TargetWorkspace.Search {
    @Override
    public boolean hasDirection() {
      return false;
    }

    @Override
    public void writeDirection(double[] coefficients, int first) {}

    @Override
    public TargetWorkspace.Move begin(double weighted, double squares) {
      return null;
    }

    @Override
    public TargetWorkspace.Move tried(TargetWorkspace.Sums sums) {
      return null;
    }

    @Override
    public double shift() {
      return 0;
    }
  }

  /** The kernel of the slopes reads no features, and only a few numbers for each row. */
  @ParameterizedTest
  @CsvSource({"1000, 30000, 1", "60, 30000, 3", "20, 500000, 1"})
  void fewLongRowsFillTheCard(int rows, int columns, int outputs) {
    Emulator.set("multiprocessors", 132);
    GlmProblem one = Problems.classifier(Problems.Layout.DOUBLES, 1, columns, outputs);
    double[][] features = new double[rows][];
    Arrays.fill(features, new double[columns]);
    GlmProblem problem =
        new GlmProblem(
            new DoubleRows(features, columns),
            new double[rows],
            null,
            null,
            one.loss(),
            outputs,
            one.scaling());
    double[] vector = new double[problem.dimension()];
    try (Backend backend = Gpu.open();
        RowWorkspace workspace = backend.open(problem)) {
      workspace.evaluate(RowRange.all(rows), vector, vector);
      workspace.accumulateDiagonal(RowRange.all(rows), vector);
    }
    assertThat(Emulator.named("launches.")).anyMatch(name -> name.startsWith("multiplyRuns"));
    assertThat(Emulator.named("narrow.")).isSubsetOf("findSlopes", "sumSlices", "noteOffered");
  }

  private static void assertProductsDoTheWork(GlmProblem problem) {
    double entries = (double) problem.rows() * problem.outputs();
    double parts = problem.dimension() * 216.0 * Emulator.get("launches.addParts64");
    double products = Emulator.get("flops.gemm");
    assertThat(products).isEqualTo(entries * (4 * problem.design().columns() + 2));
    assertThat(products / (products + SOFTMAX_FLOPS * entries + parts)).isGreaterThan(0.9);
  }

  /**
   * The fit is cancelled after a pass in each precision and a Hessian, so it has no L-BFGS pairs.
   */
  @Slow
  @Test
  void theProbesWholeFitStaysOnTheCard() {
    GlmProblem problem = FullSize.PROBE.problem();
    try (Device device = Gpu.openFirst()) {
      // Nothing is calculated here, so the self-check would fail.
      SplitDesign design = new SplitDesign(List.of(device), problem.design(), false);
      device.checkOnce(CudaWorkspace.kindOf(problem, design), () -> {});
      device.checkOnce(ColumnSurvey.kernelsFor(design), () -> {});
      device.checkOnce(Curvature.class, () -> {});
      device.checkOnce(VectorSpace.class, () -> {});
      device.checkOnce(List.of(problem.width(), Precision.FLOAT32), () -> {});
    }
    Glm glm =
        Glm.multinomial()
            .withL2(1)
            .withSolver(
                Gpu.use(IncrementalNewton.create())
                    .withCancellation(() -> Emulator.get("flops.gemm") > 0));
    Summary summary = glm.fit(Dataset.dense(FullSize.PROBE.floats(), problem.labels())).summary();
    long rows = problem.design().entries() * Float.BYTES;
    long pairs = 10L * problem.dimension() * Double.BYTES;
    long librariesOwn = 1L << 30;
    assertThat(Emulator.get("peak.bytes"))
        .as(summary.plan())
        .isBetween(rows, MEMORY - pairs - librariesOwn);
    assertThat(Emulator.get("bytes.toDevice"))
        .as("the rows cross once")
        .isLessThan(rows + rows / 10);
    assertThat(Emulator.get("bytes.toHost")).isLessThan(rows / 10);
    assertThat(summary.refreshes()).isPositive();
    assertThat(Emulator.named("launches.")).contains("softmax32", "softmax64");
  }

  @Test
  void aPassTooLongForADisplaysWatchdogTakesSeveralLaunches() {
    GlmProblem text = FullSize.TEXT.problem();
    GlmProblem narrow = Problems.classifier(Problems.Layout.SPARSE, 1, 6400, 1);
    SparseRows rows = (SparseRows) text.design();
    Design design =
        new SparseRows(
            rows.segments(), rows.shift(), rows.rows(), 6400, rows.entries(), rows.longestRow());
    GlmProblem problem =
        new GlmProblem(
            design, text.labels(), null, null, Problems.MULTINOMIAL, 200, narrow.scaling());
    try (Backend backend = Gpu.open()) {
      double[] vector = new double[problem.dimension()];
      backend.open(problem).evaluate(RowRange.all(problem.rows()), vector, vector);
    }
    assertThat(Emulator.get("launches.evaluateClasses"))
        .as("four stretches, run twice")
        .isEqualTo(8);
  }

  /**
   * For each panel, one kernel does under 6k × 32² flops, and another 32² + 3 × 32 for each later
   * column.
   */
  @Test
  void anUpdateOfTheFactorIsMostlyMatrixProducts() {
    int n = 4096;
    int k = 128;
    try (Backend backend = Gpu.open()) {
      backend.curvature(n, Precision.FLOAT64).updateFactor(new double[k][n], k);
    }
    assertThat(Emulator.named("launches.")).containsOnly("findReflections", "applyReflections");
    double others =
        Emulator.get("launches.findReflections") * 6.0 * k * 32 * 32
            + Emulator.get("launches.applyReflections") * (n / 2.0) * (32 * 32 + 3 * 32);
    double products = Emulator.get("flops.gemm");
    assertThat(products).isEqualTo(2.0 * k * n * (n - 32));
    assertThat(products / (products + others)).isGreaterThan(0.8);
  }

  @Test
  void aFactorMayHaveMoreThanTwoBillionEntries() {
    int n = 47_000;
    Emulator.set("memory", 40_000_000_000L);
    try (Backend backend = Gpu.open()) {
      Curvature hessian = backend.curvature(n, Precision.FLOAT32);
      assertThat(hessian.factor(new double[n])).isEqualTo(Curvature.FACTORED);
      hessian.solve(new double[n]);
    }
    assertThat(Emulator.lastComplaint()).isEmpty();
    assertThat(Emulator.get("calls.cusolverPotrf")).isGreaterThan(1);
    assertThat(Emulator.get("flops.syrk") / (Math.pow(n, 3) / 3)).isBetween(0.9, 1.0);
  }
}
