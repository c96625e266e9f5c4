package org.incnewton.io.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.RowPlaces;
import org.incnewton.io.internal.table.TableBlock.Fault;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TablePlan.WhenMissing;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.NumberParser;

/**
 * Gathers cells into a block as a plan says, whatever kind of file they come from. It deals with
 * missing and unreadable cells. An instance belongs to one thread.
 */
public final class BlockBuilder {
  private final TablePlan plan;
  private final Kind[] kinds;
  private final int[] placesInRow;
  private final NumberParser parser;
  private final double[] numbersMeaningMissing;
  private final TextCodes[] textCodes;
  private final TableBlock block;
  private final double[] sums;
  private double[][] denseRows = {};

  // The row in hand. Its faults wait for its end, since a blank or ragged one is another matter.
  private int row;
  private double[] denseRow;
  private @Nullable Cell missing;
  private @Nullable Cell unreadable;

  private record Cell(int column, String text) {}

  /** There must be fewer than {@code capacity} rows. */
  public BlockBuilder(TablePlan plan, int capacity) {
    this.plan = plan;
    parser = plan.parser().forAnotherThread();
    kinds = plan.kinds;
    placesInRow = plan.placesInRow;
    denseRow = new double[plan.rowLength];
    numbersMeaningMissing = plan.numbersMeaningMissing();
    double[][] numbers = new double[kinds.length][];
    int[][] codes = new int[kinds.length][];
    List<List<String>> texts = new ArrayList<>(kinds.length);
    textCodes = new TextCodes[kinds.length];
    for (int column = 0; column < kinds.length; column++) {
      boolean isText = kinds[column] == Kind.TEXT;
      boolean byColumn = kinds[column] == Kind.NUMBER && placesInRow[column] < 0;
      numbers[column] = byColumn ? new double[capacity] : TableBlock.NO_NUMBERS;
      codes[column] = isText ? new int[capacity] : TableBlock.NO_CODES;
      if (isText) {
        textCodes[column] = new TextCodes(plan.missingTexts(column));
      }
      texts.add(isText ? textCodes[column].texts() : List.of());
    }
    block = new TableBlock(numbers, codes, texts);
    sums = new double[kinds.length];
    block.sums = sums;
  }

  /** A cell that the file stores as a number; NaN is a missing one. */
  public void number(int column, double value) {
    if (kinds[column] == Kind.NUMBER && Double.isFinite(value) && !meansMissing(value)) {
      store(column, value);
    } else if (Double.isFinite(value)) {
      text(column, Wording.plain(value));
    } else {
      text(column, Double.isNaN(value) ? "" : Double.toString(value));
    }
  }

  /** A cell that the file stores as text; an empty one is missing. */
  public void text(int column, String cell) {
    char[] text = cell.toCharArray();
    int start = Cells.skipPadding(text, 0, text.length);
    text(column, text, start, Cells.trimPadding(text, start, text.length));
  }

  /** The same for a trimmed slice, which then needs no String. */
  void text(int column, char[] text, int from, int to) {
    if (kinds[column] == Kind.NUMBER) {
      double value = plan.isPlain[column] ? parser.parsePlain(text, from, to) : Double.NaN;
      store(column, Double.isFinite(value) ? value : unusual(column, Cells.clean(text, from, to)));
    } else if (kinds[column] == Kind.TEXT) {
      int code = from < to ? textCodes[column].code(text, from, to) : TableBlock.MISSING;
      block.codes[column][row] = code;
      if (code == TableBlock.MISSING) {
        noteMissing(column, Cells.clean(text, from, to));
      }
    }
  }

  /**
   * Makes all the block's rows at once, for {@link #fillColumn}, where the plan takes whole
   * columns.
   */
  public void addRows(int count) {
    denseRows = new double[denseRow.length == 0 ? 0 : count][denseRow.length];
    block.denseRows.addAll(Arrays.asList(denseRows));
    while (block.rowsRead < count) {
      block.rowsRead++;
      block.places.add(block.rowsRead, RowPlaces.SAME_AS_ROW + block.rowsRead);
    }
  }

  /** Returns whether all are finite. If not, the block must be built anew, cell by cell. */
  public boolean fillColumn(int column, double[] values) {
    int place = placesInRow[column];
    if (place < 0 && kinds[column] == Kind.NUMBER) {
      System.arraycopy(values, 0, block.numbers[column], 0, values.length);
    }
    boolean finite = true;
    for (int i = 0; i < values.length; i++) {
      finite &= Double.isFinite(values[i]);
      if (place >= 0) {
        denseRows[i][place] = values[i];
      }
    }
    return finite;
  }

  /** Puts a number into a column of numbers, unchecked. */
  void store(int column, double value) {
    int place = placesInRow[column];
    if (place >= 0) {
      denseRow[place] = value;
    } else {
      block.numbers[column][row] = value;
    }
    sums[column] += Double.isNaN(value) ? 0 : value;
  }

  private boolean meansMissing(double value) {
    for (double sentinel : numbersMeaningMissing) {
      if (value == sentinel) {
        return true;
      }
    }
    return false;
  }

  private double unusual(int column, String cell) {
    if (cell.isEmpty() || plan.missingValues.contains(cell)) {
      noteMissing(column, cell);
      return Double.NaN;
    }
    boolean inDoubt =
        plan.inDoubt.get(column) && NumberParser.isAmbiguous(StyleFinder.numberIn(cell));
    double value = inDoubt ? Double.NaN : plan.notation(column).parse(cell, parser);
    if (meansMissing(value)) {
      noteMissing(column, cell);
    } else if (Double.isFinite(value)) {
      if (value < 0 && (cell.indexOf('(') >= 0 || cell.endsWith("-"))) {
        block.parenthesised.set(column);
      }
      return value;
    } else if (unreadable == null && !plan.optional.get(column)) {
      unreadable = new Cell(column, cell);
    } else if (block.passedOver == null && plan.optional.get(column)) {
      block.passedOver = new Fault(block.rowsRead + 1, 0, column, cell, null);
    }
    return Double.NaN;
  }

  private void noteMissing(int column, String cell) {
    if (missing == null && !plan.optional.get(column)) {
      missing = new Cell(column, cell);
    }
  }

  /** Ends a row of a file that has no lines, and says whether to go on. */
  public boolean endRow() {
    return endRow(RowPlaces.SAME_AS_ROW + block.rowsRead + 1);
  }

  /** Ends the row that began on {@code line}, and says whether to go on: a fault ends the block. */
  boolean endRow(long line) {
    block.rowsRead++;
    boolean unexposed = isUnexposed();
    block.fault = findFault(line, unexposed);
    if (block.fault == null && unexposed) {
      block.unexposedRows++;
    } else if (block.fault == null && (missing == null || plan.whenMissing == WhenMissing.MARK)) {
      if (missing != null) {
        block.incomplete.set(row);
        Arrays.fill(denseRow, 0);
      }
      if (denseRow.length > 0) {
        block.denseRows.add(denseRow);
        denseRow = new double[denseRow.length];
      }
      block.places.add(block.rowsRead, line);
      row++;
    }
    skipRow();
    return block.fault == null;
  }

  /** Forgets the row in hand, which is no row of the table. */
  void skipRow() {
    missing = null;
    unreadable = null;
  }

  /** Ends the block at the row in hand, which is wrong as a whole. */
  void refuseRow(long line, String problem) {
    block.fault = new Fault(++block.rowsRead, line, -1, "", problem);
  }

  /** A row with no exposure can have no events, so it says nothing about their rate. */
  private boolean isUnexposed() {
    return plan.exposure >= 0 && missing == null && block.numbers[plan.exposure][row] == 0;
  }

  private @Nullable Fault findFault(long line, boolean unexposed) {
    if (unreadable != null) {
      return new Fault(block.rowsRead, line, unreadable.column(), unreadable.text(), null);
    } else if (plan.whenMissing != WhenMissing.REFUSE) {
      return null;
    } else if (missing != null) {
      String what = missing.text().isEmpty() ? "an empty cell" : Wording.quote(missing.text());
      String problem =
          what + " is a missing value; give withMissingDropped(true) to leave out such rows";
      return new Fault(block.rowsRead, line, missing.column(), missing.text(), problem);
    } else if (unexposed
        && (kinds[plan.target] != Kind.NUMBER || block.numbers[plan.target][row] != 0)) {
      String problem =
          "an exposure must be above 0 unless the target is 0 too; correct it, or give"
              + " withMissingDropped(true) to leave out such rows";
      return new Fault(block.rowsRead, line, plan.exposure, "0", problem);
    }
    return null;
  }

  boolean hasFault() {
    return block.fault != null;
  }

  /** The rows so far. */
  public TableBlock block() {
    return block;
  }
}
