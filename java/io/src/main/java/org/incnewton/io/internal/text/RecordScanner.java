package org.incnewton.io.internal.text;

import org.incnewton.internal.Nullable;

/**
 * Finds where the last whole record of some text ends, so that the text can be cut there and the
 * pieces parsed side by side. A line break inside quotes does not end a record.
 *
 * <p>Padding outside a quoted cell is moved inside the quotes, in place. Cells are trimmed anyway,
 * and the CSV parser can then run in its strict, fast mode.
 */
public final class RecordScanner {
  /** The separator of text that has no quoting, such as LIBSVM. */
  public static final char NO_QUOTING = '\n';

  private final char[] text;
  private final int length;
  private final char separator;

  /** The characters, and the lines, in whole records. */
  public int end;

  int lines;

  /** The first fault in the quoting, and its line counted from 0. */
  @Nullable String fault;

  int faultLine;

  /** The line where a quote opened that is still open at the end, or -1. */
  int openQuoteLine = -1;

  /** Whether a cell in quotes was seen. */
  boolean quoted;

  /** Scans at once; {@code complete} says that no more text follows. */
  public RecordScanner(char[] text, int length, char separator, boolean complete) {
    this.text = text;
    this.length = length;
    this.separator = separator;
    // A last CR or quote means one thing or another depending on what follows it.
    int linesSeen = scan(complete ? length : length - 1);
    if (complete && openQuoteLine >= 0) {
      fail(openQuoteLine, "a quote opens a cell and is never closed");
    } else if (complete && end < length) {
      end = length;
      lines = linesSeen + 1;
    }
  }

  private int scan(int limit) {
    int line = 0;
    for (int i = nextMark(0, limit); i < limit; i = nextMark(i + 1, limit)) {
      char c = text[i];
      if (c == '\n' || c == '\r') {
        if (c == '\r' && i + 1 < length && text[i + 1] == '\n') {
          i++;
        }
        line++;
        if (openQuoteLine < 0) {
          end = i + 1;
          lines = line;
        }
      } else if (c == '"' && separator != NO_QUOTING) {
        if (openQuoteLine < 0) {
          open(i, line);
        } else if (i + 1 < length && text[i + 1] == '"') {
          i++;
        } else {
          i = close(i);
        }
      }
    }
    return line;
  }

  /** Skips digits, letters and the usual separators: nearly everything. */
  private int nextMark(int from, int limit) {
    int i = from;
    while (i < limit && text[i] > '"') {
      i++;
    }
    return i;
  }

  private void open(int quote, int line) {
    int start = quote;
    while (start > 0 && isPadding(text[start - 1])) {
      start--;
    }
    if (start == 0 || endsCell(text[start - 1])) {
      swap(start, quote);
      openQuoteLine = line;
      quoted = true;
    }
  }

  private int close(int quote) {
    int last = quote;
    while (last + 1 < length && isPadding(text[last + 1])) {
      last++;
    }
    int opened = openQuoteLine;
    openQuoteLine = -1;
    if (last + 1 < length && !endsCell(text[last + 1])) {
      fail(opened, "text follows a cell's closing quote; inside quotes, write a quote twice");
      return quote;
    }
    swap(quote, last);
    return last;
  }

  private boolean isPadding(char c) {
    return (c == ' ' || c == '\t') && c != separator;
  }

  private boolean endsCell(char c) {
    return c == separator || c == '\n' || c == '\r';
  }

  private void swap(int first, int second) {
    char kept = text[first];
    text[first] = text[second];
    text[second] = kept;
  }

  private void fail(int line, String problem) {
    if (fault == null) {
      fault = problem;
      faultLine = line;
    }
  }
}
