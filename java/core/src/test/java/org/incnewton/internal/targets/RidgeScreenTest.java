package org.incnewton.internal.targets;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.Family;
import org.incnewton.Targets;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.path.HeldOut;
import org.incnewton.internal.penalty.PenaltySpec;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Screening skips most ridges, and never a target's best. */
class RidgeScreenTest {
  private static final int ROWS = 90;
  private static final int TARGETS = 300;
  private static final double[] MULTIPLES =
      IntStream.range(0, 20).mapToDouble(k -> 1e3 * Math.pow(0.6, k)).toArray();

  /** Few entries make the leverages very uneven. */
  @ParameterizedTest
  @CsvSource({"12, 1, true", "14, 0.25, true", "25, 1, false"})
  void theLeastErrorIsAmongThoseFound(int columns, double density, boolean intercept) {
    Synthetic data = Synthetic.of(Family.gaussian(), ROWS, columns, density, 1);
    SplittableRandom random = new SplittableRandom(2);
    double[][] labels = new double[TARGETS][];
    for (int target = 0; target < TARGETS; target++) {
      double noise = Math.pow(10, random.nextDouble(-1, 1));
      double[] truth = random.doubles(columns, -1, 1).toArray();
      labels[target] =
          Arrays.stream(data.rows())
              .mapToDouble(x -> IntStream.range(0, columns).mapToDouble(j -> x[j] * truth[j]).sum())
              .map(signal -> signal + noise * random.nextGaussian())
              .toArray();
    }
    SolverSettings settings = SolverSettings.defaults();
    TargetTask task =
        TargetTask.of(
            LabelledRows.of(data.dense()).withWeights(random.doubles(ROWS, 0.2, 3).toArray()),
            Targets.byTarget(labels),
            new GlmSpec(GlmLoss.leastSquares(), PenaltySpec.NONE.withStrengths(0, 1), intercept),
            settings);
    double[][] all = errors(task, false, settings);
    double[][] screened = errors(task, true, settings);
    int found = 0;
    for (int target = 0; target < TARGETS; target++) {
      assertThat(screened[target]).contains(Arrays.stream(all[target]).min().orElseThrow());
      found += (int) Arrays.stream(screened[target]).filter(Double::isFinite).count();
    }
    assertThat(found).isLessThan(TARGETS * MULTIPLES.length / 3);
  }

  private static double[][] errors(TargetTask task, boolean leastOnly, SolverSettings settings) {
    LeftOutTargets.Request request = new LeftOutTargets.Request(task, MULTIPLES, null, leastOnly);
    return Arrays.stream(LeftOutTargets.scores(request, new Monitor(settings)).orElseThrow())
        .map(own -> Arrays.stream(own).mapToDouble(HeldOut.Estimate::value).toArray())
        .toArray(double[][]::new);
  }
}
