package org.incnewton.io.internal.table;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TableSample.Stored;
import org.incnewton.io.internal.text.Amount;
import org.incnewton.io.internal.text.Notation;
import org.incnewton.io.internal.text.NumberParser;
import org.incnewton.io.internal.text.NumberStyle;

/**
 * Works out from the sample how a table writes its numbers: each column's notation, the decimal
 * mark, and whether that is beyond doubt. It tells the user what it found.
 */
public final class StyleFinder {
  /** Currencies that are all but always written with commas between thousands. */
  private static final Set<String> WITH_POINT =
      Set.of("$", "US$", "USD", "\u00a3", "GBP", "\u00a5");

  private final TablePlan plan;
  private final TableLayout layout;
  private final Origin origin;
  private final NumberParser withPoint = new NumberParser('.', false);
  private final NumberParser withComma = new NumberParser(',', false);

  /** For each column of numbers that the file stores as text, the sample's numbers as written. */
  private final Map<Integer, List<String>> written = new TreeMap<>();

  private int points;
  private int commas;

  private StyleFinder(TablePlan plan, Origin origin) {
    this.plan = plan;
    this.origin = origin;
    layout = plan.layout;
  }

  /** Completes the plan of a new fit, whose kinds have been chosen. */
  public static void learn(TablePlan plan, @Nullable Character mark, Origin origin) {
    StyleFinder finder = new StyleFinder(plan, origin);
    finder.findNotations((column, found) -> found);
    finder.settle(mark, null);
    finder.noteCodes();
  }

  /**
   * Completes a plan under a model's style; {@code columns} has the file's column for each name.
   */
  public static void follow(
      TablePlan plan,
      @Nullable Character mark,
      NumberStyle known,
      Map<String, Integer> columns,
      Origin origin) {
    Map<Integer, Notation> expected = new HashMap<>();
    columns.forEach((name, column) -> expected.put(column, known.of(name)));
    StyleFinder finder = new StyleFinder(plan, origin);
    finder.findNotations(
        (column, found) -> expected.getOrDefault(column, Notation.PLAIN).given(found));
    finder.settle(mark, known);
  }

  /** The cell without a unit or parentheses. */
  static String numberIn(String cell) {
    Amount amount = NumberParser.isPlain(cell) ? null : Amount.of(cell);
    return amount == null ? cell : amount.number();
  }

  private List<String> writtenValues(int column) {
    return TableLayout.present(layout.sample().written(column), plan.missingValues);
  }

  private void findNotations(BiFunction<Integer, Notation, Notation> choice) {
    for (int column = 0; column < layout.width(); column++) {
      Notation unit = layout.sample().unit(column);
      if (plan.kinds[column] != Kind.SKIP && unit.isUnit()) {
        plan.notations.put(column, choice.apply(column, unit));
        continue;
      } else if (plan.kinds[column] != Kind.NUMBER) {
        continue;
      }
      List<String> cells = writtenValues(column);
      boolean plain = cells.stream().allMatch(NumberParser::isPlain);
      Notation found =
          plain
              ? Notation.PLAIN
              : Notation.areBooleans(cells) ? Notation.BOOLEAN : Notation.of(cells);
      if (layout.sample().stored(column) == Stored.CATEGORIES
          && Notation.areBooleans(layout.values(column, plan.missingValues))) {
        found = Notation.BOOLEAN;
      }
      Notation notation =
          choice.apply(
              column, layout.sample().stored(column) == Stored.DATES ? Notation.DATE : found);
      if (!notation.isPlain()) {
        plan.notations.put(column, notation);
      }
      if (!notation.isDate() && !cells.isEmpty()) {
        written.put(column, plain ? cells : cells.stream().map(StyleFinder::numberIn).toList());
      }
    }
  }

  private void settle(@Nullable Character given, @Nullable NumberStyle known) {
    NumberParser parser = given != null ? new NumberParser(given, true) : chooseMark(known);
    if (!parser.isSettled() && parser.uses('.') && points == 0) {
      findDoubts(known == null);
    }
    plan.readNumbersWith(parser);
    plan.notations.forEach(this::noteNotation);
  }

  private NumberParser chooseMark(@Nullable NumberStyle known) {
    written.values().forEach(cells -> cells.forEach(this::vote));
    boolean expectComma = known != null && known.decimalComma();
    boolean commaWinsTies =
        known != null && expectComma && (known.amidCommas() || layout.separator() != ',');
    boolean comma = commas > points || (commas == points && commaWinsTies);
    NumberParser parser = comma ? withComma : withPoint;
    boolean settled = known != null && known.settled() && comma == expectComma;
    for (Map.Entry<Integer, List<String>> column : written.entrySet()) {
      settled |= !comma && WITH_POINT.contains(plan.notation(column.getKey()).name());
      for (String cell : column.getValue()) {
        settled |= cell.indexOf(comma ? '.' : ',') >= 0 && parser.showsThousands(cell);
      }
    }
    return new NumberParser(comma ? ',' : '.', settled);
  }

  /** Counts a cell that is a number under only one of the marks. */
  private void vote(String cell) {
    if (NumberParser.isAmbiguous(cell)) {
      return;
    }
    if (NumberParser.isPlain(cell)) {
      points += cell.indexOf('.') >= 0 ? 1 : 0;
      return;
    }
    boolean point = !Double.isNaN(withPoint.parse(cell));
    boolean comma = !Double.isNaN(withComma.parse(cell));
    points += point && !comma ? 1 : 0;
    commas += comma && !point ? 1 : 0;
  }

  /**
   * Where nothing shows that a point is the decimal mark, 1.100 may be eleven hundred. It is taken
   * to be in doubt beside a bare 850, and in a new file of semicolons, which go with decimal
   * commas.
   */
  private void findDoubts(boolean isNew) {
    written.forEach(
        (column, cells) -> {
          boolean hundreds = cells.stream().anyMatch(cell -> cell.matches("-?[1-9]\\d\\d"));
          boolean ungrouped = cells.stream().anyMatch(cell -> cell.matches("-?\\d{4,}"));
          boolean pointed = cells.stream().anyMatch(NumberParser::isAmbiguous);
          boolean suspect = hundreds && (pointed || layout.separator() != ',');
          plan.inDoubt.set(column, !ungrouped && (suspect || (isNew && layout.separator() == ';')));
        });
    for (int column = 0; column < layout.width() && !plan.inDoubt.isEmpty(); column++) {
      if (plan.kinds[column] != Kind.NUMBER && layout.separator() != TableLayout.NO_SEPARATOR) {
        writtenValues(column).forEach(this::vote);
      }
    }
    if (points > 0) {
      plan.inDoubt.clear();
    }
  }

  private void noteNotation(int column, Notation notation) {
    String name = "column " + Wording.quote(layout.names().get(column));
    if (notation.isUnit() || notation.equals(Notation.BOOLEAN)) {
      origin.note(
          name
              + " is read as "
              + (notation.isUnit()
                  ? "a number of " + notation.name()
                  : "1 for true and 0 for false"));
      return;
    } else if (notation.isDate()) {
      origin.note(
          name
              + " holds dates"
              + notation.name().substring(Notation.DATE.name().length())
              + ", which are read as days since 1970-01-01");
      return;
    }
    for (String cell : writtenValues(column)) {
      double value = notation.parse(cell, plan.parser());
      if (Double.isFinite(value) && cell.contains(notation.name())) {
        origin.note(
            name
                + " holds amounts in "
                + notation.name()
                + "; "
                + Wording.quote(cell)
                + " is read as "
                + Wording.plain(value));
        return;
      }
    }
  }

  private void noteCodes() {
    written.forEach(
        (column, cells) -> {
          Optional<String> code = cells.stream().filter(StyleFinder::hasLeadingZero).findFirst();
          if (code.isPresent() && plan.mayBeCategorical.get(column)) {
            String name = layout.names().get(column);
            origin.note(
                "column "
                    + Wording.quote(name)
                    + " is read as numbers, though "
                    + Wording.quote(code.get())
                    + " has a leading zero; if these are codes, give "
                    + Wording.call("withCategorical", List.of(name)));
          }
        });
  }

  private static boolean hasLeadingZero(String cell) {
    return cell.length() > 1
        && cell.charAt(0) == '0'
        && cell.charAt(1) != '.'
        && cell.chars().allMatch(Character::isDigit);
  }
}
