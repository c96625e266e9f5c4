package org.incnewton.io.internal.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import org.incnewton.GlmModel;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.basis.Basis;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.columns.TableSchema.Category;
import org.incnewton.io.internal.design.Interaction.Part;
import org.incnewton.io.internal.design.Variable.Factor;
import org.incnewton.io.internal.design.Variable.Measure;
import org.incnewton.io.internal.formula.Arithmetic;

/**
 * The linear predictor of one row of {@link RowFields}, for one thread and with no allocation. It
 * gives what {@link FormulaEncoder} and the model would, but never makes the row's columns.
 * Whatever those would refuse comes out here as a margin that is not finite.
 */
public final class RowMargins {
  public final RowFields fields;

  private final TableSchema table;
  private final boolean ignoreUnseenLevels;
  private final Map<String, Integer> places = new HashMap<>();
  private final Step[][] terms;
  private final int[] firstColumns;
  private final DoubleSupplier[] offsets;

  /** By column, the intercept first, and then by output. */
  private final double[] coefficients;

  private final double[] margins;

  /**
   * One variable of a term.
   *
   * @param value a number, or a category's column, which is negative where it has none
   * @param stride how far the term's column moves for each of this variable's
   */
  private record Step(
      DoubleSupplier value,
      boolean isCategory,
      @Nullable Basis basis,
      double[][] columns,
      int stride) {}

  /** The {@code coefficients} are from {@link #coefficientsOf}, and are shared. */
  public RowMargins(Schema schema, double[] coefficients, int outputs, boolean ignoreUnseenLevels) {
    table = FormulaSchema.tableOf(schema).orElseThrow();
    this.coefficients = coefficients;
    this.ignoreUnseenLevels = ignoreUnseenLevels;
    margins = new double[outputs];
    fields = new RowFields(table, ignoreUnseenLevels);
    fields.names().forEach(name -> places.put(name, places.size()));
    List<Interaction> all =
        schema instanceof FormulaSchema formula ? formula.terms() : plainTerms();
    terms = all.stream().map(this::steps).toArray(Step[][]::new);
    firstColumns = new int[terms.length];
    for (int k = 0, column = 1; k < terms.length; column += all.get(k).columns(), k++) {
      firstColumns[k] = column;
    }
    offsets = offsetsOf(schema);
  }

  public static double[] coefficientsOf(GlmModel model) {
    int outputs = model.outputs();
    double[] all = new double[(model.columns() + 1) * outputs];
    for (int output = 0; output < outputs; output++) {
      all[output] = model.intercept(output);
      double[] own = model.coefficients(output);
      for (int column = 0; column < own.length; column++) {
        all[(column + 1) * outputs + output] = own[column];
      }
    }
    return all;
  }

  /** Overwrites and returns an array of its own, with a margin for each output. */
  public double[] compute() {
    double offset = 0;
    for (DoubleSupplier one : offsets) {
      offset += one.getAsDouble();
    }
    for (int output = 0; output < margins.length; output++) {
      margins[output] = coefficients[output] + offset;
    }
    for (int k = 0; k < terms.length; k++) {
      add(terms[k], 0, firstColumns[k], 1);
    }
    return margins;
  }

  /** Adds the columns of a term whose variables before {@code first} give this product. */
  private void add(Step[] term, int first, int firstColumn, double firstProduct) {
    int column = firstColumn;
    double product = firstProduct;
    for (int k = first; k < term.length; k++) {
      Step step = term[k];
      double value = step.value.getAsDouble();
      if (!Double.isFinite(value)) {
        product = Double.NaN;
      } else if (step.isCategory) {
        // Without a column the term adds 0, but its other variables must still be finite.
        column += value < 0 ? 0 : step.stride * (int) value;
        product *= value < 0 ? 0 : 1;
      } else if (step.basis == null) {
        product *= value;
      } else {
        step.basis.evaluate(value, step.columns, 0);
        for (int j = 0; j < step.columns.length; j++) {
          add(term, k + 1, column + j * step.stride, product * step.columns[j][0]);
        }
        return;
      }
    }
    for (int output = 0; output < margins.length && product != 0; output++) {
      margins[output] +=
          Double.isNaN(product)
              ? product
              : product * coefficients[column * margins.length + output];
    }
  }

  private List<Interaction> plainTerms() {
    List<Part> parts = new ArrayList<>();
    for (String name : table.numbers()) {
      parts.add(new Part(new Measure(name, Arithmetic.column(name), null), false));
    }
    table.categories().forEach(one -> parts.add(new Part(Factor.of(one), one.hasReference())));
    return parts.stream().map(part -> new Interaction(List.of(part))).toList();
  }

  private Step[] steps(Interaction term) {
    List<Step> steps = new ArrayList<>();
    int stride = 1;
    for (Part part : term.parts()) {
      if (part.variable() instanceof Measure measure) {
        double[][] columns = new double[measure.columns()][1];
        steps.add(new Step(number(measure.value()), false, measure.basis(), columns, stride));
      } else {
        DoubleSupplier level = level((Factor) part.variable());
        int skipped = part.skipped();
        DoubleSupplier column = skipped == 0 ? level : () -> level.getAsDouble() - skipped;
        steps.add(new Step(column, true, null, new double[0][], stride));
      }
      stride *= part.columns();
    }
    return steps.toArray(Step[]::new);
  }

  private DoubleSupplier[] offsetsOf(Schema schema) {
    List<DoubleSupplier> all = new ArrayList<>();
    if (table.roles().offset() != null) {
      all.add(field(table.roles().offset()));
    }
    if (table.roles().exposure() != null) {
      DoubleSupplier exposure = field(table.roles().exposure());
      all.add(() -> Math.log(exposure.getAsDouble()));
    }
    if (schema instanceof FormulaSchema formula) {
      formula.offsets().forEach(offset -> all.add(number(offset)));
    }
    return all.toArray(DoubleSupplier[]::new);
  }

  private DoubleSupplier field(String name) {
    int place = Objects.requireNonNull(places.get(name));
    double[] values = fields.values;
    return () -> values[place];
  }

  private DoubleSupplier number(Arithmetic value) {
    DoubleSupplier[] inputs =
        value.inputs().stream().map(this::input).toArray(DoubleSupplier[]::new);
    if (value.isColumn()) {
      return inputs[0];
    }
    BatchEvaluator evaluator = new BatchEvaluator(value.program(), 1);
    evaluator.setUniforms(value.program().uniforms(new double[0]), 1);
    return () -> {
      for (int k = 0; k < inputs.length; k++) {
        evaluator.input(k)[0] = inputs[k].getAsDouble();
      }
      evaluator.run(1);
      return evaluator.output(0)[0];
    };
  }

  private DoubleSupplier input(Arithmetic.Input input) {
    DoubleSupplier field = field(input.column());
    if (input.level() == null) {
      return field;
    }
    int wanted = table.levelsOf(input.column()).position(input.level());
    return () -> field.getAsDouble() == wanted ? 1 : 0;
  }

  /** As {@link Factor#positions}. */
  private DoubleSupplier level(Factor factor) {
    if (factor.source() instanceof LevelSource.Condition condition) {
      return number(condition.value());
    } else if (factor.source() instanceof LevelSource.Binned binned) {
      DoubleSupplier number = number(binned.value());
      return () -> {
        double x = number.getAsDouble();
        return Double.isFinite(x) ? known(binned.bins().position(x)) : Double.NaN;
      };
    } else if (factor.source() instanceof LevelSource.Combination cells) {
      return combination(cells);
    }
    DoubleSupplier own = field(factor.name());
    return factor.source() instanceof LevelSource.Reordered order
        ? () -> own.getAsDouble() < 0 ? -1 : order.positions()[(int) own.getAsDouble()]
        : own;
  }

  private DoubleSupplier combination(LevelSource.Combination cells) {
    DoubleSupplier[] levels =
        cells.columns().stream()
            .map(Category::name)
            .map(this::field)
            .toArray(DoubleSupplier[]::new);
    int[] sizes = cells.columns().stream().mapToInt(column -> column.levels().size()).toArray();
    return () -> {
      long key = 0;
      for (int k = 0; k < levels.length && key >= 0; k++) {
        int level = (int) levels[k].getAsDouble();
        key = level < 0 ? -1 : key * sizes[k] + level;
      }
      return known(Arrays.binarySearch(cells.keys(), key));
    };
  }

  private double known(int position) {
    return position >= 0 ? position : ignoreUnseenLevels ? -1 : Double.NaN;
  }
}
