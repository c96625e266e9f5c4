package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.DeviceException;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.Status;
import org.incnewton.Summary;
import org.incnewton.internal.Backends;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Synthetic;
import org.incnewton.tests.cli.Run;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One fit on several GPUs. */
@Tag(Gpu.TAG)
class SeveralDevicesTest {
  private static final Dataset DATA = Synthetic.of(Family.binomial(), 200, 6, 1).dense();
  private static final Glm GLM = Glm.binomial().withL2(1);
  private static final IncrementalNewton AUTO = IncrementalNewton.create().withAllDevices();
  private static final IncrementalNewton CUDA = AUTO.withBackend(BackendChoice.CUDA);

  @BeforeEach
  void begin() {
    Emulator.begin();
    Emulator.set("devices", 3);
    System.setProperty(Backends.MINIMUM_WORK_PROPERTY, "0");
  }

  @AfterEach
  void end() {
    System.clearProperty(Backends.MINIMUM_WORK_PROPERTY);
    Emulator.end();
  }

  private static Summary assertOptimal(GlmFit fit) {
    double optimum = GLM.withSolver(AUTO.withBackend(BackendChoice.CPU)).fit(DATA).objective();
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.objective()).isCloseTo(optimum, withinPercentage(1e-8));
    return fit.summary();
  }

  /** The emulator runs blocks and threads in another order at every launch. */
  @ParameterizedTest
  @ValueSource(ints = {2, 6})
  void theSameDevicesGiveTheSameBits(int classes) {
    Synthetic data = Synthetic.of(Family.binomial(), 200, 3, 1);
    Arrays.setAll(data.labels(), i -> classes / 2 * data.labels()[i] + i % (classes / 2));
    Glm glm = (classes == 2 ? GLM : Glm.multinomial().withL2(1)).withSolver(CUDA.withDevices(2, 0));
    GlmFit fit = glm.fit(data.dense());
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(Drawn.estimates(glm.fit(data.dense()).model()))
        .isEqualTo(Drawn.estimates(fit.model()));
    assertThat(fit.summary().devices()).containsExactly(2, 0);
    assertThat(Emulator.get("bytes.betweenDevices")).isPositive();
  }

  @ParameterizedTest
  @CsvSource({"700000, false", "400000, true"})
  void rowsTooManyForOneCardStayOnThreeOrStream(int memory, boolean streams) {
    Emulator.set("memory", memory);
    GlmProblem problem = Problems.classifier(Problems.Layout.DOUBLES, 1200, 100, 1);
    RowRange all = RowRange.all(problem.rows());
    double[] point = Problems.point(problem, 1);
    double[] expected = new double[point.length];
    new Textbook(problem, point).evaluate(all, expected);
    try (Backend backend = Gpu.open()) {
      RowWorkspace workspace = backend.open(problem);
      long sent = Emulator.get("bytes.toDevice");
      double[] gradient = new double[point.length];
      workspace.evaluate(all, point, gradient);
      Conformance.assertClose(gradient, expected, 1e-12);
      long rows = streams ? problem.design().entries() : 0;
      assertThat(Emulator.get("bytes.toDevice") - sent).isEqualTo(8 * (rows + point.length));
      assertThat(backend.devices()).containsExactly(0, 1, 2);
    }
  }

  /** Makes a kernel of one device fault, once the fit has taken a step. */
  private static IncrementalNewton failing(IncrementalNewton solver, int device) {
    boolean[] armed = {false};
    return solver.withListener(
        progress -> {
          if (!armed[0] && progress.iteration() > 0) {
            armed[0] = true;
            Emulator.set("failing", device);
            Emulator.set("fail.cuStreamSynchronize", 1);
          }
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void autoCarriesOnWithoutADeviceThatFails(int device) {
    Summary summary = assertOptimal(GLM.withSolver(failing(AUTO, device)).fit(DATA));
    assertThat(summary.devices()).hasSize(2).doesNotContain(device);
    assertThat(summary.backendReason())
        .contains("carried on without GPU " + device + ": ", "LAUNCH_FAILED");
  }

  @Test
  void aDeviceThatMiscalculatesOrIsAbsentIsLeftOut() {
    Emulator.set("failing", 1);
    Emulator.set("miscalculate", 1);
    Summary summary = assertOptimal(GLM.withSolver(AUTO.withDevices(0, 1, 2, 7)).fit(DATA));
    assertThat(summary.backendReason())
        .contains("without GPU 1: the self-check failed", "there is no GPU 7");
    assertThatThrownBy(() -> GLM.withSolver(CUDA).fit(DATA))
        .hasMessageStartingWith("on GPU 1, the self-check failed");
  }

  @Test
  void cudaNamesTheDeviceThatFailsAndLeavesItsCheckpoint(@TempDir Path folder) {
    Glm kept = GLM.withCheckpoint(folder.resolve("fit.checkpoint"));
    assertThatThrownBy(() -> kept.withSolver(failing(CUDA, 1)).fit(DATA))
        .isInstanceOf(DeviceException.class)
        .hasMessageStartingWith("on GPU 1, ")
        .hasMessageNotContaining("\n");
    List<Integer> steps = new ArrayList<>();
    assertOptimal(
        kept.withSolver(CUDA.withDevices(0, 2).withListener(now -> steps.add(now.iteration())))
            .fit(DATA));
    assertThat(steps.get(0)).isPositive();
  }

  private static Run fitOn(String devices) {
    return Run.of(
        "fit",
        Shared.path("data/libsvm/heart_scale"),
        "--l2",
        1,
        "--backend",
        "cuda",
        "--device",
        devices,
        "--json");
  }

  @Test
  void theCommandTakesAListOrAllAndReportsThem() {
    assertThat(fitOn("2, 0").succeeded().out().replaceAll("\\s", "")).contains("\"devices\":[2,0]");
    assertThat(fitOn("all").succeeded().out().replaceAll("\\s", ""))
        .contains("\"devices\":[0,1,2]");
    assertThat(fitOn("0,,1").refusal()).contains("--device takes the numbers of GPUs", "0,,1");
    assertThat(fitOn("1,1").refusal()).contains("named twice");
    assertThat(fitOn("0,5").err()).contains("there is no GPU 5: they are numbered 0 to 2");
  }

  @Test
  void aListOfDevicesIsChecked() {
    assertThatThrownBy(() -> AUTO.withDevices(1, 1)).hasMessage("the device 1 is named twice");
    assertThatThrownBy(() -> AUTO.withDevices()).isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> AUTO.withDevices(0, -1)).isInstanceOf(InvalidInputException.class);
  }
}
