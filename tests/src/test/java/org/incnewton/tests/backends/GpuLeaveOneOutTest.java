package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.CrossValidation;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Influence;
import org.incnewton.PenaltyPath;
import org.incnewton.Targets;
import org.incnewton.TargetsFit;
import org.incnewton.testing.RidgeRefits;
import org.incnewton.testing.Slow;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Leverages from a factor and rows that lie on the GPU. */
@Tag(Gpu.TAG)
class GpuLeaveOneOutTest {
  @AfterEach
  void end() {
    Emulator.end();
  }

  @Test
  void ridgeLeastSquaresMatchesRefitting() {
    assertMatchesRefitting(Synthetic.of(Family.gaussian(), 40, 6, 1));
  }

  @Slow
  @ParameterizedTest
  @CsvSource({"1, 15, 40", "3, 40, 6"})
  void soItDoesForWideRowsAndOnSeveralDevices(int devices, int rows, int columns) {
    Emulator.begin();
    Emulator.set("devices", devices);
    assertMatchesRefitting(Synthetic.of(Family.gaussian(), rows, columns, 1));
  }

  private static void assertMatchesRefitting(Synthetic data) {
    Glm glm = FeaturesTest.onGpu(Family.gaussian()).withL2(2);
    double[] expected = RidgeRefits.predictions(data, 2);
    GlmFit fit = glm.fit(data.dense());
    assertThat(fit.summary().backend()).isEqualTo("cuda");
    assertThat(Influence.of(fit, data.dense()).leftOutPredictions())
        .containsExactly(expected, within(1e-9));

    double meanSquare =
        IntStream.range(0, expected.length)
            .mapToDouble(row -> Math.pow(data.labels()[row] - expected[row], 2) / expected.length)
            .sum();
    Targets twice = Targets.byTarget(new double[][] {data.labels(), data.labels()});
    TargetsFit many = PenaltyPath.of(glm).withMultiples(1).leaveOneOut(data.dense(), twice);
    assertThat(many.targets().get(1).score()).isCloseTo(meanSquare, within(1e-9));
  }

  @Slow
  @Test
  void aSparseLassosScoresAreThoseOfTheCpu() {
    Dataset data = Synthetic.of(Family.binomial(), 80, 12, 0.3, 2).sparse();
    Glm onGpu = FeaturesTest.onGpu(Family.binomial()).withL1(1);
    Glm onCpu = onGpu.withSolver(IncrementalNewton.create().withBackend(BackendChoice.CPU));
    CrossValidation found = PenaltyPath.of(onGpu).withMultiples(2, 0.5).leaveOneOut(data);
    CrossValidation expected = PenaltyPath.of(onCpu).withMultiples(2, 0.5).leaveOneOut(data);
    for (int k = 0; k < 2; k++) {
      assertThat(found.scores().get(k).deviance())
          .isCloseTo(expected.scores().get(k).deviance(), withinPercentage(0.01));
    }
  }
}
