package org.incnewton.io.internal.design;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Contrasts;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.basis.Values;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.columns.TableSchema.Category;
import org.incnewton.io.internal.design.Interaction.Part;
import org.incnewton.io.internal.design.Variable.Factor;
import org.incnewton.io.internal.design.Variable.Measure;
import org.incnewton.io.internal.formula.Arithmetic;
import org.incnewton.io.internal.formula.FittedRows;
import org.incnewton.io.internal.formula.ModelTerms;
import org.incnewton.io.internal.formula.Predictor;
import org.incnewton.io.internal.formula.Surv;
import org.incnewton.io.internal.text.Levels;

/** Settles what a formula's terms mean for the rows to be fitted: levels, knots and coding. */
final class FormulaLearner implements FittedRows {
  private final ModelTerms formula;
  private final TableSchema table;
  private final Iterable<Batch> batches;
  private final Set<String> numbers;
  private final Map<String, Category> categories = new HashMap<>();

  /** The batches hold the rows under the {@code table}, and are gone through for each basis. */
  FormulaLearner(ModelTerms formula, TableSchema table, Iterable<Batch> batches) {
    this.formula = formula;
    this.table = table;
    this.batches = batches;
    numbers = new HashSet<>(table.numbers());
    if (table.textLabels().isEmpty()) {
      numbers.add(table.roles().target());
    }
    table.categories().forEach(category -> categories.put(category.name(), category));
  }

  FormulaSchema learn(Contrasts contrasts) {
    Arithmetic response = formula.response().value();
    response = response.isColumn() && formula.survival() == null ? response : settled(response);
    List<Arithmetic> offsets = formula.offsets().stream().map(this::settled).toList();
    Map<Integer, Variable> variables = new HashMap<>();
    formula.used().stream().forEach(k -> variables.put(k, variable(formula.predictors().get(k))));

    // A baseline hazard stands in for the intercept.
    boolean intercept = formula.survival() == null && formula.intercept() && contrasts.intercept();
    boolean hasConstant =
        intercept
            || formula.survival() != null
            || table.absorbed() > 0
            || !formula.combined().isEmpty();
    List<Interaction> terms = new ArrayList<>();
    for (BitSet term : formula.terms()) {
      List<Part> parts = new ArrayList<>();
      for (int k : term.stream().toArray()) {
        Variable variable = Objects.requireNonNull(variables.get(k));
        // An interaction counts as penalised, since R's rule relies on its main effects being free.
        boolean dropsFirst =
            variable instanceof Factor
                && contrasts.dropsFirst().test(term.cardinality() == 1 ? variable.name() : "");
        boolean hasReference = dropsFirst && earlierTermHasTheRest(terms.size(), k);
        // With no intercept, R lets the first category that would lose a level keep it.
        parts.add(new Part(variable, hasReference && hasConstant));
        hasConstant |= dropsFirst;
      }
      terms.add(new Interaction(List.copyOf(parts)));
    }
    terms.sort(Comparator.comparing(Interaction::isCoded));
    for (List<String> columns : formula.combined()) {
      terms.add(new Interaction(List.of(new Part(combination(columns), false))));
    }
    for (Category category : table.absorbedCategories()) {
      terms.add(new Interaction(List.of(new Part(Factor.of(category), false))));
    }
    return new FormulaSchema(
        table, formula.text(), response, intercept, List.copyOf(terms), offsets, survival());
  }

  /** As in R, events that are all 1 or 2, with some 2, are read as 2 for an event. */
  private @Nullable Surv survival() {
    Surv written = formula.survival();
    if (written == null) {
      return null;
    }
    Arithmetic start = written.start();
    Surv survival =
        new Surv(settled(written.event()), start == null ? null : settled(start), written.strata());
    BitSet seen = new BitSet();
    values(survival.event()).forEach(flag -> seen.set(flag == 1 || flag == 2 ? (int) flag : 0));
    return seen.get(2) && !seen.get(0) ? survival.withEventsAsTwo() : survival;
  }

  /**
   * R's rule for coding: a category drops its first level in a term if the rest of that term is
   * empty, or lies within an earlier term.
   */
  private boolean earlierTermHasTheRest(int term, int category) {
    int[] rest = formula.terms().get(term).stream().filter(k -> k != category).toArray();
    boolean found = rest.length == 0;
    for (int earlier = 0; earlier < term && !found; earlier++) {
      BitSet candidate = formula.terms().get(earlier);
      found = true;
      for (int k = 0; k < rest.length && found; k++) {
        found = candidate.get(rest[k]);
      }
    }
    return found;
  }

  private Variable variable(Predictor predictor) {
    String name = predictor.name();
    if (predictor.shape() instanceof Predictor.Categorical factor) {
      return Factor.of(category(name), learnt(predictor, factor.order(), category(name).index()));
    } else if (predictor.isColumn() && !numbers.contains(name)) {
      return Factor.of(category(name));
    }
    Arithmetic value = settled(predictor.value());
    if (predictor.shape() instanceof Predictor.Expanded expanded) {
      return new Measure(name, value, learnt(predictor, expanded.basis(), values(value)));
    } else if (predictor.shape() instanceof Predictor.Binned binned) {
      return Factor.of(name, value, learnt(predictor, binned.bins(), values(value)));
    }
    return value.isCondition() ? Factor.of(name, value) : new Measure(name, value, null);
  }

  private Category category(String column) {
    return Objects.requireNonNull(categories.get(column));
  }

  private Factor combination(List<String> names) {
    List<Category> columns = names.stream().map(this::category).toList();
    Set<Long> keys = new HashSet<>();
    forEachRun(
        raw -> {
          long[] own = LevelSource.Combination.keysOf(columns, raw);
          IntStream.range(0, own.length)
              .filter(row -> !raw.idle.get(row))
              .forEach(row -> keys.add(own[row]));
          if (keys.size() > Limits.LEVELS
              || LevelSource.Combination.possibleKeys(columns)
                  > LevelSource.Combination.KEY_LIMIT) {
            throw new InvalidInputException(
                Wording.quote(String.join("^", names))
                    + " has more than the limit of "
                    + Wording.count(Limits.LEVELS, "level")
                    + ", or of 2^53 possible ones");
          }
        });
    return Factor.of(
        new LevelSource.Combination(
            columns, keys.stream().mapToLong(key -> key).sorted().toArray()));
  }

  private Arithmetic settled(Arithmetic value) {
    for (String column : value.columns()) {
      if (!numbers.contains(column)) {
        throw formula.fault(
            value, column, Wording.quote(column) + " holds categories, and this needs numbers");
      }
    }
    return value.settled(this);
  }

  /** What the rows make of a variable. If they do not suit it, the error points at it. */
  private <T, R> R learnt(Predictor predictor, Function<T, R> learner, T rows) {
    try {
      return learner.apply(rows);
    } catch (InvalidInputException unsuitable) {
      throw formula.fault(predictor.value(), unsuitable.reason());
    }
  }

  @Override
  public Values values(Arithmetic value) {
    Values values =
        action ->
            forEachRun(
                raw -> {
                  double[] run = raw.finiteValues(value);
                  for (int row = 0; row < run.length; row++) {
                    if (!raw.idle.get(row)) {
                      action.accept(run[row]);
                    }
                  }
                });
    // A row with no value is reported as such, and not as a fault of the formula.
    values.forEach(x -> {});
    return values;
  }

  @Override
  public void requireDefined(Arithmetic value) {
    forEachRun(raw -> raw.requireDefined(value));
  }

  @Override
  public Levels levels(String column) {
    return table.levelsOf(column);
  }

  private void forEachRun(Consumer<RawColumns> action) {
    for (Batch batch : batches) {
      int rows = batch.dataset().rows();
      for (int from = 0; from < rows; from += RawColumns.RUN) {
        action.accept(new RawColumns(table, batch, from, Math.min(rows, from + RawColumns.RUN)));
      }
    }
  }
}
