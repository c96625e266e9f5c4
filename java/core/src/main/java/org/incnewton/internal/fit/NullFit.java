package org.incnewton.internal.fit;

import org.incnewton.BackendChoice;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.NullModel;
import org.incnewton.internal.solve.Monitor;

/** The optimum with all coefficients but a few at 0: the intercepts, beside the offsets. */
public final class NullFit {
  private NullFit() {}

  /** A point with as many columns as the task, of which only {@code columns} are fitted. */
  public static double[] of(GlmTask task, int[] columns, SolverSettings settings) {
    GlmSpec spec = task.spec();
    boolean atMean =
        spec.loss().family().isLikelihood()
            && !task.rows().counts().hasOffsets()
            && task.rows().resident().isPresent();
    if (columns.length == 0 && (!spec.intercept() || atMean)) {
      return NullModel.start(task.rows().sample(), task.response().outputs(), spec);
    }
    return task.widen(fit(task, columns, settings).point(), columns);
  }

  /** The fit of those columns alone, in their own coordinates. */
  static GlmResult fit(GlmTask task, int[] columns, SolverSettings settings) {
    return whole(task.withColumns(columns), settings);
  }

  /**
   * A fit on the side, which takes none of the caller's settings but threads, notes and
   * cancellation.
   */
  static GlmResult whole(GlmTask task, SolverSettings settings) {
    SolverSettings plain =
        SolverSettings.defaults()
            .edit(
                draft -> {
                  draft.backend = BackendChoice.CPU;
                  draft.threads = settings.threads();
                  draft.notes = settings.notes();
                  draft.cancellation = settings.cancellation();
                });
    return GlmSolver.fit(task, new Monitor(plain), null, null);
  }
}
