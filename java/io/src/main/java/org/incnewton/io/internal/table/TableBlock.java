package org.incnewton.io.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.Packer;
import org.incnewton.io.internal.cache.Piece;
import org.incnewton.io.internal.cache.RowPlaces;
import org.incnewton.io.internal.cache.Unpacker;

/**
 * The parsed rows of one piece of a table, by column of the file. Arrays may have room to spare.
 */
public final class TableBlock implements Piece {
  private static final int BYTES_PER_ROW = 32;

  public static final int NO_COLUMN = -1;
  public static final double[] NO_NUMBERS = {};
  public static final int[] NO_CODES = {};

  /** The code of a missing text. */
  public static final int MISSING = -1;

  /**
   * The first thing wrong in a block. It becomes an exception once the rows before the block have
   * been counted.
   *
   * @param column -1 for the row as a whole
   * @param problem null when {@code cell} should have been a number
   */
  public record Fault(int row, long line, int column, String cell, @Nullable String problem) {}

  /** For each column, its numbers, or its codes and the texts they stand for in this block. */
  public final double[][] numbers;

  public final int[][] codes;
  public final List<List<String>> texts;

  /** The features by row instead, where the plan has them so. */
  public final List<double[]> denseRows = new ArrayList<>();

  /** The rows that are held, numbered from 1 within the block. */
  public final RowPlaces places = new RowPlaces();

  /** Rows that are held although they lack a value. */
  public final BitSet incomplete = new BitSet();

  /** Counts dropped rows too. */
  public int rowsRead;

  /** How many of them were left out for an exposure of 0. */
  public int unexposedRows;

  /** The columns in which parentheses, or a minus at the end, made a number negative. */
  public final BitSet parenthesised = new BitSet();

  /** The first cell that should have been a number in a column that a prediction can do without. */
  public @Nullable Fault passedOver;

  /** The sum of each column of numbers, dropped rows included, until {@link #place}. */
  double[] sums = NO_NUMBERS;

  public long rowsBefore;
  public @Nullable Fault fault;

  TableBlock(double[][] numbers, int[][] codes, List<List<String>> texts) {
    this.numbers = numbers;
    this.codes = codes;
    this.texts = texts;
  }

  /** Puts the block after so many rows of its file. */
  public void place(long rows) {
    rowsBefore = rows;
    sums = NO_NUMBERS;
  }

  /** Which rows have a weight other than 0: all, if the weights are in {@link #NO_COLUMN}. */
  public IntPredicate weighs(int weightColumn) {
    if (weightColumn == NO_COLUMN) {
      return row -> true;
    }
    double[] weights = numbers[weightColumn];
    return row -> weights[row] != 0;
  }

  @Override
  public int rows() {
    return places.size();
  }

  @Override
  public long rowsRead() {
    return (long) rowsRead - unexposedRows;
  }

  @Override
  public long fittedBytes() {
    long bytes =
        (BYTES_PER_ROW + (denseRows.isEmpty() ? 0 : 8L * denseRows.get(0).length)) * rows();
    for (int column = 0; column < numbers.length; column++) {
      bytes += 8L * numbers[column].length + 4L * codes[column].length;
      bytes += 64L * texts.get(column).size();
    }
    return bytes;
  }

  @Override
  public void pack(Packer out) {
    out.number(numbers.length);
    int[] used =
        IntStream.range(0, numbers.length)
            .filter(column -> numbers[column].length + codes[column].length > 0)
            .toArray();
    out.ints(used, used.length);
    for (int column : used) {
      out.doubles(numbers[column], Math.min(rows(), numbers[column].length));
      out.ints(codes[column], Math.min(rows(), codes[column].length));
      out.texts(texts.get(column));
    }
    out.rows(denseRows);
    places.pack(out);
    out.number(rowsRead);
    out.number(unexposedRows);
    out.number(rowsBefore);
  }

  public static TableBlock unpack(Unpacker in) {
    int width = (int) in.number();
    List<List<String>> texts = new ArrayList<>(Collections.nCopies(width, List.of()));
    TableBlock block = new TableBlock(new double[width][], new int[width][], texts);
    Arrays.fill(block.numbers, NO_NUMBERS);
    Arrays.fill(block.codes, NO_CODES);
    for (int column : in.ints()) {
      block.numbers[column] = in.doubles();
      block.codes[column] = in.ints();
      texts.set(column, in.texts());
    }
    block.denseRows.addAll(in.rows());
    block.places.unpack(in);
    block.rowsRead = (int) in.number();
    block.unexposedRows = (int) in.number();
    block.rowsBefore = in.number();
    return block;
  }

  /** An error about one cell of the held row {@code index}. */
  public InvalidInputException error(int index, String column, String problem, Origin origin) {
    String place = RowPlaces.describe(rowsBefore + places.row(index), places.line(index));
    return origin.error(place + ", column " + Wording.quote(column) + ": " + problem);
  }
}
