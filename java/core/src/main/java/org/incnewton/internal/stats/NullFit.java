package org.incnewton.internal.stats;

import java.util.List;
import org.incnewton.BackendChoice;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmSolver;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.solve.Monitor;

/** The optimum with every coefficient at 0: the intercepts alone, beside the offsets. */
final class NullFit {
  private NullFit() {}

  /** A point with as many columns as the task. */
  static double[] of(GlmTask task, int threads) {
    GlmSpec spec = task.spec();
    LabelledRows rows = task.response().rows();
    double[] point = task.nullStart();
    boolean atMean = spec.loss().family().isLikelihood();
    if (!spec.intercept() || (atMean && rows.offsets() == null)) {
      return point;
    }
    Design none = CodedColumns.of(new double[0][], new int[0][], new int[0], rows.rows());
    GlmTask bare =
        GlmTask.of(
            new LabelledRows(none, rows.labels(), rows.weights(), rows.offsets(), List.of()),
            new GlmSpec(spec.loss(), 0, 0, true),
            threads);
    SolverSettings settings =
        SolverSettings.defaults()
            .edit(
                draft -> {
                  draft.backend = BackendChoice.CPU;
                  draft.threads = threads;
                });
    point[0] = GlmSolver.solve(bare, new Monitor(settings), null).point()[0];
    return point;
  }
}
