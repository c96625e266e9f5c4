package org.incnewton.io.internal.formula;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.basis.Quantiles;
import org.incnewton.io.internal.basis.Values;
import org.incnewton.io.internal.formula.Syntax.Form;
import org.incnewton.io.internal.text.Levels;

/**
 * Rewrites arithmetic so that it no longer depends on the fitted rows: a mean becomes its value,
 * and a level gets the table's spelling. New rows are then computed exactly as the fitted ones
 * were.
 */
final class Settling {
  static final List<String> SUMMARIES = List.of("mean", "sd", "median", "min", "max");

  private final Syntax whole;
  private final FormulaText source;
  private final FittedRows rows;

  /** Whether a last bit can move a row from one side of a threshold to the other. */
  private final boolean steps;

  /** Whether a comparison that has no answer can be overruled, as in x > 0 & log(x) > 1. */
  private final boolean guarded;

  Settling(Syntax whole, FormulaText source, FittedRows rows) {
    this.whole = whole;
    this.source = source;
    this.rows = rows;
    steps =
        whole
            .parts()
            .anyMatch(
                part ->
                    part.isCondition()
                        || part.operator().startsWith("%")
                        || (part.form() == Form.CALL
                            && ArithmeticCompiler.ROUNDINGS.contains(part.text())));
    guarded =
        whole
            .parts()
            .anyMatch(part -> part.isCall("ifelse") || Set.of("&", "|").contains(part.operator()));
  }

  static boolean isSummary(Syntax call) {
    return call.form() == Form.CALL
        && SUMMARIES.contains(call.text())
        && call.labels().stream().filter(label -> !label.equals("na.rm")).count() == 1;
  }

  Syntax result() {
    return whole
        .rewritten(this::settle)
        .rewritten(
            part ->
                part.form() == Form.NUMBER && Syntax.CONSTANTS.containsKey(part.text())
                    ? Syntax.of(part.number(), part.position())
                    : part);
  }

  private Syntax settle(Syntax part) {
    if (isSummary(part)) {
      return summary(part.text(), new Arguments(part, source, "x", "na.rm").required("x"));
    } else if (part.isCall("scale")) {
      return scaled(new Arguments(part, source, "x", "center", "scale"));
    } else if (LevelTest.isOne(part)) {
      return spelled(LevelTest.of(part, source));
    } else if (Syntax.COMPARISONS.contains(part.operator()) && !guarded) {
      part.operands().stream()
          .filter(side -> !side.operands().isEmpty() && !side.names().isEmpty())
          .forEach(side -> rows.requireDefined(new Arithmetic(side, source)));
    }
    return steps ? exactLogarithm(part, source) : part;
  }

  /**
   * In R, log(1000, 10) is exactly 3. Model files of format 2 mean a quotient of two logarithms by
   * it, which falls short, so the exact functions are stored under their own names.
   */
  static Syntax exactLogarithm(Syntax part, FormulaText source) {
    if (part.isCall("log2")) {
      return Syntax.call("logb", part.operand(0), Syntax.of(2, part.position()));
    }
    if (!part.isCall("log") || part.operands().size() != 2) {
      return part;
    }
    Arguments arguments = new Arguments(part, source, "x", "base");
    Syntax base = arguments.required("base");
    double fixed = base.names().isEmpty() ? Arguments.constant(base, source) : Double.NaN;
    return fixed == 10
        ? Syntax.call("log10", arguments.required("x"))
        : fixed == 2 ? Syntax.call("logb", arguments.required("x"), base) : part;
  }

  private Syntax scaled(Arguments arguments) {
    Syntax x = arguments.required("x");
    Syntax centered = x;
    if (isAskedFor(arguments, "center")) {
      centered =
          Syntax.bracketed(x, "-", given(arguments, "center").orElseGet(() -> summary("mean", x)));
    }
    if (!isAskedFor(arguments, "scale")) {
      return Syntax.call("I", centered);
    }
    Syntax spread = given(arguments, "scale").orElse(null);
    return Syntax.bracketed(centered, "/", spread != null ? spread : rootMeanSquare(centered, 0));
  }

  /** The number that an argument gives in place of TRUE or FALSE. */
  private static Optional<Syntax> given(Arguments arguments, String name) {
    return arguments.optional(name).filter(part -> !part.toString().matches("T|F|TRUE|FALSE"));
  }

  private static boolean isAskedFor(Arguments arguments, String name) {
    return given(arguments, name).isPresent() || arguments.flag(name, true);
  }

  private Syntax summary(String function, Syntax of) {
    Values values = rows.values(new Arithmetic(of, source));
    DoubleSummaryStatistics all = new DoubleSummaryStatistics();
    values.forEach(all);
    return switch (function) {
      case "sd" -> rootMeanSquare(of, all.getAverage());
      case "median" -> finite(Quantiles.of(values, new double[] {0.5})[0], of);
      case "min" -> finite(all.getMin(), of);
      case "max" -> finite(all.getMax(), of);
      default -> finite(all.getMin() == all.getMax() ? all.getMin() : all.getAverage(), of);
    };
  }

  /** With R's divisor, one less than the rows. */
  private Syntax rootMeanSquare(Syntax of, double about) {
    DoubleSummaryStatistics squares = new DoubleSummaryStatistics();
    rows.values(new Arithmetic(of, source)).forEach(x -> squares.accept((x - about) * (x - about)));
    double spread = Math.sqrt(squares.getSum() / (double) (squares.getCount() - 1));
    if (!(spread > 0)) {
      throw source.fault(of, "this is the same in every row, so it has no spread");
    }
    return finite(spread, of);
  }

  private Syntax finite(double value, Syntax where) {
    if (!Double.isFinite(value)) {
      throw source.fault(where, "the values are too large to be summed");
    }
    return Syntax.of(value, where.position());
  }

  /** A level that no row has is left out of a list, but a test of such levels alone is a typo. */
  private Syntax spelled(LevelTest test) {
    Levels known = rows.levels(test.column().text());
    List<String> found = known.spellings(test.levels());
    if (found.isEmpty()) {
      throw source.fault(
          test.column(),
          Wording.quote(test.column().text())
              + " has no level "
              + Wording.list(test.levels())
              + "; its levels are "
              + Wording.list(known.list()));
    }
    return new LevelTest(test.column(), found, test.negated()).syntax();
  }
}
