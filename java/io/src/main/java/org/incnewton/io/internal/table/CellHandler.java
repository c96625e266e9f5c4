package org.incnewton.io.internal.table;

import de.siegmar.fastcsv.reader.CsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.RecordType;
import java.io.Reader;
import java.util.Iterator;
import org.incnewton.io.internal.Limits;

/** Takes cells from the CSV library as slices of its buffer, so that no cell needs a String. */
abstract class CellHandler extends CsvCallbackHandler<Boolean> {
  private final char separator;
  private long line;
  private int width;
  private boolean hasQuotes;

  CellHandler(char separator) {
    this.separator = separator;
  }

  /** One cell, unquoted but not trimmed. The slice is only valid during the call. */
  abstract void cell(int column, char[] text, int from, int to);

  /** Ends the record that began on {@code line}, counted from 0; returns whether to go on. */
  abstract boolean endRecord(long line, int width);

  /** Whether a cell of the record in hand was quoted. */
  final boolean hasQuotes() {
    return hasQuotes;
  }

  final void parse(CsvReader.CsvReaderBuilder builder, Reader text) {
    Iterator<Boolean> records =
        builder
            .fieldSeparator(separator)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .maxBufferSize(2 * Limits.LINE_BYTES)
            .build(this, text)
            .iterator();
    boolean goOn = true;
    while (goOn && records.hasNext()) {
      goOn = records.next();
    }
  }

  @Override
  protected final void beginRecord(long startingLineNumber) {
    line = startingLineNumber - 1;
    width = 0;
    hasQuotes = false;
  }

  @Override
  protected final void addField(char[] text, int offset, int length, boolean quoted) {
    hasQuotes |= quoted;
    // A run of spaces is one separator.
    if (length > 0 || quoted || separator != ' ') {
      cell(width++, text, offset, offset + length);
    }
  }

  @Override
  protected final Boolean buildRecord() {
    return endRecord(line, width);
  }

  @Override
  protected final RecordType getRecordType() {
    return RecordType.DATA;
  }

  @Override
  protected final int getFieldCount() {
    return width;
  }

  @Override
  protected final void setEmpty() {
    width = 0;
  }

  @Override
  protected final void setComment(char[] text, int offset, int length) {
    throw new AssertionError("the parser is not asked to look for comments");
  }
}
