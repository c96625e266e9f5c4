package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUmodule;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Status;
import org.incnewton.internal.Backends;
import org.incnewton.internal.cuda.CudaProvider;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.loading.Nvrtc;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.Families;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vector;
import org.incnewton.testing.Slow;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What real cards, drivers and libraries are known to do, as the emulator imitates it. */
@Tag(Gpu.TAG)
class RealCardsTest {
  private static final Dataset DATA = Synthetic.of(Family.binomial(), 200, 6, 1).dense();

  @BeforeEach
  void begin() {
    Emulator.begin();
  }

  @AfterEach
  void end() {
    Emulator.end();
  }

  private static void assertFits(int... devices) {
    Glm glm = Glm.binomial().withL2(1);
    double optimum = glm.fit(DATA).summary().objective();
    IncrementalNewton solver =
        IncrementalNewton.create().withBackend(BackendChoice.CUDA).withDevices(devices);
    assertThat(glm.withSolver(solver).fit(DATA).summary().objective())
        .isCloseTo(optimum, within(1e-10 * optimum));
  }

  private static void makeCompilerNewerThanDriver(int capability) {
    Emulator.set("capability", capability);
    Emulator.set("compiler", Emulator.get("driver") + 20);
  }

  @Test
  void aDriverRefusesPtxThatIsNewerThanItIs() {
    makeCompilerNewerThanDriver(100);
    Gpu.openFirst().close();
    byte[] ptx = new Nvrtc(100).compile(MatrixKernels.SOURCE).image();
    CUcontext context = new CUcontext();
    CUdevice device = new CUdevice();
    JCudaDriver.cuDeviceGet(device, 0);
    JCudaDriver.cuDevicePrimaryCtxRetain(context, device);
    JCudaDriver.cuCtxPushCurrent(context);
    int status = JCudaDriver.cuModuleLoadData(new CUmodule(), ptx);
    JCudaDriver.cuCtxPopCurrent(context);
    assertThat(status).isEqualTo(CUresult.CUDA_ERROR_UNSUPPORTED_PTX_VERSION);
  }

  @Test
  void aBlackwellCardWorksUnderADriverThatIsOlderThanTheCompiler() {
    makeCompilerNewerThanDriver(100);
    assertFits(0);
    Device.releaseIdle();
    Emulator.set("capability", 130);
    assertThatThrownBy(() -> assertFits(0)).hasMessageContaining("update the driver");
  }

  /** 1 + 2⁻¹² is a float32, and TF32 rounds it to 1. */
  @Test
  void anEnvironmentThatForcesTf32ChangesNothing() {
    Emulator.set("tf32", 1);
    assertThat(Backends.describe().get(1).detail()).contains("passed");
    double entry = 1 + 0x1p-12;
    try (Backend backend = Gpu.open()) {
      Curvature curvature = backend.curvature(1, Precision.FLOAT32);
      curvature.addRows(new double[][] {{entry}}, 1);
      assertThat(curvature.readHessian()[0][0]).isCloseTo(entry * entry, within(1e-6));
    }
  }

  /** Columns far from 0 lose most of their spread to TF32, which must only cost a few passes. */
  @Slow
  @ParameterizedTest
  @ValueSource(floats = {0, 3})
  void earlyPassesInTf32LeaveTheOptimumAsItIs(float mean) {
    Emulator.set("capability", 90);
    LabelledRows centred = LabelledRows.of(SmallWorkload.embeddings(400, 128, 6));
    float[][] rows = ((FloatRows) centred.design()).values();
    for (float[] row : rows) {
      for (int j = 0; j < row.length; j++) {
        row[j] += mean;
      }
    }
    Dataset data = Dataset.dense(rows, centred.labels());
    IncrementalNewton cpu = IncrementalNewton.create().withBackend(BackendChoice.CPU);
    GlmFit expected = Glm.multinomial().withL2(0.1).withSolver(cpu).fit(data);
    Glm onGpu = Glm.multinomial().withL2(0.1).withSolver(Gpu.use(cpu));
    double unrounded = onGpu.fit(data).summary().passes();
    Emulator.set("tf32", 1);
    GlmFit fit = onGpu.fit(data);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.objective()).isCloseTo(expected.objective(), within(2e-10 * fit.objective()));
    assertThat(fit.summary().passes()).isLessThanOrEqualTo(1.25 * unrounded);
    assertThat(Emulator.get("flops.tf32")).isPositive();
  }

  /** Every entry is 1 + 2⁻¹² and every curvature 1, and the budget keeps each row as it is. */
  @ParameterizedTest
  @CsvSource({"80, true, 1", "80, false, 1.00048834", "75, true, 1.00048834"})
  void aHessianIsRoundedToTf32OnlyIfItIsSampled(int capability, boolean sampled, double square) {
    Emulator.set("capability", capability);
    int columns = 127;
    double[] row = new double[columns];
    double[] ones = new double[columns];
    Arrays.fill(row, 1 + 0x1p-12);
    Arrays.fill(ones, 1);
    GlmProblem problem =
        new GlmProblem(
            new DoubleRows(new double[][] {row}, columns),
            new double[1],
            null,
            null,
            GlmLoss.of(Families.named("gaussian")),
            1,
            new Scaling(new double[columns], ones, ones));
    try (Backend backend = Gpu.open();
        RowWorkspace workspace = backend.open(problem)) {
      Curvature hessian = backend.curvature(columns + 1, Precision.FLOAT32);
      workspace.evaluate(RowRange.all(1), new double[columns + 1], new double[columns + 1]);
      workspace.accumulate(
          RowRange.all(1),
          sampled ? new ImportanceSampling(10, 1) : ImportanceSampling.NONE,
          hessian);
      assertThat(hessian.readHessian()[1][2]).isCloseTo(square, within(1e-6));
    }
  }

  @Test
  void workShrinksWhenAnotherProgramTakesTheMemory() {
    GlmProblem dense = Problems.classifier(Problems.Layout.DOUBLES, 1000, 30, 1);
    double[] point = Problems.point(dense, 1);
    RowRange all = RowRange.all(dense.rows());
    double[] diagonal = new double[point.length];
    try (Backend backend = Gpu.open();
        RowWorkspace workspace = backend.open(dense)) {
      workspace.evaluate(all, point, point.clone());
      Emulator.set("memory", Emulator.get("live.bytes") + 20_000);
      Curvature hessian = backend.curvature(point.length, Precision.FLOAT64);
      workspace.accumulate(all, ImportanceSampling.NONE, hessian);
      hessian.diagonal(diagonal);
    }
    Conformance.assertClose(diagonal, new Textbook(dense, point).diagonal(all), 1e-12);
  }

  /** The last case is a link that the driver refuses to enable. */
  @ParameterizedTest
  @CsvSource({"1, 0, false", "0, 0, true", "1, 1, true"})
  void cardsThatCanReachEachOtherLeaveTheHostOut(int linked, int failing, boolean throughHost) {
    Emulator.set("devices", 3);
    Emulator.set("peers", linked);
    Emulator.set("fail.cuCtxEnablePeerAccess", failing);
    assertFits(0, 1, 2);
    assertThat(Emulator.get("bytes.betweenDevices")).isPositive();
    assertThat(Emulator.get("bytes.throughHost") > 0).isEqualTo(throughHost);
    assertFits(1, 0);
  }

  @ParameterizedTest
  @EnumSource(Precision.class)
  void blocksAreCheckedAtTheirOwnSize(Precision precision) {
    try (Backend backend = new CudaProvider().open(List.of(0), 1)) {
      backend.blocks(2, 60, precision).close();
      Emulator.set("miscalculate", 1);
      assertThatThrownBy(() -> backend.blocks(2, 70, precision))
          .hasMessageContaining("a solve of large blocks");
    }
  }

  @ParameterizedTest
  @EnumSource(Precision.class)
  void aBlockThatTheBatchSpoilsIsFactoredAlone(Precision precision) {
    Emulator.set("batchedNaN", 2);
    try (Backend backend = Gpu.open();
        CurvatureBlocks blocks = backend.blocks(3, 2, precision)) {
      assertThat(blocks.factor(new double[] {1, 4, 16, 4, 16, 64})).isTrue();
      assertThat(Emulator.get("calls.cusolverPotrf")).isEqualTo(1);
      double[] sides = {64, 64, 64, 64, 64, 64};
      blocks.solve(Vector.of(sides));
      assertThat(sides).containsExactly(64, 16, 4, 16, 4, 1);
      assertThat(blocks.factor(new double[] {1, 4, -1, 4, 16, 64})).isFalse();
    }
  }
}
