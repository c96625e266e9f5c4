package org.incnewton.tests.backends;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Predicate;
import org.incnewton.Columns;
import org.incnewton.FormulaSum;
import org.incnewton.testing.Shared;

/** The benchmark's sums on public tables, or on their first rows. */
final class PublicSums {
  private static final String GAMES =
      "p = base + edge*at_home + attack[home%1$s] - defence[away%1$s];"
          + " q = base + attack[away%1$s] - defence[home%1$s];"
          + " exp(p) - home_goals*p + exp(q) - away_goals*q";

  private PublicSums() {}

  /** Some rows of a file whose cells hold no commas or quotes. */
  static Columns slice(String file, Predicate<String[]> wanted) {
    List<String> lines;
    try {
      lines = Files.readAllLines(Shared.path("data/sums/" + file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    List<String[]> rows =
        lines.stream().skip(1).map(line -> line.split(",", -1)).filter(wanted).toList();
    String[] names = lines.get(0).split(",", -1);
    Columns table = Columns.create();
    for (int c = 0; c < names.length; c++) {
      int column = c;
      List<String> cells = rows.stream().map(row -> row[column]).toList();
      table =
          Character.isLetter(cells.get(0).charAt(0))
              ? table.withLevels(names[c], cells)
              : table.withNumbers(names[c], cells.stream().mapToDouble(Double::valueOf).toArray());
    }
    return table;
  }

  static Predicate<String[]> below(int column, int bound) {
    return row -> Integer.parseInt(row[column]) < bound;
  }

  /** Of the games before a year. */
  static FormulaSum football(int end) {
    Columns games = slice("football.csv", below(0, end));
    return FormulaSum.create().plus(games, GAMES.formatted("")).withL2(1);
  }

  /** Of the games before a year. */
  static FormulaSum history(int end) {
    return FormulaSum.create()
        .plus(slice("football.csv", below(0, end)), GAMES.formatted(", year"))
        .plus(
            slice("football-years.csv", below(2, end)),
            "((attack[team, year] - attack[team, next])^2"
                + " + (defence[team, year] - defence[team, next])^2) / (0.02*(next - year))")
        .withL2(0.01);
  }
}
