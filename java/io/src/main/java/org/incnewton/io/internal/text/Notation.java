package org.incnewton.io.internal.text;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.incnewton.io.internal.Wording;

/**
 * How a column writes its numbers.
 *
 * @param name as a model file keeps it: nothing for plain numbers, a currency, a percent sign,
 *     "boolean", a unit of time, or the name of one of the notations for dates
 */
public record Notation(String name) {
  public static final Notation PLAIN = new Notation("");
  public static final Notation PERCENT = new Notation("%");
  public static final Notation DATE = new Notation("date");
  static final Notation DAY_FIRST = new Notation("date, day first");
  static final Notation MONTH_FIRST = new Notation("date, month first");

  public static final Notation BOOLEAN = new Notation("boolean");

  /** The units of a duration, each a thousandth of the one before. */
  public static final List<Notation> DURATIONS =
      Stream.of("seconds", "milliseconds", "microseconds", "nanoseconds")
          .map(Notation::new)
          .toList();

  private static final String PERIOD = "period[";

  /** For pandas' type of this name: a unit if it counts periods, such as months. */
  public static Notation ofPandas(String type) {
    return type.startsWith(PERIOD) ? new Notation(type) : PLAIN;
  }

  public static boolean areBooleans(List<String> cells) {
    return !cells.isEmpty() && cells.stream().noneMatch(cell -> Double.isNaN(truth(cell)));
  }

  private static double truth(String cell) {
    return cell.equalsIgnoreCase("true") ? 1 : cell.equalsIgnoreCase("false") ? 0 : Double.NaN;
  }

  /** Whether it is a unit of time, which only a file's types can give. */
  public boolean isUnit() {
    return DURATIONS.contains(this) || name.startsWith(PERIOD);
  }

  /** Whether some notation reads the cell as a number. */
  public static boolean readsAsNumber(String cell) {
    return NumberParser.looksNumeric(cell) || Amount.of(cell) != null || Dates.isDate(cell);
  }

  /** The notation of most of a column's cells. A currency need not be repeated in each. */
  public static Notation of(List<String> cells) {
    Map<String, Integer> units = new TreeMap<>();
    List<String> dates = new ArrayList<>();
    for (String cell : cells) {
      if (NumberParser.looksNumeric(cell)) {
        continue;
      }
      Amount amount = Amount.of(cell);
      if (amount != null && !amount.unit().isEmpty()) {
        units.merge(amount.unit(), 1, Integer::sum);
      } else if (Dates.isDate(cell)) {
        dates.add(cell);
      }
    }
    if (2 * dates.size() > cells.size()) {
      long dayFirst = dates.stream().filter(cell -> !Double.isNaN(Dates.parse(cell, true))).count();
      long monthFirst =
          dates.stream().filter(cell -> !Double.isNaN(Dates.parse(cell, false))).count();
      return dayFirst == monthFirst ? DATE : dayFirst > monthFirst ? DAY_FIRST : MONTH_FIRST;
    }
    if (2 * units.getOrDefault(PERCENT.name, 0) < cells.size()) {
      units.remove(PERCENT.name);
    }
    return units.isEmpty()
        ? PLAIN
        : new Notation(Collections.max(units.entrySet(), Map.Entry.comparingByValue()).getKey());
  }

  public boolean isPlain() {
    return name.isEmpty();
  }

  public boolean isDate() {
    return name.startsWith(DATE.name);
  }

  /** Not so for percentages, where 8.9 could mean 8.9% or 890%, nor for dates. */
  public boolean takesBareNumbers() {
    return !isDate() && !name.equals(PERCENT.name);
  }

  /** The notation in which to read a file that shows {@code found}, for a model of this one. */
  public Notation given(Notation found) {
    boolean addsCurrency = isPlain() && found.takesBareNumbers();
    boolean showsOrder = isDate() && found.isDate() && !found.name.equals(DATE.name);
    return addsCurrency || showsOrder ? found : this;
  }

  /** The number that a cleaned cell stands for, or NaN. */
  public double parse(String cell, NumberParser parser) {
    if (isDate()) {
      double days = Dates.parse(cell);
      return Double.isNaN(days) && !name.equals(DATE.name)
          ? Dates.parse(cell, name.equals(DAY_FIRST.name))
          : days;
    }
    double bare = parser.parse(cell);
    if (!Double.isNaN(bare)) {
      return takesBareNumbers() || bare == 0 ? bare : Double.NaN;
    }
    if (equals(BOOLEAN)) {
      return truth(cell);
    }
    Amount amount = Amount.of(cell);
    if (amount == null
        || !(amount.unit().equals(name) || (amount.unit().isEmpty() && takesBareNumbers()))) {
      return Double.NaN;
    }
    double value = parser.parse(amount.number());
    // Moving the decimal point gives the very double that 0.089 does; dividing need not.
    return takesBareNumbers() || !Double.isFinite(value)
        ? value
        : BigDecimal.valueOf(value).movePointLeft(2).doubleValue();
  }

  /** Why {@link #parse} gave no finite number, and what to do about it. */
  public String explain(String cell, NumberParser parser, String advice) {
    String quoted = Wording.quote(cell);
    if (isDate()) {
      return quoted
          + (Dates.isDate(cell)
              ? " leaves it open which is the day and which the month"
              : " is not a date")
          + "; write dates as 2024-02-29"
          + advice;
    }
    Amount amount = Amount.of(cell);
    String unit = amount == null ? "" : amount.unit();
    if (amount == null && (takesBareNumbers() || !NumberParser.looksNumeric(cell))) {
      return parser.explain(cell, advice);
    } else if (amount != null && (unit.equals(name) || (unit.isEmpty() && takesBareNumbers()))) {
      return parser.explain(amount.number(), advice);
    }
    String column =
        isPlain() ? "plain numbers" : equals(BOOLEAN) ? "booleans" : "amounts in " + name;
    return quoted + " does not match the column's " + column + advice;
  }
}
