package org.incnewton.io.internal.excel;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.time.Duration;
import java.time.LocalTime;
import java.util.Objects;
import javax.xml.stream.XMLStreamException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.Line;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.Dates;
import org.incnewton.io.internal.text.Notation;
import org.incnewton.io.internal.text.NumberParser;

/** The rows of one sheet, with dates spelled out and formulas as their stored values. */
final class SheetRows {
  /** The serial numbers of 1970-01-01, in a workbook that counts from 1900 and from 1904. */
  private static final int EPOCH_FROM_1900 = 25_569;

  private static final int EPOCH_FROM_1904 = 24_107;

  /** Excel counts a 29 February 1900, which there never was. */
  private static final int FALSE_LEAP_DAY = 60;

  private static final int LAST_DAY = 2_958_465;
  private static final int MOST_COLUMNS = 16_384;
  private static final int LETTERS = 26;

  private final Xml xml;
  private final BookParts book;
  private final MergedCells merged;
  private final Origin origin;
  private final NumberParser parser = new NumberParser('.', false);
  private long rowNumber;
  private long formulas;
  private boolean anyFormulaIsNotZero;

  /** Until one is, an empty formula was never computed; after that, it gave an empty text. */
  private boolean anyFormulaIsComputed;

  SheetRows(Xml xml, BookParts book, MergedCells merged, Origin origin) {
    this.xml = xml;
    this.book = book;
    this.merged = merged;
    this.origin = origin;
  }

  /** The column of a reference such as AB12, counted from 0. */
  static int columnOf(String reference) {
    int column = 0;
    for (int i = 0;
        i < reference.length() && Character.isLetter(reference.charAt(i)) && column <= MOST_COLUMNS;
        i++) {
      column = LETTERS * column + Character.toUpperCase(reference.charAt(i)) - 'A' + 1;
    }
    return Objects.checkIndex(column - 1, MOST_COLUMNS);
  }

  static long rowOf(String reference) {
    return Long.parseLong(reference.replaceFirst("^\\D+", ""));
  }

  /** The next row that is not empty, or null. */
  @Nullable
  Line next() throws XMLStreamException {
    while (xml.find("row")) {
      rowNumber = xml.attribute("r").isEmpty() ? rowNumber + 1 : Long.parseLong(xml.attribute("r"));
      RowCells row = new RowCells();
      for (int column = -1; xml.next("row"); ) {
        if (xml.is("c")) {
          String reference = xml.attribute("r");
          column =
              reference.isEmpty()
                  ? Objects.checkIndex(column + 1, MOST_COLUMNS)
                  : columnOf(reference);
          readCell(column, row);
        }
      }
      merged.fill(rowNumber, row);
      if (!row.isEmpty()) {
        return row.line(rowNumber);
      }
    }
    if (formulas > 1 && !anyFormulaIsNotZero) {
      origin.note(
          "every formula's stored value is 0; if a program wrote them, open the workbook in a spreadsheet and recalculate it");
    }
    return null;
  }

  private void readCell(int column, RowCells row) throws XMLStreamException {
    String type = xml.attribute("t");
    String style = xml.attribute("s");
    String value = "";
    boolean formula = false;
    while (xml.next("c")) {
      formula |= xml.is("f");
      value = xml.is("v") ? Xml.unescaped(xml.text()) : xml.is("is") ? xml.richText() : value;
    }
    value = Cells.clean(value);
    switch (value.isEmpty() ? "str" : type) {
      case "", "n" ->
          setNumber(
              column,
              JavaDoubleParser.parseDouble(value),
              !style.isEmpty() && book.dateStyles.get(Integer.parseInt(style)),
              value,
              row);
      case "s" -> row.set(column, book.texts.get(Integer.parseInt(value)), Double.NaN);
      case "b" ->
          row.set(
              column, value.equals("0") || value.equals("false") ? "FALSE" : "TRUE", Double.NaN);
      case "d" -> setIsoDate(column, value, row);
      default -> row.set(column, value, Double.NaN);
    }
    if (formula) {
      countFormula(value, row.number(column));
    }
  }

  private void setNumber(
      int column, double number, boolean showsDate, String written, RowCells row) {
    if (!Double.isFinite(number)) {
      row.set(column, written, Double.NaN);
    } else if (showsDate && number >= 0 && number <= LAST_DAY) {
      double days =
          book.countsFrom1904
              ? number - EPOCH_FROM_1904
              : number - EPOCH_FROM_1900 + (number < FALSE_LEAP_DAY ? 1 : 0);
      row.set(column, Dates.format(days), Double.NaN);
    } else {
      row.set(column, Wording.plain(number), number);
    }
  }

  /** A time or a duration is a number of days, just as where it is stored as a number. */
  private void setIsoDate(int column, String value, RowCells row) {
    String iso = value.replaceFirst("(\\.\\d{9})\\d+", "$1");
    if (iso.matches("-?P.*|T?\\d\\d:.*")) {
      double nanos =
          (double)
              (iso.contains("P")
                  ? Duration.parse(iso).toNanos()
                  : LocalTime.parse(iso.replaceAll("[TZ]", "")).toNanoOfDay());
      setNumber(column, nanos / 1e9 / Dates.SECONDS_PER_DAY, false, value, row);
    } else {
      double days = Notation.DATE.parse(iso, parser);
      row.set(column, Double.isNaN(days) ? value : Dates.format(days), Double.NaN);
    }
  }

  private void countFormula(String value, double number) {
    formulas++;
    anyFormulaIsComputed |= !value.isEmpty();
    anyFormulaIsNotZero |= number != 0;
    if (!anyFormulaIsComputed) {
      origin.note(
          "a formula has no stored value, and counts as missing; if a program wrote it, open the workbook in a spreadsheet and save it");
    }
  }
}
