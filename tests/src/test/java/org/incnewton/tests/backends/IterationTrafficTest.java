package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Progress;
import org.incnewton.Status;
import org.incnewton.internal.spi.Precision;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What an iteration of the default method costs the host, counted by the emulator. */
@Tag(Gpu.TAG)
class IterationTrafficTest {
  /** native-build/check asks for a million, which takes the emulator some seconds an iteration. */
  private static final int MANY_COLUMNS = Integer.getInteger("incnewton.test.columns", 20_000);

  private static final int ROWS = 120;

  /** The counters when a step is announced. */
  private record Reading(double passes, double gap, long refreshes, long waits, long bytes) {
    static Reading at(Progress progress) {
      return new Reading(
          progress.passes(),
          progress.gap() / Math.abs(progress.objective()),
          Emulator.get("launches.noteOffered"),
          Emulator.get("waits"),
          Emulator.get("bytes.toDevice") + Emulator.get("bytes.toHost"));
    }
  }

  @BeforeEach
  void begin() {
    Emulator.begin();
  }

  @AfterEach
  void end() {
    Emulator.end();
  }

  /** A refresh, a shortened step and the stopping test each cost more, and are left out. */
  private static GlmFit assertIterationsStayOnTheDevice(Glm glm, Dataset data, int steps) {
    List<Reading> readings = new ArrayList<>();
    IncrementalNewton solver = Gpu.use(IncrementalNewton.create()).withCycles(steps);
    GlmFit fit =
        glm.withSolver(solver.withListener(now -> readings.add(Reading.at(now)))).fit(data);
    int plain = 0;
    for (int k = 1; k < readings.size(); k++) {
      Reading before = readings.get(k - 1);
      Reading after = readings.get(k);
      if (after.passes - before.passes == 1
          && after.refreshes == before.refreshes
          && after.gap > 1e-10) {
        assertThat(after.waits - before.waits).as("waits in step " + k).isLessThanOrEqualTo(2);
        assertThat(after.bytes - before.bytes).as("bytes in step " + k).isLessThanOrEqualTo(4000);
        plain++;
      }
    }
    assertThat(plain)
        .as("plain steps among " + readings)
        .isGreaterThanOrEqualTo(Math.max(2, fit.summary().iterations() / 2));
    return fit;
  }

  private static void assertAgreesWithTheCpu(GlmFit fit, Glm glm, Dataset data) {
    GlmFit expected =
        glm.withSolver(IncrementalNewton.create().withBackend(BackendChoice.CPU)).fit(data);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.objective()).isCloseTo(expected.objective(), withinPercentage(2e-8));
  }

  @Test
  void withTenUnknowns() {
    Dataset data = Synthetic.of(Family.binomial(), ROWS, 9, 1).dense();
    Glm glm = Glm.binomial().withL2(1).withStandardize(true);
    assertAgreesWithTheCpu(assertIterationsStayOnTheDevice(glm, data, 100), glm, data);
  }

  /** So many rows that their span is no short cut. */
  @Test
  void withManyUnknowns() {
    int rows = 6000;
    int length = 4;
    Random random = new Random(1);
    int[] starts = IntStream.rangeClosed(0, rows).map(row -> row * length).toArray();
    // Each row has two common columns and two rare ones.
    int[] columns =
        IntStream.range(0, rows * length)
            .map(
                at ->
                    at % length < 2
                        ? at % length * 50 + random.nextInt(50)
                        : at % length * (MANY_COLUMNS / 4) + random.nextInt(MANY_COLUMNS / 4))
            .toArray();
    double[] labels =
        IntStream.range(0, rows)
            .mapToDouble(row -> columns[row * length] < random.nextInt(50) ? 1 : 0)
            .toArray();
    Dataset data =
        Dataset.sparse(
            MANY_COLUMNS, starts, columns, random.doubles(columns.length).toArray(), labels);
    Emulator.set("memory", 500L * MANY_COLUMNS);
    GlmFit fit = assertIterationsStayOnTheDevice(Glm.binomial().withL2(1), data, 5);
    assertThat(fit.summary().plan()).contains("diagonal");
  }

  /** The whole Hessian and its factor would take a million bytes. */
  @Test
  void withABlockForEachClass() {
    Emulator.set("memory", 900_000);
    Dataset data = ManyClassesTest.twelveClasses(ROWS, 29);
    Glm glm = Glm.multinomial().withL2(3).withIntercept(false);
    GlmFit fit = assertIterationsStayOnTheDevice(glm, data, 100);
    assertAgreesWithTheCpu(fit, glm, data);
    // The self-check makes one in each precision.
    assertThat(Emulator.get("calls.cusolverPotrfBatched") - Precision.values().length)
        .isEqualTo(fit.summary().factorizations())
        .isPositive();
  }
}
