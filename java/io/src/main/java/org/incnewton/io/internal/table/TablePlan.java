package org.incnewton.io.internal.table;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.text.NumberParser;

/** What the parser does with each column of one file. */
public final class TablePlan {
  public enum Kind {
    SKIP,
    NUMBER,
    TEXT
  }

  /** What becomes of a row that lacks a value it needs. */
  public enum WhenMissing {
    REFUSE,
    DROP,
    /** It stays, marked, so that predictions line up with the rows of the file. */
    MARK
  }

  public final TableLayout layout;
  public final List<String> missingValues;
  final WhenMissing whenMissing;
  public final Kind[] kinds;

  /** Columns whose missing or unreadable cells become NaN, or code -1, and no more. */
  public final BitSet optional = new BitSet();

  /** Columns that {@code --categorical} could turn into categories. */
  public final BitSet mayBeCategorical = new BitSet();

  /** Each column's place in a dense row that the parser fills, or -1 where it is kept by column. */
  final int[] placesInRow;

  /** The length of those rows; 0 where there are none. */
  public int rowLength;

  /** Whether empty cells alone make a row, as they must where each row gets a prediction. */
  public boolean keepsEmptyRows;

  public TablePlan(TableLayout layout, List<String> missingValues, WhenMissing whenMissing) {
    this.layout = layout;
    this.missingValues = missingValues;
    this.whenMissing = whenMissing;
    kinds = new Kind[layout.width()];
    Arrays.fill(kinds, Kind.SKIP);
    placesInRow = new int[kinds.length];
    Arrays.fill(placesInRow, -1);
  }

  /**
   * Has the features parsed straight into the data set's rows, if all are numbers that no {@code
   * otherUses} need by column.
   */
  public void preferRows(List<Integer> features, List<Integer> otherUses) {
    Set<Integer> distinct = new HashSet<>(features);
    otherUses.forEach(distinct::remove);
    if (distinct.size() == features.size()
        && features.stream().allMatch(c -> kinds[c] == Kind.NUMBER)) {
      features.forEach(column -> placesInRow[column] = rowLength++);
    }
  }

  /** Reads numbers with the mark given, or else with the one that the used columns show. */
  public NumberParser numberParser(@Nullable Character given) {
    return numberParser(given, false);
  }

  /** The same, with a comma if {@code expectComma} and the columns show neither mark plainly. */
  public NumberParser numberParser(@Nullable Character given, boolean expectComma) {
    if (given != null) {
      return new NumberParser(given, true);
    }
    NumberParser withPoint = new NumberParser('.', false);
    NumberParser withComma = new NumberParser(',', false);
    boolean commaWinsTies = expectComma && layout.separator() != ',';
    if (!commaWinsTies && !layout.sampleHolds(',')) {
      return withPoint;
    }
    int commaLead = 0;
    for (int column = 0; column < kinds.length; column++) {
      if (kinds[column] != Kind.NUMBER) {
        continue;
      }
      for (String cell : layout.values(column, missingValues)) {
        boolean point = !Double.isNaN(withPoint.parse(cell));
        boolean comma = !Double.isNaN(withComma.parse(cell));
        if (point != comma && !NumberParser.isAmbiguous(cell)) {
          commaLead += comma ? 1 : -1;
        }
      }
    }
    return commaLead > 0 || (commaLead == 0 && commaWinsTies) ? withComma : withPoint;
  }

  /** What to add to "is not a number" for a cell in the file's data row {@code row}. */
  public String advice(int column, long row) {
    String advice = "";
    if (mayBeCategorical.get(column)) {
      String name = Wording.argument(List.of(layout.names().get(column)));
      advice =
          "; correct it, or give --ignore "
              + name
              + ", --categorical "
              + name
              + " or --missing-values";
    }
    return row == 1 ? advice + " (if this row belongs to the header, delete it)" : advice;
  }
}
