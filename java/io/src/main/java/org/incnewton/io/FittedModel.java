package org.incnewton.io;

import java.util.Optional;
import org.incnewton.CrossValidation;
import org.incnewton.GlmFit;
import org.incnewton.Status;
import org.incnewton.TargetsFit;
import org.incnewton.internal.Nullable;

/** The result of {@link ModelFitter#fit}. It is immutable. */
public final class FittedModel {
  private final @Nullable GlmFit fit;
  private final @Nullable TargetsFit targetsFit;
  private final @Nullable CrossValidation search;
  private final @Nullable SavedModel saved;

  FittedModel(PreparedFit prepared, GlmFit fit, @Nullable CrossValidation search) {
    this.fit = fit;
    targetsFit = null;
    this.search = search;
    boolean done = fit.status() == Status.CONVERGED || fit.status() == Status.CYCLES_DONE;
    saved = done ? prepared.save(fit) : null;
  }

  FittedModel(PreparedFit prepared, TargetsFit targetsFit) {
    this.targetsFit = targetsFit;
    fit = null;
    search = null;
    saved = targetsFit.isUsable() ? prepared.save(targetsFit) : null;
  }

  /**
   * How the fit ended, and its coefficients.
   *
   * @throws IllegalStateException if the rows have many targets: see {@link #targetsFit}
   */
  public GlmFit fit() {
    if (fit == null) {
      throw new IllegalStateException("the rows have many targets: use targetsFit");
    }
    return fit;
  }

  /** The fit of rows that have many targets; otherwise empty. */
  public Optional<TargetsFit> targetsFit() {
    return Optional.ofNullable(targetsFit);
  }

  private String ending() {
    return String.valueOf(fit == null ? targetsFit : fit);
  }

  /** The search for a penalty, under {@link ModelFitter#withFolds} or its like. */
  public Optional<CrossValidation> crossValidation() {
    return Optional.ofNullable(search);
  }

  /**
   * The model that predicts from raw columns, and that the command would write.
   *
   * @throws IllegalStateException if no optimum was found; {@link #fit} then has the last point
   */
  public SavedModel saved() {
    if (saved == null) {
      throw new IllegalStateException("there is no model to save, since the fit ended " + ending());
    }
    return saved;
  }

  @Override
  public String toString() {
    return saved == null ? ending() : ending() + "\n" + saved;
  }
}
