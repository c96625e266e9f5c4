package org.incnewton.internal.lasso;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.incnewton.Family;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.HeapCheck;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.penalty.PenaltySpec;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.Test;

/** The screen against the slopes of least squares, summed by hand over all the columns. */
class SlopeScreenTest {
  private static final Synthetic DATA = Synthetic.of(Family.gaussian(), 30, 3000, 3);

  /** In scaled coordinates, where the fit stands. */
  private static double slope(GlmObjective whole, UpdatedSet set, int column) {
    Scaling scaling = whole.scaling();
    return IntStream.range(0, 30)
        .mapToDouble(
            row ->
                (DATA.rows()[row][column] - scaling.centers()[column])
                    * scaling.scales()[column]
                    * set.slopes[0][row])
        .sum();
  }

  @Test
  void itReadsEveryColumnWhoseSlopeExceedsItsPenaltyAndFewOthers() {
    GlmSpec spec = new GlmSpec(GlmLoss.leastSquares(), PenaltySpec.NONE.withStrengths(1, 0), true);
    GlmTask task =
        GlmTask.of(
            LabelledRows.of(DATA.dense()), spec, SolverSettings.defaults(), HeapCheck.ONE_FIT);
    Monitor monitor = new Monitor(SolverSettings.defaults());
    try (CpuBackend cpu = CpuBackend.open(1);
        GlmObjective whole = new GlmObjective(task, cpu, monitor)) {
      Iterate here = new Iterate(new double[whole.dimension()]);
      SteepSlopes steep = new SteepSlopes(whole, here.gradient);
      try (UpdatedSet set =
          new UpdatedSet(
              whole, here.point, new SlopeScreen(whole, steep), new FactorPrecision(whole))) {
        set.use(IntStream.range(0, 40).toArray());
        int[] passes = {0};
        int exceeding = 0;
        for (double l1 = 14; l1 > 11; l1 -= 0.25) {
          Penalty penalty = task.penalty().times(l1);
          set.solve(penalty, Goal.objective(1e-10));
          set.findSlopes(
              penalty,
              () -> {
                here.evaluate(new ScaledLoss(whole));
                passes[0]++;
              });
          for (int column = 0; column < 3000; column++) {
            double slope = slope(whole, set, column);
            if (Math.abs(slope) > l1 * steep.thresholds[column]) {
              assertThat(here.gradient[1 + column]).isCloseTo(slope, within(1e-9));
              exceeding++;
            }
          }
        }
        assertThat(exceeding).isPositive();
        assertThat(passes[0]).as("passes for 12 penalties").isLessThan(6);
      }
    }
  }
}
