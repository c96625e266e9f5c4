package org.incnewton.internal.fit;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.NullModel;
import org.incnewton.internal.glm.Response;
import org.incnewton.internal.rows.ResidentRows;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.vector.Vectors;

/** Better starting points than the null model, for the fits that need one. */
final class Starts {
  /** Further steps would fit the sample's noise, and run off along a rare column. */
  private static final int SAMPLE_STEPS = 2;

  /** With fewer rows than this for each column, a sample misleads more than it helps. */
  private static final int ROWS_PER_COLUMN = 4;

  /** The intercept is moved into a link's domain by 4, 16 and so on times its size. */
  private static final int MOST_TRIES = 12;

  private Starts() {}

  /** For rows that stream, a few steps on their sample. Null where that would not help. */
  static @Nullable double[] fromSample(GlmTask task, SolverSettings settings) {
    LabelledRows rows = task.rows().sample();
    if (task.rows().resident().isPresent()
        || rows.rows() < (long) ROWS_PER_COLUMN * task.model().width()) {
      return null;
    }
    SolverSettings brief =
        settings.edit(
            draft -> {
              draft.cycles = SAMPLE_STEPS;
              draft.listener = progress -> {};
            });
    return GlmSolver.fit(task.withRows(ResidentRows.of(rows)), new Monitor(brief), null, null)
        .point();
  }

  /**
   * Offsets, bounds or the lack of an intercept can put a start outside its link's domain. This
   * first moves the intercept inward, and then tries the point whose linear predictor is nearest to
   * the mean label's. If neither serves, the fit reports a start that is not finite.
   */
  static void moveIntoDomain(GlmObjective objective, double[] point) {
    GlmLoss loss = objective.loss();
    if (!loss.hasDomain() || isFinite(objective, point)) {
      return;
    }
    double predictor = loss.link().margin(NullModel.meanLabel(objective.heldRows()));
    for (int tries = 1; objective.hasIntercept() && tries <= MOST_TRIES; tries++) {
      point[0] += Math.scalb(predictor, 2 * tries);
      if (isFinite(objective, point)) {
        return;
      }
    }
    if (Double.isFinite(predictor)) {
      Vectors.copy(nearestTo(predictor, objective), point);
      objective.coordinates().zeroFixed(point);
    }
  }

  private static boolean isFinite(GlmObjective objective, double[] point) {
    return new Iterate(point).evaluate(objective).isFinite();
  }

  private static double[] nearestTo(double predictor, GlmObjective objective) {
    GlmTask task = objective.task();
    GlmSpec spec =
        new GlmSpec(GlmLoss.leastSquares(), task.spec().penalty(), task.spec().intercept());
    TrainingRows constant =
        task.rows()
            .map(
                block ->
                    block
                        .rows()
                        .withLabels(
                            DoubleStream.generate(() -> predictor)
                                .limit(block.rows().rows())
                                .toArray()));
    GlmTask squares =
        new GlmTask(
            spec,
            Response.NUMBERS,
            constant,
            task.columns(),
            task.penalty().times(0),
            task.names(),
            0);
    return NullFit.fit(
            squares,
            IntStream.range(0, task.columnCount()).toArray(),
            objective.monitor().settings())
        .point();
  }
}
