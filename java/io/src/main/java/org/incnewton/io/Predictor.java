package org.incnewton.io;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.io.internal.design.FormulaSchema;
import org.incnewton.io.internal.design.RowFields;
import org.incnewton.io.internal.design.RowMargins;

/**
 * Predicts one row at a time, for a service. Make it once: threads may share it, and a prediction
 * takes no lock and allocates little but its result.
 *
 * <pre>{@code
 * Predictor predictor = Predictor.of(SavedModel.read(file)).withUnseenLevelsIgnored(true);
 * double p = predictor.predict(Map.of("age", 41, "region", "north")).probabilities()[1];
 * }</pre>
 *
 * <p>It predicts what {@link SavedModel#predict(Map)} does, but need not read a row's own label or
 * weight. It is quickest where a number is a {@link Number} and names and levels are spelled as
 * they were fitted; a number in a text, for one, is read as a file's would be, which takes many
 * times as long.
 */
public final class Predictor {
  /** A power of two. Threads whose numbers differ by a multiple of it share a slot. */
  private static final int SLOTS = 128;

  /** Keeps the slots in different cache lines. */
  private static final int SPACING = 16;

  private final SavedModel saved;
  private final boolean ignoreUnseenLevels;
  private final List<String> fields;
  private final double[] coefficients;
  private final boolean stratified;

  /** Working space. A ThreadLocal would outlive a replaced model in each thread of a pool. */
  private final AtomicReferenceArray<RowMargins> idle = new AtomicReferenceArray<>(SLOTS * SPACING);

  private Predictor(SavedModel saved, boolean ignoreUnseenLevels) {
    this.saved = saved;
    this.ignoreUnseenLevels = ignoreUnseenLevels;
    fields =
        RowFields.namesOf(
            FormulaSchema.tableOf(saved.encoding().schema).orElseThrow(Predictor::unnamed));
    stratified =
        saved.encoding().schema instanceof FormulaSchema formula
            && formula.survival() != null
            && !formula.survival().strata().isEmpty();
    coefficients = RowMargins.coefficientsOf(saved.model());
  }

  private static InvalidInputException unnamed() {
    return new InvalidInputException(
        "the model was fitted to a matrix, so it has no named fields; give a row's numbers to model().predict");
  }

  /**
   * A predictor that refuses a level that the fit never saw.
   *
   * @throws InvalidInputException if the model's columns have no names
   */
  public static Predictor of(SavedModel saved) {
    return new Predictor(saved, false);
  }

  /** Whether a level that the fit never saw adds nothing to a row, like a dropped first level. */
  public Predictor withUnseenLevelsIgnored(boolean ignored) {
    return new Predictor(saved, ignored);
  }

  /** The names that a row needs, in the order of the fitted table's columns. */
  public List<String> fields() {
    return fields;
  }

  /**
   * Predicts from a value for each of the {@link #fields}. Other entries do no harm.
   *
   * @throws InvalidInputException if a value is absent or null, or is no number or level that the
   *     model can use
   */
  public Prediction predict(Map<String, ?> row) {
    int slot = slot();
    RowMargins work = take(slot);
    Prediction found = work.fields.read(row) ? predictionOf(work) : null;
    idle.lazySet(slot, work);
    return found != null ? found : asTable(row);
  }

  /**
   * The same from the values alone, in the order of the {@link #fields}.
   *
   * @throws InvalidInputException also if they are too few or too many
   */
  public Prediction predictValues(Object... values) {
    Checks.sameCount("values", values.length, "fields", fields.size());
    int slot = slot();
    RowMargins work = take(slot);
    Prediction found = work.fields.read(values) ? predictionOf(work) : null;
    idle.lazySet(slot, work);
    if (found != null) {
      return found;
    }
    Map<String, Object> row = new HashMap<>();
    for (int k = 0; k < values.length; k++) {
      row.put(fields.get(k), values[k]);
    }
    return asTable(row);
  }

  private static int slot() {
    return (int) (Thread.currentThread().getId() & (SLOTS - 1)) * SPACING;
  }

  private RowMargins take(int slot) {
    RowMargins work = idle.getAndSet(slot, null);
    return work != null
        ? work
        : new RowMargins(
            saved.encoding().schema, coefficients, saved.model().outputs(), ignoreUnseenLevels);
  }

  private @Nullable Prediction predictionOf(RowMargins work) {
    if (stratified) {
      return null;
    }
    double[] margins = work.compute();
    for (double margin : margins) {
      if (!Double.isFinite(margin)) {
        return null;
      }
    }
    return new Prediction(
        saved.model(),
        saved.encoding(),
        margins.clone(),
        Double.NaN,
        1,
        SavedModel.NO_INTERVAL,
        Prediction.Observation.NONE);
  }

  /** The reader of tables knows every other spelling, and how to name each fault. */
  private Prediction asTable(Map<String, ?> row) {
    return saved
        .predict(DataReader.create().withUnseenLevelsIgnored(ignoreUnseenLevels), Table.ofRow(row))
        .get(0);
  }
}
