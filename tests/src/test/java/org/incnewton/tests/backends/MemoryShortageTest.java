package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.FormulaSum;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.PenaltyPath;
import org.incnewton.Status;
import org.incnewton.Summary;
import org.incnewton.internal.Backends;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Device memory that runs out gives smaller batches or the CPU, says so, and changes no answer. */
@Tag(Gpu.TAG)
class MemoryShortageTest {
  /** How many of a job's allocations fail, one in each run. A large number takes every one. */
  private static final int FAILURES = Integer.getInteger("incnewton.test.failures", 4);

  private static final IncrementalNewton AUTO = IncrementalNewton.create().withThreads(1);

  private enum Job {
    LASSO_PATH,
    PANEL,
    SUM,
    CLASSES;

    Function<IncrementalNewton, List<Summary>> prepare() {
      return switch (this) {
        case LASSO_PATH -> {
          Dataset data = GeneratedTables.genotypes(24, 1500);
          yield solver ->
              PenaltyPath.of(Glm.gaussian().withL1(1).withSolver(solver))
                  .withMultiples(20, 10)
                  .fit(data)
                  .stream()
                  .map(GlmFit::summary)
                  .toList();
        }
        case PANEL -> {
          Dataset data = GeneratedTables.panel(30, 6, 5);
          yield solver -> List.of(Glm.gaussian().withSolver(solver).fit(data).summary());
        }
        case SUM -> {
          FormulaSum sum = GeneratedTables.history(4, 3, 60);
          yield solver -> List.of(sum.withSolver(solver).minimize().summary());
        }
        case CLASSES -> {
          Dataset data = SmallWorkload.embeddings(60, 4, 5);
          yield solver ->
              List.of(Glm.multinomial().withL2(1).withSolver(solver).fit(data).summary());
        }
      };
    }
  }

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

  private static Summary lastOfTheSame(List<Summary> found, List<Summary> expected) {
    assertThat(found).hasSameSizeAs(expected);
    for (int k = 0; k < found.size(); k++) {
      assertThat(found.get(k).status()).isEqualTo(Status.CONVERGED);
      assertThat(found.get(k).objective())
          .isCloseTo(expected.get(k).objective(), withinPercentage(2e-8));
    }
    return found.get(found.size() - 1);
  }

  /** The allocations of the self-check are among them, since a GPU that failed repeats it. */
  @ParameterizedTest
  @EnumSource
  @Slow
  void anyAllocationMayFail(Job job) {
    Function<IncrementalNewton, List<Summary>> fits = job.prepare();
    List<Summary> expected = fits.apply(AUTO.withBackend(BackendChoice.CPU));
    assertThat(lastOfTheSame(fits.apply(AUTO), expected).backend()).isEqualTo("cuda");
    long allocations = Emulator.get("calls.cuMemAlloc");

    for (long k = allocations; k > 0; k -= allocations / FAILURES + 1) {
      Device.releaseIdle();
      Emulator.set("fail.cuMemAlloc", k);
      Summary last = lastOfTheSame(fits.apply(AUTO), expected);

      assertThat(last.backend()).as("after allocation %d", k).startsWith("cpu");
      assertThat(last.unusedGpu().orElseThrow()).contains("out of memory");
      assertThat(Emulator.get("live.allocations")).as("after allocation %d", k).isZero();
    }
  }

  /** The rows take 288 kB. */
  @Test
  void aSmallerCardStreamsTheRowsAndAtLastGivesWayToTheCpu() {
    Function<IncrementalNewton, List<Summary>> fits = Job.LASSO_PATH.prepare();
    List<Summary> expected = fits.apply(AUTO.withBackend(BackendChoice.CPU));
    List<String> outcomes = new ArrayList<>();
    for (int kilobytes : new int[] {8000, 700, 20}) {
      Emulator.set("memory", 1000L * kilobytes);
      Summary last = lastOfTheSame(fits.apply(AUTO), expected);
      outcomes.add(last.backend() + last.warnings() + last.unusedGpu().orElse(""));
    }

    assertThat(outcomes.get(0)).isEqualTo("cuda[]");
    assertThat(outcomes.get(1)).startsWith("cuda[GPU 0 has too little memory").contains("batches");
    assertThat(outcomes.get(2)).startsWith("cpu").contains("out of memory");
  }
}
