package org.incnewton;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.categories.PerfectRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.Cox;
import org.incnewton.internal.fit.GlmResult;
import org.incnewton.internal.glm.AbsorbedCategories;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.stats.Analysis;

/** The result of {@link Glm#fit}: the model, and how the fit ended. It is immutable. */
public final class GlmFit {
  private final Glm glm;
  private final GlmModel model;
  private final Summary summary;
  private final long rows;
  private final double loss;
  private final double deviance;
  private final int[] dependentColumns;
  private final int[] divergingColumns;
  private final int shownColumns;
  private final int perfectRows;

  /** Weak, so that a fit never keeps its data alive. */
  private final WeakReference<FittedRows> fittedRows;

  GlmFit(Glm glm, GlmTask task, GlmResult result) {
    this(glm, task, result, null);
    // On a path the task has the penalty of the whole series, and not this fit's.
    fittedRows.clear();
  }

  /** The task is without the {@code perfect} rows, whose levels the model now takes. */
  GlmFit(Glm glm, GlmTask task, GlmResult result, @Nullable PerfectRows perfect) {
    this.glm = glm;
    if (perfect != null) {
      perfect.fitLevels(result.point());
    }
    fittedRows = new WeakReference<>(new FittedRows(task, perfect));
    perfectRows = perfect == null ? 0 : perfect.count();
    shownColumns = task.columnCount() - new AbsorbedCategories(task).columns();
    model =
        withBaseline(
            GlmModel.at(glm.family(), task.response().classes(), result.point(), task.names()),
            task,
            result);
    rows = task.rows().counts().total();
    loss = result.loss();
    deviance = 2 * (loss - task.leastLoss());
    summary = result.summary();
    dependentColumns = result.dependentColumns();
    divergingColumns = result.divergingColumns();
  }

  private static GlmModel withBaseline(GlmModel model, GlmTask task, GlmResult result) {
    if (!(task.spec().loss().family() instanceof Cox cox) || !Double.isFinite(result.loss())) {
      return model;
    }
    LabelledRows rows = task.rows().sample();
    return model.withBaselineHazard(
        new BaselineHazard(
            cox.on(rows).baseline(LinearPredictor.withoutOffsets(rows, result.point()))));
  }

  /**
   * The optimum if the fit converged, and otherwise the last point reached. A multinomial model's
   * coefficients sum to zero over the classes; under an L1 penalty, only its intercepts do.
   */
  public GlmModel model() {
    return model;
  }

  public Summary summary() {
    return summary;
  }

  public Status status() {
    return summary.status();
  }

  public double l1() {
    return glm.spec().l1();
  }

  public double l2() {
    return glm.spec().l2();
  }

  /** The objective at the model, penalties included. */
  public double objective() {
    return summary.objective();
  }

  /** Twice the summed loss above that of perfect predictions. No penalty counts. */
  public double deviance() {
    return deviance;
  }

  /**
   * The columns without a penalty or a bound that are zero or combinations of earlier ones. Their
   * coefficients are 0, so the model predicts as it would without them. Absorbed categories count
   * as the earliest, and their own levels are not listed.
   */
  public int[] dependentColumns() {
    return Arrays.stream(dependentColumns).filter(j -> j < shownColumns).toArray();
  }

  /**
   * How many rows were left out because an absorbed level without a penalty fits them perfectly: a
   * level's only row, or a level whose labels are all 0 or all one class. The objective and all
   * statistics are those of the other rows, but the model predicts these too.
   */
  public int perfectlyFittedRows() {
    return perfectRows;
  }

  /** After {@link Status#NO_FINITE_OPTIMUM}, the columns whose coefficients grow without bound. */
  public int[] divergingColumns() {
    return divergingColumns.clone();
  }

  /** The settings that gave this fit. */
  public Glm glm() {
    return glm;
  }

  @Nullable
  FittedRows fittedRows() {
    return fittedRows.get();
  }

  Analysis.Fit facts() {
    return new Analysis.Fit(
        model.point(),
        status() == Status.CONVERGED,
        dependentColumns,
        rows,
        loss,
        glm.estimatesParameter());
  }

  @Override
  public String toString() {
    return status()
        + ": "
        + summary.message()
        + summary.warnings().stream().map(warning -> "; " + warning).collect(Collectors.joining());
  }
}
