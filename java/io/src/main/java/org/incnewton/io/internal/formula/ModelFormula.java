package org.incnewton.io.internal.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.formula.Syntax.Form;
import org.incnewton.io.internal.table.ColumnNames;

/** A formula in R's notation, {@code response ~ terms | absorbed}, before it has met a table. */
public final class ModelFormula {
  private static final Set<String> SWITCHES =
      Set.of("raw", "right", "include.lowest", "center", "scale", "na.rm");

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
        String instruments =
            part.operator().equals("~") && whole.operand(1).operator().equals("|")
                ? "; instrumental variables are not supported"
                : "";
        throw source.fault(
            part.operand(2), "a formula has only one " + part.operator() + instruments);
      }
    }
    return new ModelFormula(source, whole);
  }

  /** Whether it has categories after a bar. */
  public boolean absorbs() {
    return whole.operand(1).operator().equals("|");
  }

  /** The formula {@code Surv(time, event) ~ .}, for two columns. */
  public static ModelFormula survival(String time, String event) {
    return parse(
        new Surv(Arithmetic.column(event), null, List.of()).title(Arithmetic.column(time))
            + " ~ .");
  }

  /** Whether its left-hand side is {@code Surv()}. */
  public boolean hasEvents() {
    return whole.operand(0).isCall("Surv");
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
    Syntax bound = whole.rewritten(part -> resolve(part, table));
    Syntax right = bound.operand(1);
    boolean absorbs = absorbs();
    List<Syntax> sides =
        hasEvents() ? survivalArguments(bound.operand(0)) : List.of(bound.operand(0));
    Predictor response = predictor(sides.get(0), table);
    if (response.shape() instanceof Predictor.Expanded
        || response.shape() instanceof Predictor.Binned
        || (response.isFactor() && (hasEvents() || bound.operand(0).parts().count() > 2))) {
      throw source.fault(bound, "the response must be one column, or arithmetic on columns");
    }
    List<List<String>> absorbed = absorbs ? absorbed(right.operand(1), table) : List.of();
    List<String> dot = new ArrayList<>(others);
    dot.removeAll(bound.operand(0).names());
    List<String> strata = new ArrayList<>();
    findStrata(right, strata, table);
    dot.removeAll(strata);
    absorbed.forEach(dot::removeAll);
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
        absorbed.stream()
            .filter(columns -> columns.size() == 1)
            .map(columns -> columns.get(0))
            .toList(),
        absorbed.stream().filter(columns -> columns.size() > 1).distinct().toList(),
        List.copyOf(algebra.warnings),
        hasEvents() ? survival(sides, strata, table) : null);
  }

  /** The time, the event, and the start if there is one. As in R, a second of two is the event. */
  private List<Syntax> survivalArguments(Syntax call) {
    Arguments arguments = new Arguments(call, source, "time", "time2", "event");
    Syntax first = arguments.required("time");
    if (call.operands().size() == 3) {
      return List.of(arguments.required("time2"), arguments.required("event"), first);
    }
    return List.of(first, arguments.optional("time2").orElseGet(() -> arguments.required("event")));
  }

  private Surv survival(List<Syntax> sides, List<String> strata, ColumnNames table) {
    return new Surv(
        checked(new Arithmetic(sides.get(1), source), table),
        sides.size() > 2 ? checked(new Arithmetic(sides.get(2), source), table) : null,
        strata.stream().distinct().toList());
  }

  /**
   * Adds the columns of each {@code strata()}. {@link TermAlgebra} refuses one that is misplaced.
   */
  private void findStrata(Syntax part, List<String> columns, ColumnNames table) {
    if (!part.isCall("strata")) {
      part.operands().forEach(operand -> findStrata(operand, columns, table));
      return;
    } else if (!hasEvents()) {
      throw source.fault(
          part, "strata() goes with Surv(), as in Surv(time, event) ~ x + strata(g)");
    }
    for (int k = 0; k < Math.max(1, part.operands().size()); k++) {
      Syntax inside = part.operands().isEmpty() ? part : part.operand(k);
      if (inside.form() != Form.NAME || !part.labels().get(k).isEmpty()) {
        throw source.fault(inside, "strata() takes only columns, as in strata(sex, site)");
      }
      columns.add(predictor(inside, table).name());
    }
  }

  /** A name gets the table's spelling, and a column comes before a constant of its name. */
  private static Syntax resolve(Syntax part, ColumnNames table) {
    int column = part.form() == Form.NAME ? table.find(part.text()) : -1;
    if (part.form() == Form.NUMBER && part.text().equals(Syntax.PI)) {
      column = table.findExactly(Syntax.PI);
    } else if (column < 0
        && part.form() == Form.NAME
        && Syntax.CONSTANTS.containsKey(part.text())) {
      return Syntax.leaf(Form.NUMBER, part.text(), part.position());
    } else if (part.form() == Form.CALL) {
      return withSwitches(part);
    }
    return column < 0 ? part : Syntax.leaf(Form.NAME, table.get(column), part.position());
  }

  /** In raw = T, the T is no column, even where the table has one named t. */
  private static Syntax withSwitches(Syntax call) {
    List<Syntax> arguments = new ArrayList<>(call.operands());
    for (int k = 0; k < arguments.size(); k++) {
      Syntax value = arguments.get(k);
      if (SWITCHES.contains(call.labels().get(k))
          && value.toString().matches("(?i)T|F|TRUE|FALSE")) {
        arguments.set(
            k, Syntax.leaf(Form.NUMBER, value.text().toUpperCase(Locale.ROOT), value.position()));
      }
    }
    return new Syntax(Form.CALL, call.text(), arguments, call.labels(), call.position());
  }

  private Predictor predictor(Syntax part, ColumnNames table) {
    Predictor predictor = Predictor.of(part, source);
    checked(predictor.value(), table);
    if (predictor.value().inputs().isEmpty()) {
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

  /** For each absorbed category, its column or the columns whose levels it combines. */
  private List<List<String>> absorbed(Syntax sum, ColumnNames table) {
    List<List<String>> categories = new ArrayList<>();
    List<Syntax> parts = sum.operator().equals("+") ? sum.operands() : List.of(sum);
    for (int k = 0; k < parts.size(); k++) {
      if (k > 0 && !sum.labels().get(k).equals("+")) {
        throw notAbsorbable(parts.get(k));
      }
      categories.add(combined(parts.get(k), table).distinct().toList());
    }
    return categories;
  }

  private Stream<String> combined(Syntax part, ColumnNames table) {
    if (Set.of("^", ":").contains(part.operator())) {
      return part.operands().stream().flatMap(one -> combined(one, table));
    }
    Predictor category =
        part.form() == Form.NAME || part.form() == Form.CALL ? predictor(part, table) : null;
    if (category == null || !category.isColumn()) {
      throw notAbsorbable(part);
    }
    return Stream.of(category.name());
  }

  private InvalidInputException notAbsorbable(Syntax part) {
    return source.fault(
        part,
        "after the | come only columns and their combinations, as in y ~ x | firm + state^year");
  }
}
