package org.incnewton.io;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.OnlineGlm;

/**
 * Folds new rows into a saved model just as the command's {@code update} does: in one pass and in
 * bounded memory. It is immutable. {@link SavedModel#update} does the same with the usual settings.
 *
 * <p>The new model has the sections of the old, with {@code fit} and {@code update} brought up to
 * date. Only {@code intervals} is left out, with a warning, since it holds the covariance of the
 * old coefficients.
 */
public final class ModelUpdater {
  /** The facts of a fit that keep it from being updated, and the setting behind each. */
  private static final List<Map.Entry<String, String>> OBSTACLES =
      List.of(
          Map.entry("standardize", "withStandardize"),
          Map.entry("penaltyFactors", "withPenaltyFactor"),
          Map.entry("lower", "withLowerBound"),
          Map.entry("upper", "withUpperBound"),
          Map.entry("nonNegative", "withNonNegative"),
          Map.entry("classWeights", "withClassWeights"));

  private final DataReader reader;
  private final IncrementalNewton solver;
  private final double forgetting;

  private ModelUpdater(DataReader reader, IncrementalNewton solver, double forgetting) {
    this.reader = reader;
    this.solver = solver;
    this.forgetting = forgetting;
  }

  public static ModelUpdater create() {
    return new ModelUpdater(DataReader.create(), IncrementalNewton.create(), 1);
  }

  /** How the rows are read. The model's encoding, and not this reader, chooses the columns. */
  public ModelUpdater withReader(DataReader newReader) {
    return new ModelUpdater(Objects.requireNonNull(newReader), solver, forgetting);
  }

  /** Chooses the back end and the threads. */
  public ModelUpdater withSolver(IncrementalNewton newSolver) {
    return new ModelUpdater(reader, Objects.requireNonNull(newSolver), forgetting);
  }

  /** As {@link OnlineGlm#setForgetting}; {@link #update} refuses a factor that is out of range. */
  public ModelUpdater withForgetting(double factor) {
    return new ModelUpdater(reader, solver, factor);
  }

  /**
   * Refuses a model that cannot be updated, as {@link #update} does before it reads any row.
   *
   * @throws InvalidInputException saying why
   */
  public ModelUpdater check(SavedModel saved) {
    learnerOf(saved);
    return this;
  }

  /**
   * The model after these rows. The one given stays as it was.
   *
   * @throws InvalidInputException if the model cannot be updated, or there are no rows, or they do
   *     not suit it
   * @throws IOException if the source cannot be read
   * @throws org.incnewton.DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public UpdatedModel update(SavedModel saved, DataSource source) throws IOException {
    Learning learning = new Learning(learnerOf(saved).setForgetting(forgetting));
    reader.readBlocks(source, saved.encoding(), learning::add);
    if (learning.rows == 0) {
      throw new InvalidInputException(source.name() + ": there are no rows to learn");
    }
    OnlineGlm learner = learning.learner;
    Map<String, Object> memory = learner.memory();
    Map<String, Object> facts = new LinkedHashMap<>(saved.section("fit").orElse(Map.of()));
    facts.replaceAll(memory::getOrDefault);
    facts.put("status", "updated");
    List<String> warnings = new ArrayList<>(learner.warnings());
    if (saved.section(SavedModel.INTERVALS).isPresent()) {
      warnings.add("the model's intervals were those of its earlier rows, so it no longer has any");
    }
    SavedModel updated =
        saved
            .withModel(learner.model())
            .withSection("fit", facts)
            .withSection(SavedModel.UPDATE, memory);
    return new UpdatedModel(updated, learning.rows, learning.droppedRows, learner.rows(), warnings);
  }

  private OnlineGlm learnerOf(SavedModel saved) {
    Map<String, Object> memory =
        saved
            .section(SavedModel.UPDATE)
            .orElseThrow(() -> new InvalidInputException(whyNotUpdatable(saved)));
    return OnlineGlm.restore(saved.model(), memory, solver);
  }

  private static String whyNotUpdatable(SavedModel saved) {
    Map<String, Object> facts = saved.section("fit").orElse(Map.of());
    List<String> settings = new ArrayList<>();
    if (facts.get("l1") instanceof Double l1 && l1 > 0) {
      settings.add("withL1");
    }
    if (!saved.model().targets().isEmpty()) {
      settings.add("many targets");
    }
    if (saved.model().family().takesEvents()) {
      settings.add("withFamily(cox)");
    }
    if (!saved.encoding().absorbed().isEmpty()) {
      settings.add("withAbsorbed");
    }
    saved.model().family().formula().ifPresent(formula -> settings.add("Family.custom"));
    OBSTACLES.stream()
        .filter(obstacle -> facts.containsKey(obstacle.getKey()))
        .forEach(obstacle -> settings.add(obstacle.getValue()));
    if (settings.isEmpty()) {
      return "this model remembers nothing of its rows; fit it again, and give withUpdatable(true)";
    }
    return "a model fitted with "
        + String.join(" and ", settings)
        + " cannot be updated; fit all the rows again";
  }

  private static final class Learning {
    final OnlineGlm learner;
    long rows;
    long droppedRows;

    Learning(OnlineGlm learner) {
      this.learner = learner;
    }

    void add(LoadedData block) {
      try {
        learner.add(block.dataset());
      } catch (InvalidInputException fault) {
        throw block.locate(fault);
      }
      rows += block.dataset().rows();
      droppedRows += block.droppedRows();
    }
  }
}
