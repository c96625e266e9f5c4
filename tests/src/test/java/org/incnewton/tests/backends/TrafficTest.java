package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.incnewton.BackendChoice;
import org.incnewton.CrossValidation;
import org.incnewton.DataBlocks;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Inference;
import org.incnewton.Method;
import org.incnewton.OnlineGlm;
import org.incnewton.PenaltyPath;
import org.incnewton.Session;
import org.incnewton.Status;
import org.incnewton.internal.cuda.CudaBackend;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.PassSums;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.rows.StreamedPass;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Vectors;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Slow;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What crosses to the device, what is launched and what is held, counted by the emulator. */
@Tag(Gpu.TAG)
class TrafficTest {
  @BeforeEach
  void begin() {
    Emulator.begin();
  }

  @AfterEach
  void end() {
    Emulator.end();
  }

  private static long launches() {
    return Emulator.get("calls.cuLaunchKernel");
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void afterTheDataOnlyVectorsCross(Method method) {
    int rows = 400;
    int n = 150;
    long[] last = new long[2];
    List<Long> steps = new ArrayList<>();
    IncrementalNewton solver =
        IncrementalNewton.create()
            .withBackend(BackendChoice.CUDA)
            .withListener(
                progress -> {
                  last[0] = last[1];
                  last[1] = Emulator.get("bytes.toDevice") + Emulator.get("bytes.toHost");
                  steps.add(last[1] - last[0]);
                });
    if (method == Method.INCREMENTAL) {
      solver = solver.withMethod(method).withBlockSize(100).withCycles(3);
    }
    Glm glm = Glm.binomial().withL2(1);
    Dataset dataset = Synthetic.of(Family.binomial(), rows, n - 1, 1).dense();
    // The first fit of a kind also sends the self-check's rows.
    glm.withSolver(Gpu.use(IncrementalNewton.create())).fit(dataset);
    last[1] = Emulator.get("bytes.toDevice") + Emulator.get("bytes.toHost");
    glm.withSolver(solver).fit(dataset);

    long vector = (n + 3L) * Double.BYTES;
    long triangle = n * (n + 1L) / 2 * Float.BYTES;
    long data = rows * (n + 3L) * Double.BYTES;
    // The proof fetches a margin for each row of its sample.
    assertThat(Emulator.get("largest.toHost")).isBetween(1L, Math.max(vector, 8L * rows));
    assertThat(steps.subList(1, steps.size()))
        .hasSizeGreaterThan(1)
        .allMatch(bytes -> bytes < triangle);
    long survey = 5 * vector;
    assertThat(steps.get(0)).isLessThan(data + survey + triangle);
  }

  @ParameterizedTest
  @EnumSource(Problems.Layout.class)
  void launchesAndTransfersDoNotGrowWithTheRows(Problems.Layout layout) {
    boolean dense = layout == Problems.Layout.DOUBLES || layout == Problems.Layout.FLOATS;
    assertThat(countsOfAStep(layout, 100))
        .isEqualTo(countsOfAStep(layout, 4000))
        .startsWith(dense ? 2L : 4L);
  }

  /** The launches of a pass, and the bytes of that and of a Hessian. */
  private static long[] countsOfAStep(Problems.Layout layout, int rows) {
    GlmProblem problem = Problems.classifier(layout, rows, 40, 1);
    try (Backend backend = Gpu.open()) {
      RowWorkspace workspace = backend.open(problem);
      long before = launches();
      long sent = Emulator.get("bytes.toDevice") + Emulator.get("bytes.toHost");
      workspace.evaluate(
          RowRange.all(rows), Problems.point(problem, 1), new double[problem.dimension()]);
      long between = launches();
      workspace.accumulate(
          RowRange.all(rows),
          new ImportanceSampling(rows / 2.0, 1),
          backend.curvature(problem.dimension(), Precision.FLOAT32));
      return new long[] {
        between - before, Emulator.get("bytes.toDevice") + Emulator.get("bytes.toHost") - sent
      };
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "4, 6"})
  void aHessianCostsOneProductForEachRowAndPairOfClasses(int outputs, int pairs) {
    GlmProblem problem = Problems.classifier(Problems.Layout.DOUBLES, 50, 9, outputs);
    try (Backend backend = Gpu.open()) {
      RowWorkspace workspace = backend.open(problem);
      workspace.evaluate(
          RowRange.all(50), Problems.point(problem, 1), new double[problem.dimension()]);
      workspace.accumulate(
          RowRange.all(50),
          ImportanceSampling.NONE,
          backend.curvature(problem.dimension(), Precision.FLOAT32));
    }
    assertThat(Emulator.get("flops.syrk")).isEqualTo(50L * pairs * 10 * 11);
    assertThat(Emulator.get("bytes.toHost")).isEqualTo(8L * problem.dimension() + 24);
  }

  /** The figures of docs/gpu.md. */
  @ParameterizedTest
  @CsvSource({"DOUBLES, 1, 512", "FLOATS, 1, 256", "CODED, 1, 16", "DOUBLES, 5, 512"})
  void aRowTakesItsFeaturesAndALittleState(Problems.Layout layout, int outputs, int featureBytes) {
    long[] held = new long[2];
    for (int k = 0; k < 2; k++) {
      try (Backend backend = Gpu.open()) {
        backend.open(Problems.classifier(layout, 3000 + 1000 * k, 64, outputs));
        held[k] = Emulator.get("live.bytes");
      }
    }
    int weightAndOffset = outputs == 1 ? 16 : 8;
    assertThat(held[1] - held[0])
        .isEqualTo(1000L * (featureBytes + 24 + 12 * outputs + weightAndOffset));
  }

  @ParameterizedTest
  @CsvSource({"1000000, 0", "2600000, 700"})
  void rowsStreamWhenTheyOrAMatrixLeaveNoRoom(int memory, int otherDimension) {
    Emulator.set("memory", memory);
    int rows = 1500;
    GlmProblem problem = Problems.classifier(Problems.Layout.DOUBLES, rows, 100, 1);
    double[] point = Problems.point(problem, 1);
    double[] expected = new double[point.length];
    new Textbook(problem, point).evaluate(RowRange.all(rows), expected);
    try (Backend backend = Gpu.open()) {
      RowWorkspace workspace = backend.open(problem);
      long data = problem.design().entries() * Double.BYTES;
      assertThat(Emulator.get("live.bytes") > data).isEqualTo(otherDimension > 0);
      if (otherDimension > 0) {
        backend
            .curvature(otherDimension, Precision.FLOAT32)
            .addDiagonal(new double[otherDimension]);
      }
      long sent = Emulator.get("bytes.toDevice");
      double[] gradient = new double[point.length];
      workspace.evaluate(RowRange.all(rows), point, gradient);
      Conformance.assertClose(gradient, expected, 1e-12);
      assertThat(Emulator.get("bytes.toDevice") - sent)
          .isEqualTo(data + (long) point.length * Double.BYTES);
    }
  }

  @Test
  void laterFitsKeepTheHandlesButNoMemory() {
    Glm glm = FeaturesTest.onGpu(Family.binomial()).withL2(1);
    Dataset data = Synthetic.of(Family.binomial(), 60, 4, 1).dense();
    List<String> made =
        List.of(
            "cuModuleLoadData",
            "cublasCreate",
            "cusolverDnCreate",
            "cuStreamCreate",
            "cuMemHostAlloc");
    glm.fit(data);
    assertThat(made).allMatch(call -> Emulator.get("calls." + call) > 0);
    made.forEach(call -> Emulator.set("calls." + call, 0));
    glm.fit(data);
    assertThat(made).allMatch(call -> Emulator.get("calls." + call) == 0);
    assertThat(Emulator.get("live.bytes")).isZero();
  }

  /** Beside the rows, each fold sends its labels, and each fit and proof some vectors. */
  @Slow
  @ParameterizedTest
  @CsvSource({"false, 3", "true, 1"})
  void theRowsCrossOnceForACallOrASession(boolean inSession, int uploads) {
    int rows = 600;
    int columns = 50;
    Dataset data = Synthetic.of(Family.gaussian(), rows, columns, 1).dense();
    PenaltyPath path =
        PenaltyPath.of(FeaturesTest.onGpu(Family.gaussian()).withL2(1)).withMultiples(1);
    Runnable calls =
        () -> {
          CrossValidation search = path.crossValidate(data, 2);
          search.heldOut();
          assertThat(Inference.robust().table(search.fit(), data).intercept().standardError())
              .isPositive();
        };
    // The first fit of a kind also sends the self-check's rows.
    calls.run();
    Emulator.set("bytes.toDevice", 0);
    try (Session session = inSession ? Session.open() : null) {
      calls.run();
      assertThat(Emulator.get("live.allocations")).isEqualTo(session == null ? 0 : 1);
    }
    assertThat(Emulator.get("live.bytes")).isZero();
    assertThat(Emulator.get("bytes.toDevice") / (8L * rows * columns)).isEqualTo(uploads);
  }

  /** The threads' parts begin within rows, and sparse rows may be empty. */
  @ParameterizedTest
  @CsvSource({"FLOATS, 300, 333", "SPARSE, 1500, 201", "CODED, 17000, 31"})
  void severalThreadsFillAnUpload(Problems.Layout layout, int rows, int columns) {
    GlmProblem problem = Problems.classifier(layout, rows, columns, 1);
    double[] point = Problems.point(problem, 1);
    double[] expected = new double[point.length];
    new Textbook(problem, point).evaluate(RowRange.all(rows), expected);
    try (CudaBackend backend = Gpu.open()) {
      backend.group().shareThreads(3);
      double[] gradient = new double[point.length];
      backend.open(problem).evaluate(RowRange.all(rows), point, gradient);
      Conformance.assertClose(gradient, expected, 1e-12);
    }
    assertThat(Emulator.get("largest.toDevice")).as("more than one part").isGreaterThan(128 << 10);
  }

  @Test
  void theHessianOfAStreamNeverCrosses() {
    int n = 40;
    Glm glm = FeaturesTest.onGpu(Family.binomial()).withL2(1);
    Dataset data = Synthetic.of(Family.binomial(), 200, n - 1, 1).dense();
    // The first fit of a kind also fetches the self-check's results.
    glm.fit(data);
    Emulator.set("largest.toHost", 0);
    GlmFit fit = glm.fit(DataBlocks.of(Drawn.cut(data, 100)));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().plan()).contains("dense Hessian");
    assertThat(Emulator.get("largest.toHost")).isLessThanOrEqualTo((n + 3L) * Double.BYTES);
  }

  /** Two columns are nearly the same, so the fit takes the factor from the rows themselves. */
  @Test
  void theFactorOfAStreamNeverCrosses() {
    int n = 20;
    Synthetic data = Synthetic.of(Family.gaussian(), 100, n - 1, 1);
    Arrays.stream(data.rows()).forEach(row -> row[1] = row[0] + 1e-7 * row[1]);
    GlmFit fit =
        FeaturesTest.onGpu(Family.gaussian()).fit(DataBlocks.of(Drawn.cut(data.dense(), 50)));
    assertThat(fit.summary().plan()).contains("orthogonal updates");
    assertThat(fit.objective())
        .isCloseTo(Glm.gaussian().fit(data.dense()).objective(), withinPercentage(1e-6));
    assertThat(Emulator.get("largest.toHost")).isLessThan(8L * n * n / 2);
  }

  @Test
  void aPassOverBlocksMovesItsVectorsOnce() {
    GlmProblem problem = Problems.classifier(Problems.Layout.SPARSE, 10, 5000, 1);
    LabelledRows rows =
        new LabelledRows(
            problem.design(), problem.labels(), problem.weights(), problem.offsets(), List.of());
    double[] point = Problems.point(problem, 1);
    double[] expected = new double[point.length];
    new Textbook(problem, point).evaluate(RowRange.all(10), expected);
    Vectors.scale(expected, 6);
    StreamedPass pass =
        new StreamedPass(
            new RowModel(Problems.BINOMIAL, 1, problem.scaling()),
            point,
            false,
            null,
            Problems.point(problem, 2));
    try (Backend backend = Gpu.open()) {
      PassSums sums = pass.over(Collections.nCopies(6, new Block(0, rows)).iterator(), backend);
      Conformance.assertClose(sums.gradient, expected, 1e-12);
    }
    assertThat(Emulator.get("bytes.toDevice") / (8 * point.length))
        .as("two points and zeros")
        .isEqualTo(3);
    assertThat(Emulator.get("bytes.toHost") / (8 * point.length)).isEqualTo(1);
  }

  @Test
  void aLearnerSendsAndFetchesItsFactorOnceForABlock() {
    int n = 160;
    OnlineGlm learner =
        OnlineGlm.of(FeaturesTest.onGpu(Family.binomial()).withL2(1)).setForgetting(0.99);
    Dataset block = Synthetic.of(Family.binomial(), 8, n - 1, 1).dense();
    learner.add(block);
    List.of("bytes.toDevice", "bytes.toHost", "launches.gather64")
        .forEach(name -> Emulator.set(name, 0));
    learner.add(block);
    assertThat(Emulator.get("launches.gather64")).as("updates of the factor").isGreaterThan(1);
    assertThat(Emulator.get("bytes.toDevice") / (8.0 * n * n)).isBetween(1.0, 1.5);
    assertThat(Emulator.get("bytes.toHost") / (8.0 * n * n)).isBetween(1.0, 1.5);
  }

  @Test
  void laterBlocksOfAStreamReuseTheBuffersOfTheFirst() {
    try (Backend backend = Gpu.open()) {
      for (int rows : new int[] {100, 100, 90}) {
        Emulator.set("calls.cuMemAlloc", 0);
        GlmProblem block = Problems.classifier(Problems.Layout.SPARSE, rows, 200, 1);
        try (RowWorkspace workspace = backend.open(block)) {
          workspace.evaluate(RowRange.all(rows), Problems.point(block, 1), new double[201]);
        }
      }
      assertThat(Emulator.get("calls.cuMemAlloc") + Emulator.get("calls.cuMemFree")).isZero();
    }
  }

  @Test
  void aKernelIsCompiledOnce() {
    for (int round = 0; round < 2; round++) {
      Device.releaseIdle();
      Emulator.set("calls.nvrtcCompileProgram", 0);
      countsOfAStep(Problems.Layout.DOUBLES, 10);
    }
    assertThat(Emulator.get("calls.nvrtcCompileProgram")).isZero();
  }
}
