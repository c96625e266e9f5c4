package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Status;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the GPU does differently for dense rows with many classes. */
@Tag(Gpu.TAG)
class ManyClassesTest {
  private static final int ROWS = 300;
  private static final int CLASSES = 40;

  @BeforeEach
  void begin() {
    Emulator.begin();
  }

  @AfterEach
  void end() {
    Emulator.end();
  }

  static Dataset twelveClasses(int rows, int columns) {
    Synthetic data = Synthetic.of(Family.multinomial(), rows, columns, 2);
    Arrays.setAll(data.labels(), i -> 4 * data.labels()[i] + i % 4);
    return data.dense();
  }

  @ParameterizedTest
  @CsvSource({"2, 100", "32, 100", "32, 1"})
  void aCardWithSlowDoublesStartsInFloat32AndEndsInFloat64(int doubleRatio, int steps) {
    Emulator.set("doubleRatio", doubleRatio);
    Synthetic data = Synthetic.of(Family.multinomial(), 100, 3, 2);
    Arrays.setAll(data.labels(), i -> 2 * data.labels()[i] + i % 2);
    Glm glm = Glm.multinomial().withL2(1);
    GlmFit fit =
        glm.withSolver(Gpu.use(IncrementalNewton.create()).withCycles(steps)).fit(data.dense());
    assertThat(Emulator.get("launches.softmax32") > 1).isEqualTo(doubleRatio > 2);
    GlmFit exact =
        glm.withSolver(IncrementalNewton.create().withBackend(BackendChoice.CPU)).fit(data.dense());
    if (steps > 1) {
      assertThat(fit.status()).isEqualTo(Status.CONVERGED);
      assertThat(fit.objective()).isCloseTo(exact.objective(), withinPercentage(2e-8));
    }
    double value =
        new org.incnewton.testing.Textbook(Family.multinomial(), data, 1)
            .objective(Drawn.estimates(fit.model()));
    assertThat(fit.objective()).isCloseTo(value, withinPercentage(1e-11));
  }

  /** The rows' state would take 144 kB, which is over a quarter of this card. */
  @Test
  void aSmallCardKeepsLessStateAndTheSameGradient() {
    Emulator.set("memory", 500_000);
    GlmProblem problem = Problems.classifier(Problems.Layout.FLOATS, ROWS, 3, CLASSES);
    RowRange all = RowRange.all(ROWS);
    // Margins this wide make some rows all but certain of one class.
    double[] point = Arrays.stream(Problems.point(problem, 1)).map(x -> 20 * x).toArray();
    Textbook textbook = new Textbook(problem, point);
    double[] expected = new double[point.length];
    textbook.evaluate(all, expected);
    try (Backend backend = Gpu.open()) {
      RowWorkspace workspace = backend.open(problem);
      assertThat(Emulator.get("live.bytes")).isLessThan(8L * ROWS * CLASSES + 12 * ROWS);
      double[] found = new double[point.length];
      workspace.evaluate(all, point, found);
      Conformance.assertClose(found, expected, 1e-12);

      Arrays.fill(found, 0);
      workspace.accumulateDiagonal(all, found);
      double[] diagonal = textbook.diagonal(all);
      for (int j = 0; j < found.length; j++) {
        assertThat(found[j]).isCloseTo(diagonal[j], withinPercentage(1e-4));
      }
      Drift drift = workspace.drift();
      assertThat(drift.mean()).isBetween(0.0, 0x1p-7);
      assertThat(drift.overstatement()).isBetween(1.0, 1 + 0x1p-7);
    }
  }

  /** On the small card they are kept in float32. */
  @ParameterizedTest
  @ValueSource(ints = {500_000, 50_000_000})
  void theHostReadsTheProbabilities(int memory) {
    Emulator.set("memory", memory);
    GlmProblem problem = Problems.classifier(Problems.Layout.FLOATS, ROWS, 3, CLASSES);
    double[] point = Arrays.stream(Problems.point(problem, 1)).map(x -> 20 * x).toArray();
    try (Backend gpu = Gpu.open();
        Backend cpu = CpuBackend.open(1)) {
      DesignWorkspace found = gpu.open(problem);
      DesignWorkspace expected = cpu.open(problem);
      found.evaluate(RowRange.all(ROWS), point, new double[point.length]);
      expected.evaluate(RowRange.all(ROWS), point, new double[point.length]);
      double[][] probabilities = found.probabilities();
      for (int k = 0; k < CLASSES; k++) {
        assertThat(probabilities[k]).containsExactly(expected.probabilities()[k], within(1e-7));
      }
    }
  }

  @Test
  void aCertainRowKeepsItsDigitsAndAnOverflowShows() {
    Scaling none = new Scaling(new double[1], new double[] {1}, new double[] {1});
    Design design = new DoubleRows(new double[][] {{1}}, 1);
    GlmProblem problem =
        new GlmProblem(design, new double[] {5}, null, null, Problems.MULTINOMIAL, 9, none);
    try (Backend backend = Gpu.open()) {
      RowWorkspace workspace = backend.open(problem);
      double[] point = new double[18];
      double[] gradient = new double[18];
      point[11] = 60;
      assertThat(workspace.evaluate(RowRange.all(1), point, gradient).loss())
          .isCloseTo(8 * Math.exp(-60), withinPercentage(1e-11));
      assertThat(gradient[11]).isCloseTo(-8 * Math.exp(-60), withinPercentage(1e-11));
      point[3] = Double.POSITIVE_INFINITY;
      assertThat(Double.isFinite(workspace.evaluate(RowRange.all(1), point, gradient).loss()))
          .isFalse();
    }
  }
}
