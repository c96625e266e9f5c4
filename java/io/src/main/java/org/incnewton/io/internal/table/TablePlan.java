package org.incnewton.io.internal.table;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.text.Notation;
import org.incnewton.io.internal.text.NumberParser;
import org.incnewton.io.internal.text.NumberStyle;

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

  private static final int LONGEST_MARKER = 20;

  public final TableLayout layout;
  public final List<String> missingValues;
  final WhenMissing whenMissing;
  public final Kind[] kinds;

  /** Columns whose missing or unreadable cells become NaN, or code -1, and no more. */
  public final BitSet optional = new BitSet();

  /** Columns of a sum that hold no number at all, and so could only be an index. */
  public final BitSet mayBeIndex = new BitSet();

  /** Columns that {@code --categorical} could turn into categories. */
  public final BitSet mayBeCategorical = new BitSet();

  /** Each column's place in a dense row that the parser fills, or -1 where it is kept by column. */
  final int[] placesInRow;

  /** The length of those rows; 0 where there are none. */
  public int rowLength;

  /** Whether empty cells alone make a row, as they must where each row gets a prediction. */
  public boolean keepsEmptyRows;

  /** The levels of a model, which a last row may have although they sound like a total. */
  public List<List<String>> knownLevels = List.of();

  /** The columns that {@link #leaveOutUnexposedRows} was given, or -1. */
  int exposure = -1;

  int target = -1;

  /** The notations of the columns of numbers, but for the plain ones. */
  final Map<Integer, Notation> notations = new TreeMap<>();

  /** Columns in which a cell such as 1.100 is refused, since it could mean two things. */
  final BitSet inDoubt = new BitSet();

  /** Columns of numbers in which a cell of plain digits needs no second look. */
  final boolean[] isPlain;

  /** For the columns in which fewer texts mean no value, those that still do. */
  private final Map<Integer, List<String>> fewerMissing = new HashMap<>();

  private NumberParser parser = new NumberParser('.', false);
  private double[] numbersMeaningMissing = {};

  public TablePlan(TableLayout layout, List<String> missingValues, WhenMissing whenMissing) {
    this.layout = layout;
    this.missingValues = missingValues;
    this.whenMissing = whenMissing;
    kinds = new Kind[layout.width()];
    Arrays.fill(kinds, Kind.SKIP);
    isPlain = new boolean[kinds.length];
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

  /** Has these texts be levels of a column, although they mean no value in others. */
  public void takeAsLevels(int column, List<String> texts) {
    fewerMissing.put(column, missingValues.stream().filter(text -> !texts.contains(text)).toList());
  }

  List<String> missingTexts(int column) {
    return fewerMissing.getOrDefault(column, missingValues);
  }

  /** Has a fit do without the rows whose exposure is 0. Both columns must be kept by column. */
  public void leaveOutUnexposedRows(int exposureColumn, int targetColumn) {
    exposure = exposureColumn;
    target = targetColumn;
  }

  /** The last step of planning, once the kinds, notations and doubts are known. */
  void readNumbersWith(NumberParser chosen) {
    parser = chosen;
    numbersMeaningMissing =
        missingValues.stream().mapToDouble(parser::parse).filter(Double::isFinite).toArray();
    for (int column = 0; column < kinds.length; column++) {
      isPlain[column] =
          kinds[column] == Kind.NUMBER
              && numbersMeaningMissing.length == 0
              && notation(column).takesBareNumbers()
              && !inDoubt.get(column);
    }
  }

  /** Whether any finite number can be stored as it is, whatever else its row holds. */
  public boolean takesWholeColumns() {
    return exposure < 0
        && numbersMeaningMissing.length == 0
        && !Arrays.asList(kinds).contains(Kind.TEXT);
  }

  /** For the reading thread; others take a copy. */
  public NumberParser parser() {
    return parser;
  }

  double[] numbersMeaningMissing() {
    return numbersMeaningMissing;
  }

  public Notation notation(int column) {
    return notations.getOrDefault(column, Notation.PLAIN);
  }

  /** What a model must keep to read another file as this one is read. */
  public NumberStyle style() {
    Map<String, Notation> named = new LinkedHashMap<>();
    notations.forEach((column, notation) -> named.put(layout.names().get(column), notation));
    return new NumberStyle(
        parser.uses(','), parser.uses(',') && layout.separator() == ',', parser.isSettled(), named);
  }

  /** Why a cell in the file's data row {@code row} gave no number, and what to do about it. */
  public String explain(int column, long row, String cell) {
    String advice = "";
    if (mayBeIndex.get(column)) {
      advice =
          "; a column of texts can only be an index, as in b[column], and dot(w, a, b) takes just the columns that it lists";
      return notation(column).explain(cell, parser, advice);
    }
    if (mayBeCategorical.get(column)) {
      List<String> name = List.of(layout.names().get(column));
      advice =
          "; correct it, or give "
              + Wording.call("withIgnored", name)
              + ", "
              + Wording.call("withCategorical", name)
              + " or "
              + (cell.length() > LONGEST_MARKER
                  ? "withMissingValues"
                  : Wording.call("withMissingValues", List.of(cell)));
    }
    advice += row == 1 ? " (if this row belongs to the header, delete it)" : "";
    return notation(column).explain(cell, parser, advice);
  }
}
