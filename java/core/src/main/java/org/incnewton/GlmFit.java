package org.incnewton;

import org.incnewton.internal.glm.GlmResult;
import org.incnewton.internal.glm.Response;

/** The result of {@link Glm#fit}: the model, and how the fit ended. It is immutable. */
public final class GlmFit {
  private final Glm glm;
  private final GlmModel model;
  private final Summary summary;
  private final int[] dependentColumns;
  private final int[] divergingColumns;

  GlmFit(Glm glm, Response response, GlmResult result) {
    this.glm = glm;
    model =
        GlmModel.at(
            glm.family(), response.classes(), result.point(), response.rows().columnNames());
    summary = result.summary();
    dependentColumns = result.dependentColumns();
    divergingColumns = result.divergingColumns();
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

  /**
   * The columns of an unpenalised model that are zero or combinations of earlier ones. Their
   * coefficients are 0, so the model predicts as it would without them.
   */
  public int[] dependentColumns() {
    return dependentColumns.clone();
  }

  /** After {@link Status#NO_FINITE_OPTIMUM}, the columns whose coefficients grow without bound. */
  public int[] divergingColumns() {
    return divergingColumns.clone();
  }

  /** The settings that gave this fit. */
  Glm glm() {
    return glm;
  }

  @Override
  public String toString() {
    return status() + ": " + summary.message();
  }
}
