package org.incnewton.io.internal.formula;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.formula.Syntax.Form;
import org.incnewton.io.internal.table.ColumnNames;

/** A formula in R's notation, {@code response ~ terms | absorbed}, before it has met a table. */
public final class ModelFormula {
  private final FormulaText source;
  private final Syntax whole;

  private ModelFormula(FormulaText source, Syntax whole) {
    this.source = source;
    this.whole = whole;
  }

  /** Checks the syntax. What the names mean has to wait for a table. */
  public static ModelFormula parse(String text) {
    if (text.length() > FormulaLimits.CHARACTERS) {
      throw new InvalidInputException(
          "the formula is longer than the limit of "
              + Wording.count(FormulaLimits.CHARACTERS, "character"));
    }
    FormulaText source = new FormulaText(text);
    Syntax whole = SyntaxParser.parse(source);
    if (!whole.operator().equals("~")) {
      throw source.fault(0, "a formula names the response first, as in y ~ a + b");
    }
    for (Syntax part : List.of(whole, whole.operand(1))) {
      if (List.of("~", "|").contains(part.operator()) && part.operands().size() > 2) {
        throw source.fault(part.operand(2), "a formula has only one " + part.operator());
      }
    }
    return new ModelFormula(source, whole);
  }

  /** Whether it has categories after a bar. */
  public boolean absorbs() {
    return whole.operand(1).operator().equals("|");
  }

  /** The names as they were typed. */
  public List<String> names() {
    return whole.names();
  }

  /**
   * Finds the formula's columns in a table, and multiplies out its terms.
   *
   * @param others what the dot stands for, once the response and absorbed columns are taken out
   */
  public ModelTerms bind(ColumnNames table, List<String> others) {
    Syntax bound = whole.withLeaves(leaf -> resolve(leaf, table));
    Syntax right = bound.operand(1);
    boolean absorbs = absorbs();
    Predictor response = predictor(bound.operand(0), table);
    if (response.basis() != null) {
      throw source.fault(bound, "the response must be one column, or arithmetic on columns");
    }
    List<String> absorbed = absorbs ? absorbed(right.operand(1), table) : List.of();
    List<String> dot = new ArrayList<>(others);
    dot.removeAll(response.value().columns());
    dot.removeAll(absorbed);
    TermAlgebra algebra = new TermAlgebra(absorbs ? right.operand(0) : right, dot, source);
    return new ModelTerms(
        source.text(),
        response,
        algebra.intercept,
        algebra.variables.stream().map(part -> predictor(part, table)).toList(),
        algebra.terms,
        algebra.offsets.values().stream()
            .map(part -> checked(new Arithmetic(part, source), table))
            .toList(),
        absorbed);
  }

  /** A name gets the table's spelling, and a column called pi comes before the constant. */
  private static Syntax resolve(Syntax leaf, ColumnNames table) {
    int column = leaf.form() == Form.NAME ? table.find(leaf.text()) : -1;
    if (leaf.form() == Form.NUMBER && leaf.text().equals(Syntax.PI)) {
      column = table.findExactly(Syntax.PI);
    }
    return column < 0 ? leaf : Syntax.leaf(Form.NAME, table.get(column), leaf.position());
  }

  private Predictor predictor(Syntax part, ColumnNames table) {
    Predictor predictor = Predictor.of(part, source);
    checked(predictor.value(), table);
    if (predictor.value().columns().isEmpty()) {
      throw source.fault(part, "this uses no column");
    }
    return predictor;
  }

  private Arithmetic checked(Arithmetic value, ColumnNames table) {
    for (Syntax name : value.syntax().nameLeaves()) {
      if (table.findExactly(name.text()) < 0) {
        throw source.unknown(name, "column", table.all());
      }
    }
    return value;
  }

  private List<String> absorbed(Syntax sum, ColumnNames table) {
    List<String> columns = new ArrayList<>();
    List<Syntax> parts = sum.operator().equals("+") ? sum.operands() : List.of(sum);
    for (int k = 0; k < parts.size(); k++) {
      Syntax part = parts.get(k);
      boolean named = part.form() == Form.NAME || part.form() == Form.CALL;
      Predictor category = named ? predictor(part, table) : null;
      if (category == null
          || !category.value().isColumn()
          || category.basis() != null
          || (k > 0 && !sum.labels().get(k).equals("+"))) {
        throw source.fault(part, "after the | come only columns, as in y ~ x | firm + year");
      }
      columns.add(category.name());
    }
    return columns;
  }
}
