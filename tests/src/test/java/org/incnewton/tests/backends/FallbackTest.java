package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.CrossValidation;
import org.incnewton.DataBlocks;
import org.incnewton.Dataset;
import org.incnewton.DeviceException;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.IncrementalNewton;
import org.incnewton.Inference;
import org.incnewton.InvalidInputException;
import org.incnewton.OnlineGlm;
import org.incnewton.PenaltyPath;
import org.incnewton.Status;
import org.incnewton.Summary;
import org.incnewton.internal.Backends;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.Workload;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Slow;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A device that is unfit, or fails: {@code auto} carries on on the CPU, and {@code cuda} says why
 * not.
 */
@Tag(Gpu.TAG)
class FallbackTest {
  private static final Dataset DATA = Synthetic.of(Family.binomial(), 200, 6, 1).dense();
  private static final double OPTIMUM = fit(BackendChoice.CPU, 0).objective();

  @BeforeEach
  void begin() {
    Emulator.begin();
    System.setProperty(Backends.MINIMUM_WORK_PROPERTY, "0");
  }

  @AfterEach
  void end() {
    System.clearProperty(Backends.MINIMUM_WORK_PROPERTY);
    Emulator.end();
  }

  private static Summary fit(BackendChoice choice, int device) {
    return Glm.binomial()
        .withL2(1)
        .withSolver(IncrementalNewton.create().withBackend(choice).withDevice(device))
        .fit(DATA)
        .summary();
  }

  private static String reasonAfter(Summary summary, String backend) {
    assertThat(summary.status()).isEqualTo(Status.CONVERGED);
    assertThat(summary.objective()).isCloseTo(OPTIMUM, within(1e-10 * OPTIMUM));
    assertThat(summary.backend()).startsWith(backend);
    return summary.backendReason();
  }

  @Test
  void autoTakesTheGpuForLargeProblemsOnly() {
    assertThat(reasonAfter(fit(BackendChoice.AUTO, 0), "cuda")).contains("passed");
    System.clearProperty(Backends.MINIMUM_WORK_PROPERTY);
    Emulator.set("calls.cuInit", 0);
    assertThat(reasonAfter(fit(BackendChoice.AUTO, 0), "cpu")).contains("too small");
    assertThat(Emulator.get("calls.cuInit")).isZero();
  }

  private static Backends.Choice choiceFor(Workload work) {
    System.clearProperty(Backends.MINIMUM_WORK_PROPERTY);
    SolverSettings settings = SolverSettings.defaults().edit(draft -> draft.threads = 16);
    return Backends.run(settings, work, choice -> choice);
  }

  @Test
  void autoComparesEstimatedTimesAndGivesThem() {
    Emulator.set("multiprocessors", 108);
    Workload work = Workload.of(4.8e12).reading(1e9, 100, true);
    assertThat(choiceFor(work).reason())
        .startsWith(
            "the GPU should be faster (an estimated 11.0 s on the CPU and 2.4 s on the GPU");
    Emulator.set("memory", 1 << 29);
    assertThat(choiceFor(work).reason())
        .startsWith("the CPU should be faster (an estimated 11.0 s on the CPU and 12.3 s on the");
    Emulator.set("calls.cuInit", 0);
    assertThat(choiceFor(work.withHostShare(1)).reason()).contains("at least 12.6 s on a GPU");
    assertThat(Emulator.get("calls.cuInit")).isZero();
  }

  /** On two threads it takes a second or two, which would not repay the start of a GPU. */
  @Test
  void aWideLassoPathStaysOnTheCpu() {
    System.clearProperty(Backends.MINIMUM_WORK_PROPERTY);
    Emulator.set("multiprocessors", 108);
    double[][] few = Problems.matrix(8, 30_000, 1);
    Dataset data =
        Dataset.dense(
            IntStream.range(0, 1000).mapToObj(i -> few[i % few.length]).toArray(double[][]::new),
            Problems.matrix(1, 1000, 2)[0]);
    IncrementalNewton solver =
        IncrementalNewton.create().withThreads(2).withCancellation(() -> true);
    Summary summary =
        PenaltyPath.of(Glm.gaussian().withL1(1).withSolver(solver))
            .withSteps(100)
            .fit(data)
            .get(0)
            .summary();
    assertThat(summary.backend()).as(summary.backendReason()).startsWith("cpu");
  }

  @ParameterizedTest
  @CsvSource({
    "devices, 0, CUDA_VISIBLE_DEVICES",
    "driver, 11080, 'supports CUDA 11.8, and 12 is needed: install version 525'",
    "capability, 61, sm_70 (Volta) or later",
    "memory, 1000, out of memory"
  })
  void anUnfitDeviceIsNamed(String setting, long value, String cause) {
    Emulator.set(setting, value);
    Summary summary = fit(BackendChoice.AUTO, 0);
    assertThat(reasonAfter(summary, "cpu")).contains(cause);
    assertThat(summary.unusedGpu().orElseThrow()).contains(cause);
    assertThatThrownBy(() -> fit(BackendChoice.CUDA, 0))
        .isInstanceOf(DeviceException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("\n");
    Backends.Report report = Backends.describe().get(1);
    assertThat(report.usable()).isFalse();
    assertThat(report.detail()).contains(cause);
  }

  @Test
  void aDeviceThatMiscalculatesIsNotUsed() {
    Emulator.set("miscalculate", 1);
    assertThat(reasonAfter(fit(BackendChoice.AUTO, 0), "cpu")).contains("self-check failed");
    assertThatThrownBy(() -> fit(BackendChoice.CUDA, 0)).hasMessageContaining("self-check failed");
  }

  @Test
  void aDeviceIsChosenByItsNumber() {
    Emulator.set("devices", 3);
    reasonAfter(fit(BackendChoice.CUDA, 2), "cuda");
    assertThat(Emulator.get("device")).isEqualTo(2);
    assertThatThrownBy(() -> fit(BackendChoice.CUDA, 3))
        .hasMessage("there is no GPU 3: they are numbered 0 to 2");
  }

  /** The emulated compiler knows neither: so both get PTX. */
  @ParameterizedTest
  @ValueSource(ints = {88, 103})
  void aDeviceNewerThanTheCompilerWorks(int capability) {
    Emulator.set("capability", capability);
    reasonAfter(fit(BackendChoice.CUDA, 0), "cuda");
  }

  /** A failure of cuStreamSynchronize stands for a kernel's fault, and poisons every later call. */
  @Slow
  @ParameterizedTest
  @ValueSource(
      strings = {
        "cuStreamCreate",
        "cuEventCreate",
        "cuMemHostAlloc",
        "cuMemAlloc",
        "cuMemGetInfo",
        "cuMemsetD8Async",
        "cuMemcpyHtoDAsync",
        "cuMemcpyDtoHAsync",
        "cuEventSynchronize",
        "cuModuleGetFunction",
        "cuLaunchKernel",
        "cuStreamSynchronize",
        "cublasCreate",
        "cublasSyrk",
        "cusolverDnCreate",
        "cusolverDnCreateParams",
        "cusolverPotrf",
        "cusolverPotrs"
      })
  void anyCallMayFailAndNothingLeaks(String call) {
    fit(BackendChoice.AUTO, 0);
    long calls = Emulator.get("calls." + call);
    assertThat(calls).isPositive();
    for (long failing : new TreeSet<>(List.of(1L, (2 * calls + 2) / 3))) {
      Emulator.end();
      Emulator.begin();
      Emulator.set("fail." + call, failing);
      assertThat(reasonAfter(fit(BackendChoice.AUTO, 0), "cpu"))
          .containsPattern("failed with|out of memory");
    }
    Emulator.end();
    Emulator.begin();
    Emulator.set("fail." + call, 1);
    assertThatThrownBy(() -> fit(BackendChoice.CUDA, 0)).isInstanceOf(DeviceException.class);
  }

  @Test
  void theCpuCarriesOnFromWhereTheGpuFailed() {
    Summary whole = fit(BackendChoice.AUTO, 0);
    Device.releaseIdle();
    Emulator.set("fail.cuLaunchKernel", Emulator.get("calls.cuLaunchKernel") - 1);
    Summary mended = fit(BackendChoice.AUTO, 0);
    assertThat(reasonAfter(mended, "cpu")).contains("the CPU carried on");
    assertThat(mended.iterations()).isLessThan(2 * whole.iterations() - 1);
  }

  @Test
  void aGpuThatFailsInTheSurveyIsNotTriedAgainForTheFit() {
    Emulator.set("skip.surveyDense", 1);
    assertThat(reasonAfter(fit(BackendChoice.AUTO, 0), "cpu")).contains("a column's sum");
    assertThat(Emulator.get("launches.evaluateOne")).isZero();
  }

  @Test
  void theSurveyNamesACellThatIsNotFinite() {
    Synthetic data = Synthetic.of(Family.binomial(), 400, 6, 0.5, 1);
    data.rows()[399][4] = Double.NEGATIVE_INFINITY;
    for (Dataset rows : List.of(data.dense(), data.sparse())) {
      assertThatThrownBy(() -> FeaturesTest.onGpu(Family.binomial()).fit(rows))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll("row 399", "-Infinity");
    }
  }

  private static double[] outcomeOf(String job, BackendChoice choice) {
    Glm glm = Glm.binomial().withSolver(IncrementalNewton.create().withBackend(choice));
    return switch (job) {
      case "lasso" -> Drawn.estimates(glm.withL1(3).fit(DATA).model());
      case "blocks" -> Drawn.estimates(glm.fit(DataBlocks.of(Drawn.cut(DATA, 100))).model());
      case "online" -> Drawn.estimates(OnlineGlm.of(glm).add(DATA).model());
      case "folds" ->
          PenaltyPath.of(glm.withL2(1)).withMultiples(9, 1).crossValidate(DATA, 2).scores().stream()
              .mapToDouble(CrossValidation.Score::deviance)
              .toArray();
      default ->
          new double[] {Inference.robust().table(glm.fit(DATA), DATA).intercept().standardError()};
    };
  }

  /** A gap of 1e-10 fixes coefficients to about its square root. */
  @ParameterizedTest
  @ValueSource(strings = {"lasso", "blocks", "online", "folds", "errors"})
  void everyKindOfJobSurvivesAFailure(String job) {
    double[] expected = outcomeOf(job, BackendChoice.CPU);
    outcomeOf(job, BackendChoice.AUTO);
    long launches = Emulator.get("calls.cuLaunchKernel");
    long allocations = Emulator.get("calls.cuMemAlloc");
    assertSurvives(job, "cuLaunchKernel", launches / 2, expected);
    assertSurvives(job, "cuLaunchKernel", launches, expected);
    assertSurvives(job, "cuMemAlloc", allocations, expected);
  }

  private static void assertSurvives(String job, String call, long failing, double[] expected) {
    // Otherwise the device would remember its self-check, and make fewer calls.
    Device.releaseIdle();
    Emulator.set("fail." + call, failing);
    Conformance.assertClose(outcomeOf(job, BackendChoice.AUTO), expected, 1e-4);
    assertThat(Emulator.get("fail." + call)).as("calls short of failing").isZero();
  }

  @Test
  void fitsOnSeveralThreadsShareADevice() {
    IntStream.range(0, 3)
        .mapToObj(
            k ->
                CompletableFuture.supplyAsync(
                    () -> fit(BackendChoice.CUDA, 0), job -> new Thread(job).start()))
        .toList()
        .forEach(summary -> reasonAfter(summary.join(), "cuda"));
  }
}
