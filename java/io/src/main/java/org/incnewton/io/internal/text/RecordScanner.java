package org.incnewton.io.internal.text;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.incnewton.internal.Nullable;

/**
 * Finds where the last whole record of some text ends, so that the text can be cut there and the
 * pieces parsed side by side. A line break inside quotes does not end a record.
 *
 * <p>Padding outside a quoted cell is moved inside the quotes, in place. Cells are trimmed anyway,
 * and the CSV parser can then run in its strict, fast mode. Where spaces separate cells, a tab
 * outside quotes becomes one.
 */
public final class RecordScanner {
  /** The separator of text that has no quoting, such as LIBSVM. */
  public static final char NO_QUOTING = '\n';

  private final byte[] text;
  private final int length;
  private final char separator;
  private final byte[] separatorBytes;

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
  public RecordScanner(byte[] text, int length, char separator, boolean complete) {
    this.text = text;
    this.length = length;
    this.separator = separator;
    separatorBytes = String.valueOf(separator).getBytes(StandardCharsets.UTF_8);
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
      byte c = text[i];
      if (c == '\n' || c == '\r') {
        if (c == '\r' && i + 1 < length && text[i + 1] == '\n') {
          i++;
        }
        line++;
        if (openQuoteLine < 0) {
          end = i + 1;
          lines = line;
        }
      } else if (c == '\t' && separator == ' ' && openQuoteLine < 0) {
        text[i] = ' ';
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
    for (; separator != ' ' && i < limit - Long.BYTES; i += Long.BYTES) {
      long word = EightBytes.at(text, i);
      long marks =
          EightBytes.matches(word, '\n')
              | EightBytes.matches(word, '\r')
              | EightBytes.matches(word, '"');
      if (marks != 0) {
        return i + Long.numberOfTrailingZeros(marks) / Byte.SIZE;
      }
    }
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
    if (start == 0 || isLineEnd(text[start - 1]) || isSeparatorAt(start - separatorBytes.length)) {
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
    if (last + 1 < length && !isLineEnd(text[last + 1]) && !isSeparatorAt(last + 1)) {
      fail(opened, "text follows a cell's closing quote; inside quotes, write a quote twice");
      return quote;
    }
    swap(quote, last);
    return last;
  }

  private boolean isPadding(byte c) {
    return (c == ' ' || c == '\t') && c != separator && separator != ' ';
  }

  private static boolean isLineEnd(byte c) {
    return c == '\n' || c == '\r';
  }

  private boolean isSeparatorAt(int index) {
    int count = separatorBytes.length;
    if (count == 1) {
      return text[index] == separator || (separator == ' ' && text[index] == '\t');
    }
    // One that the end of the text cuts in two is looked at again with the next piece.
    int seen = Math.min(count, length - index);
    return index >= 0 && Arrays.equals(text, index, index + seen, separatorBytes, 0, seen);
  }

  private void swap(int first, int second) {
    byte kept = text[first];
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
