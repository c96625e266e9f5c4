package org.incnewton.io.internal.table;

import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.TablePlan.Kind;

/**
 * Recognises what people leave below a table: rows of totals and averages, a footnote, or a closing
 * code fence. A word such as "Total" gives a row away, and so do the sums of the rows above it.
 */
final class Footer {
  /** A footer is looked for in so many lines. */
  static final int MOST_LINES = 16;

  private static final Set<String> TOTALS =
      Set.of(
          "total",
          "totals",
          "grand total",
          "subtotal",
          "sum",
          "summe",
          "gesamt",
          "gesamtergebnis",
          "totale",
          "totaal",
          "somme",
          "suma");
  private static final Set<String> MEANS =
      Set.of(
          "average",
          "averages",
          "avg",
          "mean",
          "mittelwert",
          "durchschnitt",
          "moyenne",
          "promedio");

  /** These may be names or levels too, so they count only beside a total or a mean. */
  private static final Set<String> OTHERS =
      Set.of(
          "all",
          "overall",
          "count",
          "n",
          "min",
          "minimum",
          "max",
          "maximum",
          "median",
          "sd",
          "std",
          "stdev",
          "std dev",
          "standard deviation",
          "variance");

  private static final double ROUNDING = 1e-9;

  /** With fewer terms, as in 1, 2, 3, a last row is too often the sum by chance. */
  private static final int FEWEST_TERMS = 3;

  private final TablePlan plan;
  private final Origin origin;
  private final double[] sums;

  /** The words of summary rows that the data has as levels. */
  private final Set<String> levels = new HashSet<>();

  private long rows;

  Footer(TablePlan plan, Origin origin) {
    this.plan = plan;
    this.origin = origin;
    sums = new double[plan.kinds.length];
    plan.knownLevels.forEach(levels -> levels.forEach(this::addLevel));
  }

  /** Takes in rows that lie above the footer. */
  void add(TableBlock block) {
    rows += block.rowsRead;
    for (int column = 0; column < sums.length; column++) {
      sums[column] += block.sums[column];
      if (plan.kinds[column] == Kind.TEXT) {
        block.texts.get(column).forEach(this::addLevel);
      }
    }
  }

  private void addLevel(String text) {
    if (isSummaryWord(word(text))) {
      levels.add(word(text));
    }
  }

  private static String word(String cell) {
    return (cell.endsWith(":") ? cell.substring(0, cell.length() - 1) : cell)
        .toLowerCase(Locale.ROOT);
  }

  private static boolean isSummaryWord(String word) {
    return TOTALS.contains(word) || MEANS.contains(word) || OTHERS.contains(word);
  }

  /**
   * The line on which the footer begins, or the largest long, with a note of what it holds.
   *
   * @param tail the table's last records
   * @param above the rows between them and the blocks that were added
   */
  long firstLine(List<Line> tail, BlockBuilder above) {
    add(above.block());
    int end = tail.size();
    while (end > 0 && isRemark(tail, end - 1)) {
      end--;
    }
    int start = startOfSummaries(tail.subList(0, end));
    for (int i = start; i < tail.size(); i++) {
      String cells = Wording.quote(String.join(" ", tail.get(i).cells()).strip());
      if (i < end) {
        origin.note(
            "line "
                + tail.get(i).number()
                + " sums up the rows above it, and is left out: "
                + cells);
      } else if (!isMarkup(tail.get(i))) {
        origin.note(
            "line " + tail.get(i).number() + " is taken for a footnote, and is left out: " + cells);
      }
    }
    return start < tail.size() ? tail.get(start).number() : Long.MAX_VALUE;
  }

  private boolean isMarkup(Line line) {
    return line.width() == 1
        && (line.cell(0).equals("```") || (line.cell(0).startsWith("#") && sums.length > 1));
  }

  /** A footnote is set off by an empty line, or it could be a row that was cut short. */
  private boolean isRemark(List<Line> tail, int index) {
    if (isMarkup(tail.get(index))) {
      return true;
    }
    for (int i = index; i > 0 && sums.length > 1; i--) {
      Line line = tail.get(i);
      if (line.filled() > 1 || !line.cell(line.firstFilled()).contains(" ")) {
        return false;
      } else if (line.number() > tail.get(i - 1).number() + 1) {
        return true;
      }
    }
    return false;
  }

  /** The first of a closing run of summary rows, or the size. */
  private int startOfSummaries(List<Line> tail) {
    int byWord = tail.size();
    for (int start = 0; start < tail.size(); start++) {
      List<Line> run = tail.subList(start, tail.size());
      if (rows >= 2
          && run.stream().allMatch(line -> !label(line, run).isEmpty() || holdsSums(line))) {
        if (run.stream().anyMatch(line -> holdsSums(line) || holdsMeans(line, run))) {
          return start;
        } else if (byWord == tail.size() && saysSummary(run.get(0), run)) {
          byWord = start;
        }
      }
      for (int column = 0; column < sums.length; column++) {
        double value = number(tail.get(start), column);
        sums[column] += Double.isFinite(value) ? value : 0;
      }
      addLevel(tail.get(start).cell(tail.get(start).firstFilled()));
      rows++;
    }
    return byWord;
  }

  /** The word that begins a summary row, or nothing if the line has none or it is a level. */
  private String label(Line line, List<Line> run) {
    int column = line.firstFilled();
    String word = word(line.cell(column));
    if (!isSummaryWord(word) || levels.contains(word) || column >= sums.length) {
      return "";
    }
    boolean repeated =
        run.stream().filter(other -> word(other.cell(column)).equals(word)).count() > 1
            || plan.layout.sample().cells(column).stream()
                .limit(rows)
                .anyMatch(cell -> word(cell).equals(word));
    return repeated ? "" : word;
  }

  private boolean saysSummary(Line line, List<Line> run) {
    String word = label(line, run);
    return TOTALS.contains(word)
        || (MEANS.contains(word) && plan.kinds[line.firstFilled()] != Kind.TEXT);
  }

  private double number(Line line, int column) {
    if (plan.kinds[column] != Kind.NUMBER) {
      return Double.NaN;
    }
    double stored = line.storedNumber(column);
    return Double.isNaN(stored)
        ? plan.notation(column).parse(line.cell(column), plan.parser())
        : stored;
  }

  /**
   * Whether the line's numbers are the sums so far. With no name, it may have other numbers too.
   */
  private boolean holdsSums(Line line) {
    int numbers = 0;
    int agreeing = 0;
    int telling = 0;
    for (int column = 0; column < sums.length; column++) {
      double value = number(line, column);
      if (Double.isFinite(value)) {
        numbers++;
        if (Math.abs(value - sums[column]) <= ROUNDING * Math.abs(value)) {
          agreeing++;
          telling += value != 0 && (telling > 1 || terms(column) >= FEWEST_TERMS) ? 1 : 0;
        }
      }
    }
    boolean unnamed = line.cell(0).isEmpty() || isSummaryWord(word(line.cell(0)));
    return unnamed
        ? telling > 0 && 2 * agreeing >= numbers && !levels.contains(word(line.cell(0)))
        : telling > 1 && agreeing == numbers && rows > FEWEST_TERMS;
  }

  private long terms(int column) {
    return plan.layout.sample().cells(column).stream()
        .limit(rows)
        .filter(cell -> cell.chars().anyMatch(c -> c >= '1' && c <= '9'))
        .count();
  }

  /** Whether the line says that it holds means, and each is right to the digits that it shows. */
  private boolean holdsMeans(Line line, List<Line> run) {
    return MEANS.contains(label(line, run))
        && IntStream.range(0, sums.length)
            .filter(column -> Double.isFinite(number(line, column)))
            .allMatch(column -> isRounded(sums[column] / rows, number(line, column)));
  }

  private static boolean isRounded(double exact, double shown) {
    int decimals = Math.max(0, BigDecimal.valueOf(shown).stripTrailingZeros().scale());
    return Math.abs(exact - shown) <= 0.5 * Math.pow(10, -decimals) + ROUNDING * Math.abs(exact);
  }
}
