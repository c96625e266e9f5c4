package org.incnewton.io.internal.formula;

import java.util.List;
import java.util.function.Function;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.formula.Program;
import org.incnewton.io.internal.formula.Syntax.Form;

/** A number that is computed from a row's columns, such as {@code log(x)} or {@code I(a/b)}. */
public final class Arithmetic {
  private static final int BATCH_ROWS = 512;

  /**
   * What the program reads of a row: a column's number, or whether a column has some level.
   *
   * @param level null for the number
   */
  public record Input(String column, @Nullable String level) {}

  private final Syntax syntax;
  private final FormulaText source;
  private final String title;
  private final List<Input> inputs;
  private final Program program;
  private final int fileVersion;

  Arithmetic(Syntax syntax, FormulaText source) {
    this(syntax, source, syntax.title());
  }

  private Arithmetic(Syntax syntax, FormulaText source, String title) {
    this.syntax = syntax;
    this.source = source;
    this.title = title;
    ArithmeticCompiler compiler = new ArithmeticCompiler(source);
    program = compiler.compile(syntax);
    inputs = compiler.inputs();
    fileVersion = compiler.fileVersion();
  }

  /** A column as it stands. */
  public static Arithmetic column(String name) {
    return new Arithmetic(Syntax.leaf(Form.NAME, name, 0), new FormulaText(name));
  }

  /** Reads back {@link #toString}. */
  public static Arithmetic parse(String text) {
    FormulaText source = new FormulaText(text);
    return new Arithmetic(SyntaxParser.parse(source), source);
  }

  /** The same with all that depends on the fitted rows written in, as a model file keeps it. */
  public Arithmetic settled(FittedRows rows) {
    return isColumn()
        ? this
        : new Arithmetic(new Settling(syntax, source, rows).result(), source, title);
  }

  /** The inputs of {@link #program}. */
  public List<Input> inputs() {
    return inputs;
  }

  /** The columns that it reads as numbers. */
  public List<String> columns() {
    return inputs.stream().filter(input -> input.level == null).map(Input::column).toList();
  }

  /** The columns that it compares with levels. */
  public List<String> testedColumns() {
    return inputs.stream()
        .filter(input -> input.level != null)
        .map(Input::column)
        .distinct()
        .toList();
  }

  /** Columns of both kinds. */
  public List<String> allColumns() {
    return syntax.names();
  }

  /** The oldest format of model file whose readers can compute it. */
  public int fileVersion() {
    return fileVersion;
  }

  public Program program() {
    return program;
  }

  /** What a coefficient or a message calls it. */
  public String title() {
    return title;
  }

  Syntax syntax() {
    return syntax;
  }

  /** Whether it is a column as it stands. */
  public boolean isColumn() {
    return syntax.form() == Form.NAME;
  }

  /** Whether it is a comparison, whose value is 0 or 1. */
  public boolean isCondition() {
    return syntax.isCondition();
  }

  /** Its value in each row. The array may be the table's own. */
  public double[] values(int rows, Function<Input, double[]> table) {
    if (isColumn()) {
      return table.apply(inputs.get(0));
    }
    double[] values = new double[rows];
    List<double[]> columns = inputs.stream().map(table).toList();
    int capacity = Math.min(BATCH_ROWS, values.length);
    BatchEvaluator evaluator = new BatchEvaluator(program, capacity);
    evaluator.setUniforms(program.uniforms(new double[0]), capacity);
    for (int first = 0; first < values.length; first += capacity) {
      int count = Math.min(capacity, values.length - first);
      for (int k = 0; k < columns.size(); k++) {
        System.arraycopy(columns.get(k), first, evaluator.input(k), 0, count);
      }
      evaluator.run(count);
      System.arraycopy(evaluator.output(0), 0, values, first, count);
    }
    return values;
  }

  /** The value of arithmetic that uses no column. */
  double constant() {
    return values(1, none -> new double[0])[0];
  }

  @Override
  public String toString() {
    return syntax.toString();
  }
}
