package org.incnewton.io.internal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;

/**
 * The parsed rows of one piece of a table, by column of the file. Arrays may have room to spare.
 */
final class TableBlock {
  static final double[] NO_NUMBERS = {};
  static final int[] NO_CODES = {};

  /** The code of a missing text. */
  static final int MISSING = -1;

  /**
   * The first thing wrong in a block. It becomes an exception once the rows before the block have
   * been counted.
   *
   * @param column -1 for the row as a whole
   * @param problem null when {@code cell} should have been a number
   */
  record Fault(int row, long line, int column, String cell, @Nullable String problem) {}

  /** For each column, its numbers, or its codes and the texts they stand for in this block. */
  final double[][] numbers;

  final int[][] codes;
  final List<List<String>> texts;

  /** The features by row instead, where the plan has them so. */
  final List<double[]> denseRows = new ArrayList<>();

  /** The rows that are held, numbered from 1 within the block. */
  final RowPlaces places = new RowPlaces();

  /** Rows that are held although they lack a value. */
  final BitSet incomplete = new BitSet();

  /** Counts dropped rows too. */
  int rowsRead;

  long rowsBefore;
  @Nullable Fault fault;

  TableBlock(double[][] numbers, int[][] codes, List<List<String>> texts) {
    this.numbers = numbers;
    this.codes = codes;
    this.texts = texts;
  }

  int rows() {
    return places.size();
  }

  long bytes() {
    long bytes = denseRows.isEmpty() ? 0 : 8L * denseRows.size() * denseRows.get(0).length;
    for (int column = 0; column < numbers.length; column++) {
      bytes += 8L * numbers[column].length + 4L * codes[column].length;
      bytes += 64L * texts.get(column).size();
    }
    return bytes;
  }

  /** An error about one cell of the held row {@code index}. */
  InvalidInputException error(int index, String column, String problem, Origin origin) {
    String place = RowPlaces.describe(rowsBefore + places.row(index), places.line(index));
    return origin.error(place + ", column " + Wording.quote(column) + ": " + problem);
  }
}
