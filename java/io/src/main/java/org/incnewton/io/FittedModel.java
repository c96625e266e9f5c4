package org.incnewton.io;

import java.util.Optional;
import org.incnewton.CrossValidation;
import org.incnewton.GlmFit;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;

/** The result of {@link ModelFitter#fit}. It is immutable. */
public final class FittedModel {
  private final GlmFit fit;
  private final @Nullable CrossValidation search;
  private final @Nullable SavedModel saved;

  FittedModel(PreparedFit prepared, GlmFit fit, @Nullable CrossValidation search) {
    this.fit = fit;
    this.search = search;
    boolean done = fit.status() == Status.CONVERGED || fit.status() == Status.CYCLES_DONE;
    saved = done ? prepared.save(fit) : null;
  }

  /** How the fit ended, and its coefficients. */
  public GlmFit fit() {
    return fit;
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
      throw new IllegalStateException("there is no model to save, since the fit ended " + fit);
    }
    return saved;
  }

  @Override
  public String toString() {
    return saved == null ? fit.toString() : fit + "\n" + saved;
  }
}
