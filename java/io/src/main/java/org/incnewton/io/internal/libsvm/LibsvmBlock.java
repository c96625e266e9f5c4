package org.incnewton.io.internal.libsvm;

import java.util.Arrays;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.Packer;
import org.incnewton.io.internal.cache.Piece;
import org.incnewton.io.internal.cache.RowPlaces;
import org.incnewton.io.internal.cache.Unpacker;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.NumberParser;
import org.incnewton.io.internal.text.TextChunks.Chunk;

/** One piece of a LIBSVM file, parsed: {@code label [qid:n] index:value ... [# comment]}. */
final class LibsvmBlock implements Piece {
  private static final int BYTES_PER_ENTRY = 16;
  private static final int BYTES_PER_ROW = 28;
  private static final int INDEX_DIGITS = 16;

  /** Row i holds the entries from {@code starts[i]} to {@code starts[i + 1]}. */
  final int[] starts;

  final long[] indices;
  final double[] values;
  final double[] labels;
  final RowPlaces places = new RowPlaces();
  long rowsBefore;

  private final NumberParser parser = new NumberParser('.', false);
  private final Origin origin;
  private final boolean needsLabels;
  private int entries;
  private long line;

  LibsvmBlock(Chunk chunk, boolean needsLabels, Origin origin) {
    this.origin = origin;
    this.needsLabels = needsLabels;
    char[] text = chunk.text();
    int colons = 0;
    for (int i = 0; i < chunk.length(); i++) {
      colons += text[i] == ':' ? 1 : 0;
    }
    indices = new long[colons];
    values = new double[colons];
    starts = new int[chunk.lines() + 1];
    labels = new double[chunk.lines()];
    line = chunk.firstLine();
    for (int start = 0; start < chunk.length(); line++) {
      int end = start;
      while (end < chunk.length() && text[end] != '\n' && text[end] != '\r') {
        end++;
      }
      parseLine(text, start, end);
      boolean crLf = end + 1 < chunk.length() && text[end] == '\r' && text[end + 1] == '\n';
      start = end + (crLf ? 2 : 1);
    }
  }

  /** From what {@link #pack} wrote. */
  LibsvmBlock(Unpacker in, Origin origin) {
    this.origin = origin;
    needsLabels = true;
    starts = in.ints();
    indices = in.longs();
    values = in.doubles();
    labels = in.doubles();
    places.unpack(in);
    rowsBefore = in.number();
    entries = values.length;
  }

  @Override
  public void pack(Packer out) {
    out.ints(starts, rows() + 1);
    out.longs(indices, entries);
    out.doubles(values, entries);
    out.doubles(labels, rows());
    places.pack(out);
    out.number(rowsBefore);
  }

  @Override
  public int rows() {
    return places.size();
  }

  @Override
  public long rowsRead() {
    return rows();
  }

  @Override
  public long fittedBytes() {
    return (long) BYTES_PER_ENTRY * entries + (long) BYTES_PER_ROW * rows();
  }

  int entries() {
    return entries;
  }

  private void parseLine(char[] text, int from, int to) {
    int row = rows();
    int tokens = 0;
    int start = Cells.skipPadding(text, from, to);
    while (start < to && text[start] != '#') {
      int colon = -1;
      int end = start;
      for (; end < to && !Cells.isPadding(text[end]) && text[end] != '#'; end++) {
        colon = text[end] == ':' && colon < 0 ? end : colon;
      }
      if (tokens++ == 0) {
        labels[row] = colon < 0 ? label(text, start, end) : absentLabel();
      } else if (colon < 0) {
        throw origin.errorAtLine(line, quote(text, start, end) + " is not of the form index:value");
      }
      if (colon >= 0) {
        entry(text, start, colon, end);
      }
      start = Cells.skipPadding(text, end, to);
    }
    if (tokens > 0) {
      refuseRepeats(starts[row]);
      starts[row + 1] = entries;
      places.add(row + 1L, line);
    }
  }

  private double label(char[] text, int from, int to) {
    double label = parser.parsePlain(text, from, to);
    if (Double.isFinite(label)) {
      return label;
    }
    boolean several = new String(text, from, to - from).indexOf(',') >= 0;
    String problem = several ? " has a comma; a row has just one label" : " is not a finite number";
    throw origin.errorAtLine(line, "the label " + quote(text, from, to) + problem);
  }

  private double absentLabel() {
    if (needsLabels) {
      throw origin.errorAtLine(line, "the row has no label");
    }
    return Double.NaN;
  }

  private void entry(char[] text, int from, int colon, int to) {
    long index = index(text, from, colon);
    if (index < 0) {
      String key = new String(text, from, colon - from);
      if (key.equals("qid")) {
        return;
      }
      String problem = "is not a whole number";
      if (key.matches("-\\d+")) {
        problem = "is negative";
      } else if (key.matches("\\d+")) {
        problem = "is above the limit of " + Limits.LIBSVM_INDEX;
      }
      throw origin.errorAtLine(line, "the index in " + quote(text, from, to) + " " + problem);
    }
    double value = parser.parsePrefix(text, colon + 1);
    if (!Double.isFinite(value) || parser.end() != to) {
      throw origin.error(
          "line "
              + line
              + ", index "
              + index
              + ": "
              + quote(text, colon + 1, to)
              + " is not a finite number");
    }
    indices[entries] = index;
    values[entries++] = value;
  }

  /** Negative unless the text is a whole number within the limit. */
  private static long index(char[] text, int from, int to) {
    if (to == from || to - from > INDEX_DIGITS) {
      return -1;
    }
    long index = 0;
    for (int i = from; i < to; i++) {
      if (text[i] < '0' || text[i] > '9') {
        return -1;
      }
      index = 10 * index + (text[i] - '0');
    }
    return index <= Limits.LIBSVM_INDEX ? index : -1;
  }

  private void refuseRepeats(int first) {
    boolean rising = true;
    for (int k = first + 1; k < entries; k++) {
      rising &= indices[k] > indices[k - 1];
    }
    if (rising) {
      return;
    }
    long[] sorted = Arrays.copyOfRange(indices, first, entries);
    Arrays.sort(sorted);
    for (int k = 1; k < sorted.length; k++) {
      if (sorted[k] == sorted[k - 1]) {
        throw origin.errorAtLine(line, "index " + sorted[k] + " appears twice");
      }
    }
  }

  private static String quote(char[] text, int from, int to) {
    return Wording.quote(new String(text, from, to - from));
  }
}
