package org.incnewton.io.internal.formula;

import java.util.function.Function;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.basis.Basis;
import org.incnewton.io.internal.basis.NaturalSpline;
import org.incnewton.io.internal.basis.Polynomials;
import org.incnewton.io.internal.basis.Values;
import org.incnewton.io.internal.formula.Syntax.Form;

/**
 * One variable of a formula, before the rows have given it levels or knots.
 *
 * @param isFactor whether {@code factor()} makes a category of the value, which is then a column
 * @param basis finds the functions of the value that {@code poly()} or {@code ns()} stands for
 */
public record Predictor(
    String name, Arithmetic value, boolean isFactor, @Nullable Function<Values, Basis> basis) {

  static Predictor of(Syntax part, FormulaText source) {
    if (part.isCall("factor") || part.isCall("as.factor")) {
      Syntax inside = new Arguments(part, source, "x").required("x");
      Arithmetic value = new Arithmetic(inside, source);
      if (inside.form() != Form.NAME && !value.isCondition()) {
        throw source.fault(inside, "factor() takes a column or a comparison");
      }
      return value.isColumn()
          ? new Predictor(inside.title(), value, true, null)
          : new Predictor(part.title(), value, false, null);
    } else if (part.isCall("poly")) {
      return polynomials(part, source);
    } else if (part.isCall("ns")) {
      return spline(part, source);
    }
    return new Predictor(part.title(), new Arithmetic(part, source), false, null);
  }

  private static Predictor polynomials(Syntax call, FormulaText source) {
    Arguments arguments = new Arguments(call, source, "x", "degree", "raw");
    Arithmetic value = new Arithmetic(arguments.required("x"), source);
    int degree = arguments.count("degree", FormulaLimits.DEGREE);
    boolean raw = arguments.flag("raw");
    return new Predictor(
        call.title(),
        value,
        false,
        values -> raw ? Polynomials.powers(degree) : Polynomials.orthonormal(values, degree));
  }

  private static Predictor spline(Syntax call, FormulaText source) {
    Arguments arguments = new Arguments(call, source, "x", "df", "knots", "Boundary.knots");
    Arithmetic value = new Arithmetic(arguments.required("x"), source);
    int columns = arguments.count("df", FormulaLimits.KNOTS);
    double[] inner = arguments.numbers("knots");
    double[] boundary = arguments.numbers("Boundary.knots");
    if (inner.length > 0 && arguments.optional("df").isPresent()) {
      throw source.fault(arguments.required("df"), "give df or knots, but not both");
    } else if (inner.length > FormulaLimits.KNOTS) {
      throw source.fault(
          arguments.required("knots"), "the limit is " + FormulaLimits.KNOTS + " knots");
    } else if (boundary.length != 0 && boundary.length != 2) {
      throw source.fault(arguments.required("Boundary.knots"), "give two numbers, as in c(0, 10)");
    }
    return new Predictor(
        call.title(),
        value,
        false,
        values -> NaturalSpline.learn(values, columns, inner, boundary));
  }
}
