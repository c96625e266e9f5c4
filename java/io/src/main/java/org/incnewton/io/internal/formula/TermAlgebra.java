package org.incnewton.io.internal.formula;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.formula.Syntax.Form;

/**
 * Multiplies out the right-hand side of a formula, as R's {@code terms} does. A term is a set of
 * variables, which are numbered in order of appearance.
 */
final class TermAlgebra {
  final List<Syntax> variables = new ArrayList<>();

  /** Main effects first, then pairs, and so on. */
  final List<BitSet> terms;

  /** By their text, since R counts a repeated one once. */
  final Map<String, Syntax> offsets = new LinkedHashMap<>();

  /** What R takes in silence, though it is seldom meant. */
  final Set<String> warnings = new LinkedHashSet<>();

  boolean intercept = true;

  private final FormulaText source;
  private final List<String> others;
  private final Map<String, Integer> numbers = new HashMap<>();
  private long crossings;

  /** Where a part stands: added to the model, taken from it, or inside an interaction. */
  private enum Place {
    ADDED,
    REMOVED,
    CROSSED;

    Place negated() {
      return this == CROSSED ? this : this == ADDED ? REMOVED : ADDED;
    }
  }

  /** The dot stands for the {@code others}. */
  TermAlgebra(Syntax side, List<String> others, FormulaText source) {
    this.source = source;
    this.others = others;
    terms =
        expand(side, Place.ADDED).stream()
            .sorted(Comparator.comparingInt(BitSet::cardinality))
            .toList();
  }

  private Set<BitSet> expand(Syntax part, Place place) {
    Set<BitSet> result = new LinkedHashSet<>();
    switch (part.form()) {
      case BRACKETS -> result = expand(part.operand(0), place);
      case CHAIN -> result = chain(part, place);
      case NUMBER -> setIntercept(part, place);
      case TEXT ->
          throw source.fault(
              part, "a name with spaces or signs goes in backticks, as in `net income`");
      case SIGN -> {
        if (part.text().equals("!")) {
          throw source.fault(part, misplaced("!"));
        }
        boolean minus = part.text().equals("-");
        Set<BitSet> signed = expand(part.operand(0), minus ? place.negated() : place);
        result = minus ? result : signed;
      }
      case DOT -> {
        for (String column : others) {
          add(result, variable(Syntax.leaf(Form.NAME, column, part.position())), part);
        }
      }
      case NAME, CALL -> {
        if (part.isCall("strata")) {
          if (place != Place.ADDED) {
            throw source.fault(
                part, "strata can only be added, as in Surv(time, event) ~ x + strata(g)");
          }
        } else if (!part.isCall("offset")) {
          result.add(variable(part));
        } else if (place == Place.ADDED) {
          offsets.put(part.toString(), new Arguments(part, source, "object").required("object"));
        } else {
          throw source.fault(part, "an offset can only be added, as in y ~ x + offset(z)");
        }
      }
    }
    return result;
  }

  private void setIntercept(Syntax number, Place place) {
    double value = number.number();
    if ((value != 0 && value != 1) || place == Place.CROSSED) {
      throw source.fault(
          number, "only 0 and 1 are terms, and only on their own; arithmetic goes inside I()");
    }
    intercept = (value == 1) == (place == Place.ADDED);
  }

  private BitSet variable(Syntax part) {
    Integer known = numbers.putIfAbsent(part.toString(), variables.size());
    BitSet term = new BitSet();
    term.set(known == null ? variables.size() : known);
    if (known == null) {
      variables.add(part);
    }
    return term;
  }

  private Set<BitSet> chain(Syntax chain, Place place) {
    if (chain.operator().startsWith("|")) {
      throw source.fault(
          chain.operand(1),
          "random effects such as (1 | site) are not supported; to absorb a category, put one | outside all brackets, as in y ~ x | site");
    }
    Place inner = Set.of("+", "-").contains(chain.operator()) ? place : Place.CROSSED;
    Set<BitSet> result = expand(chain.operand(0), inner);
    for (int k = 1; k < chain.operands().size(); k++) {
      Syntax operand = chain.operand(k);
      String operator = chain.labels().get(k);
      if (Set.of("*", ":").contains(operator)
          && operand.toString().equals(chain.operand(k - 1).toString())) {
        warnOfSelfProduct(chain, operand);
      }
      switch (operator) {
        case "+" -> addAll(result, expand(operand, inner), operand);
        case "-" -> result.removeAll(expand(operand, inner.negated()));
        case ":" -> result = cross(result, expand(operand, inner), operand);
        case "%in%" -> result = cross(result, together(expand(operand, inner)), operand);
        case "/" ->
            addAll(result, cross(together(result), expand(operand, inner), operand), operand);
        case "^" -> {
          if (operand.form() == Form.NUMBER && operand.number() > 1) {
            warnOfSelfProduct(chain, chain.operand(0));
          }
          result = power(result, operand);
        }
        case "*" -> {
          Set<BitSet> right = expand(operand, inner);
          Set<BitSet> crossed = cross(result, right, operand);
          addAll(result, right, operand);
          addAll(result, crossed, operand);
        }
        default -> throw source.fault(operand, misplaced(operator));
      }
    }
    return result;
  }

  private void warnOfSelfProduct(Syntax product, Syntax factor) {
    Syntax bare = factor.form() == Form.BRACKETS ? factor.operand(0) : factor;
    if (bare.form() == Form.NAME || bare.form() == Form.CALL) {
      warnings.add(
          "in a formula a term times itself is that term, so "
              + Wording.quote(product.toString())
              + " holds no power; for one, write "
              + Wording.printable("I(" + product.toString().replace(":", " * ") + ")"));
    }
  }

  private static String misplaced(String operator) {
    return operator.equals("~")
        ? "a formula has one ~, outside all brackets"
        : operator.startsWith("%")
            ? "arithmetic goes inside I(), as in I(x %% 7)"
            : "a comparison goes inside I(), as in I(x > 0)";
  }

  private Set<BitSet> power(Set<BitSet> base, Syntax exponent) {
    double order = exponent.form() == Form.NUMBER ? exponent.number() : 0;
    if (order < 1 || order != Math.rint(order)) {
      throw source.fault(
          exponent, "this must be a whole number from 1; a power of a column is I(x^0.5)");
    }
    Set<BitSet> result = base;
    for (int times = 1; times < Math.min(order, base.size()); times++) {
      result = cross(base, result, exponent);
    }
    return result;
  }

  /** The one term that has all their variables. */
  private static Set<BitSet> together(Set<BitSet> terms) {
    BitSet all = new BitSet();
    terms.forEach(all::or);
    return Set.of(all);
  }

  private Set<BitSet> cross(Set<BitSet> left, Set<BitSet> right, Syntax where) {
    Set<BitSet> result = new LinkedHashSet<>();
    for (BitSet first : left) {
      for (BitSet second : right) {
        if (++crossings > FormulaLimits.CROSSINGS) {
          throw pastLimit(where, FormulaLimits.CROSSINGS, "product");
        }
        BitSet both = (BitSet) first.clone();
        both.or(second);
        add(result, both, where);
      }
    }
    return result;
  }

  private void addAll(Set<BitSet> terms, Set<BitSet> more, Syntax where) {
    more.forEach(term -> add(terms, term, where));
  }

  private void add(Set<BitSet> terms, BitSet term, Syntax where) {
    if (terms.add(term) && terms.size() > Math.max(FormulaLimits.TERMS, others.size())) {
      throw pastLimit(where, FormulaLimits.TERMS, "term");
    }
  }

  private RuntimeException pastLimit(Syntax where, int limit, String noun) {
    return source.fault(
        where, "it expands to more than the limit of " + Wording.count(limit, noun));
  }
}
