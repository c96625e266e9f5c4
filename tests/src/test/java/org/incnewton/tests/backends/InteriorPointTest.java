package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.DataBlocks;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Status;
import org.incnewton.testing.Drawn;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A lasso with bounds whose penalty is negligible, so that it is nearly a linear program. */
class InteriorPointTest {
  private static final int ROWS = 4;
  private static final int COLUMNS = 12;

  /** The size of the rows' slopes at the optimum, where the labels are about 1. */
  private static final double SLOPE = 1e-15;

  private static final double UPPER = 0.5;

  private final double[][] rows = new double[ROWS][COLUMNS];
  private final double[] labels = new double[ROWS];
  private final double[] factors = new double[COLUMNS];
  private final double[] best = new double[COLUMNS];
  private double optimum;

  /**
   * Chooses the optimum first, and then the labels and penalty factors that make it meet the KKT
   * conditions. As many columns as rows are free, the next two rest on their upper bound, and the
   * others are 0.
   */
  InteriorPointTest() {
    Random random = new Random(1);
    double[] slopes = new double[ROWS];
    Arrays.setAll(slopes, i -> SLOPE * random.nextGaussian());
    for (int j = 0; j < COLUMNS; j++) {
      double gradient = 0;
      for (int i = 0; i < ROWS; i++) {
        rows[i][j] = random.nextGaussian();
        gradient += slopes[i] * rows[i][j];
      }
      for (int i = 0; gradient > 0 && i < ROWS; i++) {
        rows[i][j] = -rows[i][j];
      }
      double share = j < ROWS ? 1 : j < ROWS + 2 ? 0.9 : 1.1;
      factors[j] = share * Math.abs(gradient) / SLOPE;
      best[j] = share < 1 ? UPPER : share > 1 ? 0 : UPPER * (0.1 + 0.8 * random.nextDouble());
      optimum += SLOPE * factors[j] * best[j];
    }
    for (int i = 0; i < ROWS; i++) {
      double[] row = rows[i];
      labels[i] = IntStream.range(0, COLUMNS).mapToDouble(j -> row[j] * best[j]).sum() - slopes[i];
      optimum += slopes[i] * slopes[i] / 2;
    }
  }

  @AfterEach
  void end() {
    Emulator.end();
  }

  private Dataset data() {
    return Dataset.dense(rows, labels)
        .withColumnNames(IntStream.range(0, COLUMNS).mapToObj(j -> "x" + j).toList());
  }

  private Glm penalised(Glm glm) {
    Glm result = glm.withIntercept(false).withL1(SLOPE);
    for (int j = 0; j < COLUMNS; j++) {
      result = result.withPenaltyFactor("x" + j, factors[j]).withUpperBound("x" + j, UPPER);
    }
    return result;
  }

  private Glm onCpu(IncrementalNewton solver) {
    return penalised(Glm.gaussian()).withSolver(solver.withBackend(BackendChoice.CPU));
  }

  private void assertOptimal(GlmFit fit) {
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().plan()).contains("interior-point");
    assertThat(fit.summary().gapBound().orElseThrow()).isLessThan(2e-10 * optimum);
    assertThat(fit.objective()).isCloseTo(optimum, within(1e-10 * optimum));
    double[] found = fit.model().coefficients(0);
    assertThat(found).containsExactly(best, within(1e-8));
    assertThat(Arrays.copyOfRange(found, ROWS, COLUMNS))
        .containsExactly(Arrays.copyOfRange(best, ROWS, COLUMNS), within(0.0));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void zerosAndBoundsAreMetExactly(boolean streamed) {
    Glm glm = onCpu(IncrementalNewton.create());
    assertOptimal(streamed ? glm.fit(DataBlocks.of(Drawn.cut(data(), 3))) : glm.fit(data()));
  }

  @Tag(Gpu.TAG)
  @Test
  void theSameOnTheGpu() {
    GlmFit fit = penalised(FeaturesTest.onGpu(Family.gaussian())).fit(data());
    assertThat(fit.summary().backend()).isEqualTo("cuda");
    assertOptimal(fit);
  }

  @Test
  void aSetNumberOfStepsEndsItOnTheWay() {
    int steps = onCpu(IncrementalNewton.create()).fit(data()).summary().iterations() - 10;
    GlmFit fit = onCpu(IncrementalNewton.create().withCycles(steps)).fit(data());
    assertThat(fit.summary().plan()).contains("interior-point");
    assertThat(fit.status()).isEqualTo(Status.CYCLES_DONE);
    assertThat(fit.summary().iterations()).isEqualTo(steps);
  }
}
