package org.incnewton.io.internal.libsvm;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.text.Chunk;
import org.incnewton.io.internal.text.NumberParser;

/**
 * One piece of a LIBSVM file, parsed: {@code label [qid:n] index:value ... [# comment]}. Its arrays
 * serve for one piece after another.
 */
final class LibsvmBlock {
  private static final int INDEX_DIGITS = 16;
  private static final int FIRST_CAPACITY = 256;

  int rows;

  /** Row i holds the entries from {@code starts[i]} to {@code starts[i + 1]}, indices rising. */
  int[] starts = new int[FIRST_CAPACITY + 1];

  long[] indices = new long[FIRST_CAPACITY];
  double[] values = new double[FIRST_CAPACITY];
  double[] labels = new double[FIRST_CAPACITY];
  long[] lines = new long[FIRST_CAPACITY];

  private final NumberParser parser = new NumberParser('.', false);
  private final Origin origin;
  private final boolean needsLabels;
  private int entries;
  private long line;

  /** Each row's tags, where rows have those in place of a label. */
  final List<long[]> tags = new ArrayList<>();

  private final boolean tagged;

  LibsvmBlock(boolean needsLabels, boolean tagged, Origin origin) {
    this.tagged = tagged;
    this.origin = origin;
    this.needsLabels = needsLabels;
  }

  /** Replaces what the block holds. */
  LibsvmBlock parse(Chunk chunk) {
    byte[] text = chunk.text();
    if (!chunk.isAscii()) {
      blankOut(chunk, "\u00a0");
      blankOut(chunk, "\ufeff");
    }
    rows = 0;
    entries = 0;
    tags.clear();
    line = chunk.firstLine();
    for (int start = 0; start < chunk.length(); line++) {
      int end = parseLine(text, start);
      start = end + (text[end] == '\r' && text[end + 1] == '\n' ? 2 : 1);
    }
    return this;
  }

  /** Turns padding that takes several bytes into spaces. */
  private static void blankOut(Chunk chunk, String padding) {
    byte[] bytes = padding.getBytes(StandardCharsets.UTF_8);
    for (int i = 0; i < chunk.length(); i++) {
      if (Arrays.equals(chunk.text(), i, i + bytes.length, bytes, 0, bytes.length)) {
        Arrays.fill(chunk.text(), i, i + bytes.length, (byte) ' ');
      }
    }
  }

  private static boolean isLineEnd(byte c) {
    return c == '\n' || c == '\r';
  }

  private static boolean endsToken(byte c) {
    return (c >= 0 && c <= ' ') || c == '#';
  }

  /** Returns where the line ends. */
  private int parseLine(byte[] text, int from) {
    int at = skipPadding(text, from);
    if (!endsToken(text[at])) {
      at = skipPadding(text, label(text, at));
      while (!endsToken(text[at])) {
        at = skipPadding(text, entry(text, at));
      }
      putInOrder(starts[rows]);
      lines[rows] = line;
      starts[++rows] = entries;
    }
    while (!isLineEnd(text[at])) {
      at++;
    }
    return at;
  }

  private static int skipPadding(byte[] text, int from) {
    int at = from;
    while (text[at] >= 0 && text[at] <= ' ' && !isLineEnd(text[at])) {
      at++;
    }
    return at;
  }

  private static String token(byte[] text, int from) {
    int end = from;
    while (!endsToken(text[end])) {
      end++;
    }
    return new String(text, from, end - from, StandardCharsets.UTF_8);
  }

  /** Returns where the label ends, which is where it begins if there is none. */
  private int label(byte[] text, int from) {
    if (rows == labels.length) {
      labels = Arrays.copyOf(labels, 2 * rows);
      lines = Arrays.copyOf(lines, 2 * rows);
      starts = Arrays.copyOf(starts, 2 * rows + 1);
    }
    if (tagged) {
      String token = token(text, from);
      String own = token.contains(":") ? "" : token;
      tags.add(
          RowTags.parse(own)
              .orElseThrow(
                  () ->
                      origin.errorAtLine(
                          line,
                          Wording.quote(own)
                              + " is not a list of tags, which are whole numbers from 0")));
      labels[rows] = 0;
      return from + own.length();
    }
    labels[rows] = parser.parsePrefix(text, from);
    if (Double.isFinite(labels[rows]) && endsToken(text[parser.end()])) {
      return parser.end();
    }
    String token = token(text, from);
    if (!token.contains(":")) {
      String problem =
          token.contains(",")
              ? " has a comma; a row has one label, unless one of the first rows has several tags"
              : " is not a finite number";
      throw origin.errorAtLine(line, "the label " + Wording.quote(token) + problem);
    } else if (needsLabels) {
      throw origin.errorAtLine(line, "the row has no label");
    }
    labels[rows] = Double.NaN;
    return from;
  }

  /** Returns where the entry ends. */
  private int entry(byte[] text, int from) {
    int colon = from;
    long index = 0;
    for (char digit; (digit = (char) (text[colon] - '0')) < 10; colon++) {
      index = 10 * index + digit;
    }
    if (text[colon] != ':'
        || colon == from
        || colon - from > INDEX_DIGITS
        || index > Limits.LIBSVM_INDEX) {
      return from + lengthOfQueryId(token(text, from));
    }
    double value = parser.parsePrefix(text, colon + 1);
    if (!Double.isFinite(value) || !endsToken(text[parser.end()])) {
      String place = "line " + line + ", index " + index + ": ";
      throw origin.error(place + Wording.quote(token(text, colon + 1)) + " is not a finite number");
    }
    if (entries == indices.length) {
      indices = Arrays.copyOf(indices, 2 * entries);
      values = Arrays.copyOf(values, 2 * entries);
    }
    indices[entries] = index;
    values[entries++] = value;
    return parser.end();
  }

  /** A token that does not begin with an index can only be a query's ID. */
  private int lengthOfQueryId(String token) {
    if (token.startsWith("qid:")) {
      return token.getBytes(StandardCharsets.UTF_8).length;
    } else if (!token.contains(":")) {
      throw origin.errorAtLine(line, Wording.quote(token) + " is not of the form index:value");
    }
    String key = token.substring(0, token.indexOf(':'));
    String problem = "is not a whole number";
    if (key.matches("-\\d+")) {
      problem = "is negative";
    } else if (key.matches("\\d+")) {
      problem = "is above the limit of " + Limits.LIBSVM_INDEX;
    }
    throw origin.errorAtLine(line, "the index in " + Wording.quote(token) + " " + problem);
  }

  private void putInOrder(int first) {
    boolean rising = true;
    for (int k = first + 1; k < entries; k++) {
      rising &= indices[k] > indices[k - 1];
    }
    if (rising) {
      return;
    }
    long[] givenIndices = Arrays.copyOfRange(indices, first, entries);
    double[] givenValues = Arrays.copyOfRange(values, first, entries);
    Arrays.sort(indices, first, entries);
    for (int k = first + 1; k < entries; k++) {
      if (indices[k] == indices[k - 1]) {
        throw origin.errorAtLine(line, "index " + indices[k] + " appears twice");
      }
    }
    for (int k = 0; k < givenIndices.length; k++) {
      values[Arrays.binarySearch(indices, first, entries, givenIndices[k])] = givenValues[k];
    }
  }
}
