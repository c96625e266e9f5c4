package org.incnewton.io;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.incnewton.CrossValidation;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.OnlineGlm;
import org.incnewton.TargetsFit;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.model.ClassFactors;

/** Rows that have been read, and the model to fit to them. See {@link ModelFitter#prepare}. */
public final class PreparedFit implements AutoCloseable {
  /** A triangle of this side adds about 10 MB to a model file. */
  private static final int MOST_UPDATABLE = 1000;

  private final StreamedData data;
  private final Glm glm;
  private final @Nullable Boolean updatable;
  private final @Nullable ClassFactors classWeights;
  private final @Nullable Function<StreamedData, CrossValidation> search;

  private @Nullable Supplier<TargetsFit> manyTargets;

  PreparedFit(StreamedData data, Glm glm, Supplier<TargetsFit> manyTargets) {
    this(data, glm, false, null, null);
    this.manyTargets = manyTargets;
  }

  PreparedFit(
      StreamedData data,
      Glm glm,
      @Nullable Boolean updatable,
      @Nullable ClassFactors classWeights,
      @Nullable Function<StreamedData, CrossValidation> search) {
    this.search = search;
    this.data = classWeights == null ? data : new StreamedData(classWeights.applyTo(data.stored));
    this.classWeights = classWeights;
    this.glm = glm;
    this.updatable = updatable;
  }

  public StreamedData data() {
    return data;
  }

  /** The settings, with the family that was inferred and a formula's choice of intercept. */
  public Glm glm() {
    return glm;
  }

  /**
   * Runs the search that {@link ModelFitter#withFolds} or {@link ModelFitter#withValidation} asked
   * for. It is empty where neither did.
   *
   * @throws InvalidInputException if the data does not suit the model or the search
   * @throws org.incnewton.DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public Optional<CrossValidation> search() {
    return Optional.ofNullable(search).map(run -> run.apply(data));
  }

  /**
   * Fits the {@link Encoding#targets}, with the search that the fitter asked for, if any.
   *
   * @throws IllegalStateException if the rows have one target
   * @throws InvalidInputException if the data does not suit the model or the search
   * @throws org.incnewton.DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public TargetsFit fitTargets() {
    if (manyTargets == null) {
      throw new IllegalStateException("these rows have one target");
    }
    return manyTargets.get();
  }

  /**
   * A fit of many targets, ready to write. The section {@code fit} records its settings, and each
   * target's status and penalty.
   *
   * @throws InvalidInputException if the fit has other columns or targets than these rows
   */
  public SavedModel save(TargetsFit fit) {
    Map<String, Object> facts = SavedModel.facts(fit);
    facts.put("rows", data.rows());
    return SavedModel.of(fit.model(), data.encoding()).withSection("fit", facts);
  }

  /**
   * A fit of these rows, ready to write. The section {@code fit} records its settings, and {@code
   * update} holds {@link OnlineGlm#memory} where that is wanted, which costs a pass over the rows.
   *
   * @throws InvalidInputException if the fit has other columns than these rows, or was to be
   *     updatable and cannot be
   */
  public SavedModel save(GlmFit fit) {
    Map<String, Object> facts = SavedModel.facts(fit);
    facts.put("rows", data.rows());
    if (classWeights != null) {
      facts.put("classWeights", classWeights.byName());
    }
    SavedModel saved = SavedModel.of(fit.model(), data.encoding()).withSection("fit", facts);
    GlmModel model = fit.model();
    boolean small = (model.columns() + 1L) * model.outputs() <= MOST_UPDATABLE;
    if (classWeights != null || (updatable == null ? !small : !updatable)) {
      return saved;
    }
    try {
      return saved.withSection(SavedModel.UPDATE, OnlineGlm.after(fit, data.blocks()).memory());
    } catch (InvalidInputException cannotLearnOnline) {
      if (updatable != null) {
        throw cannotLearnOnline;
      }
      return saved;
    }
  }

  /**
   * Removes the rows' cache, if they have one.
   *
   * @throws IOException if the cache cannot be closed
   */
  @Override
  public void close() throws IOException {
    data.close();
  }
}
