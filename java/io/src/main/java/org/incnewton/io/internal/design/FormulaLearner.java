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
import java.util.function.DoubleConsumer;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Contrasts;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.basis.Basis;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.columns.TableSchema.Category;
import org.incnewton.io.internal.design.Interaction.Part;
import org.incnewton.io.internal.design.Variable.Factor;
import org.incnewton.io.internal.design.Variable.Measure;
import org.incnewton.io.internal.formula.Arithmetic;
import org.incnewton.io.internal.formula.ModelTerms;
import org.incnewton.io.internal.formula.Predictor;

/** Settles what a formula's terms mean for the rows to be fitted: levels, knots and coding. */
final class FormulaLearner {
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
    if (!response.isColumn()) {
      requireNumbers(response);
    }
    formula.offsets().forEach(this::requireNumbers);
    Map<Integer, Variable> variables = new HashMap<>();
    formula.used().stream().forEach(k -> variables.put(k, variable(formula.predictors().get(k))));

    boolean intercept = formula.intercept() && contrasts.intercept();
    boolean hasConstant = intercept || table.absorbed() > 0;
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
    for (Category category : table.absorbedCategories()) {
      terms.add(new Interaction(List.of(new Part(Factor.of(category), false))));
    }
    return new FormulaSchema(
        table, formula.text(), response, intercept, List.copyOf(terms), formula.offsets());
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
    Arithmetic value = predictor.value();
    boolean plain = value.isColumn() && predictor.basis() == null;
    if (predictor.isFactor() || (plain && !numbers.contains(predictor.name()))) {
      return factor(predictor.name());
    }
    requireNumbers(value);
    if (predictor.basis() != null) {
      return new Measure(predictor.name(), value, basis(predictor));
    }
    return value.isCondition()
        ? Factor.of(predictor.name(), value)
        : new Measure(predictor.name(), value, null);
  }

  private Factor factor(String column) {
    return Factor.of(Objects.requireNonNull(categories.get(column)));
  }

  private void requireNumbers(Arithmetic value) {
    for (String column : value.columns()) {
      if (!numbers.contains(column)) {
        throw formula.fault(
            value, column, Wording.quote(column) + " holds categories, and this needs numbers");
      }
    }
  }

  private Basis basis(Predictor predictor) {
    // A row with no value is reported as such, and not as a fault of the formula.
    forEachValue(predictor.value(), x -> {});
    try {
      return Objects.requireNonNull(predictor.basis())
          .apply(action -> forEachValue(predictor.value(), action));
    } catch (InvalidInputException unsuitable) {
      throw formula.fault(predictor.value(), unsuitable.reason());
    }
  }

  private void forEachValue(Arithmetic value, DoubleConsumer action) {
    for (Batch batch : batches) {
      int rows = batch.dataset().rows();
      for (int from = 0; from < rows; from += RawColumns.RUN) {
        RawColumns raw = new RawColumns(table, batch, from, Math.min(rows, from + RawColumns.RUN));
        double[] values = raw.finiteValues(value);
        for (int row = 0; row < values.length; row++) {
          if (!raw.idle.get(row)) {
            action.accept(values[row]);
          }
        }
      }
    }
  }
}
