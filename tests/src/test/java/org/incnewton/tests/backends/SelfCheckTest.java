package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.Curve;
import org.incnewton.CurveFit;
import org.incnewton.Dataset;
import org.incnewton.DeviceException;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.IncrementalNewton;
import org.incnewton.Method;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A GPU is held against the CPU before it is trusted with a fit. */
@Tag(Gpu.TAG)
class SelfCheckTest {
  private static final int ROWS = 60;

  @BeforeEach
  void begin() {
    Emulator.begin();
    // Such a card does its products in float32 first.
    Emulator.set("doubleRatio", 32);
  }

  @AfterEach
  void end() {
    Emulator.end();
  }

  private static CurveFit curve(double level, double... start) {
    double[] x = IntStream.range(0, ROWS).mapToDouble(i -> i / 20.0).toArray();
    double[] y = Arrays.stream(x).map(v -> level + 2 * Math.exp(-0.7 * v)).toArray();
    Dataset data =
        Dataset.coded(new double[][] {x}, new int[0][], new int[0], y)
            .withColumnNames(List.of("x"));
    return Curve.of(level + " + a*exp(-b*x)", "a", "b")
        .withSolver(Gpu.use(IncrementalNewton.create()))
        .fit(data, start);
  }

  private static void fit(String job) {
    IncrementalNewton solver = Gpu.use(IncrementalNewton.create());
    Synthetic data = Synthetic.of(Family.gaussian(), ROWS, 30, 0.05, 1);
    Glm classes = Glm.multinomial().withL2(1);
    if (job.startsWith("classes")) {
      Arrays.setAll(data.labels(), i -> i % 5);
    }
    switch (job) {
      case "curve" -> curve(0, 1, 1);
      case "sparse" -> Glm.gaussian().withSolver(solver).fit(data.sparse());
      case "classes" -> classes.withSolver(solver).fit(data.dense());
      default ->
          classes
              .withSolver(solver.withMethod(Method.INCREMENTAL).withCycles(1))
              .fit(data.sparse());
    }
  }

  private static Map<String, Long> launchesOf(String job) {
    Emulator.named("launches.").forEach(kernel -> Emulator.set("launches." + kernel, 0));
    fit(job);
    return Emulator.named("launches.").stream()
        .collect(Collectors.toMap(kernel -> kernel, kernel -> Emulator.get("launches." + kernel)));
  }

  /** Only the first of two equal fits is checked, so its extra launches are the check's. */
  @ParameterizedTest
  @ValueSource(strings = {"curve", "sparse", "classes", "classes in cycles"})
  void itRunsEveryKernelThatTheFitDoes(String job) {
    Map<String, Long> first = launchesOf(job);
    assertThat(launchesOf(job))
        .isNotEmpty()
        .allSatisfy(
            (kernel, count) -> assertThat(first.get(kernel)).as(kernel).isGreaterThan(count));
  }

  @ParameterizedTest
  @CsvSource({
    "curve, linearize",
    "sparse, evaluateCompensated",
    "sparse, addSparseProducts",
    "sparse, shiftIntercepts",
    "sparse, surveySparse",
    "classes, gatherFace",
    "classes, widenRows",
    "classes, softmax32",
    "classes, copyRows64",
    "classes, measureDrift",
    "classes, expandByClass"
  })
  void aKernelThatDoesNothingIsCaught(String job, String kernel) {
    Emulator.set("skip." + kernel, 1);
    assertThatThrownBy(() -> fit(job))
        .isInstanceOf(DeviceException.class)
        .hasMessageContaining("the self-check failed");
  }

  /** At the exact answer every residual is rounding, and a large level leaves few digits. */
  @Test
  void aCurveThatCancelsIsNoFault() {
    assertThat(curve(1e9, 2, 0.7).parameters())
        .containsExactly(new double[] {2, 0.7}, within(1e-5));
    assertThat(Emulator.get("launches.linearize")).isPositive();
  }
}
