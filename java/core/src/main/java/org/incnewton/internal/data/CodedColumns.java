package org.incnewton.internal.data;

import org.incnewton.InvalidInputException;

/**
 * A table stored by column: numbers, then categories as codes. Code c of category k stands for a 1
 * in column firstColumns[k] + c, and code −1 for no entry at all.
 *
 * @param firstColumns one more than there are categories; the last is the number of columns
 * @param absorbed how many of the last categories are fitted but not reported
 */
public record CodedColumns(
    double[][] numbers, int[][] codes, int[] firstColumns, int rows, int absorbed)
    implements Design {

  /** Checks the shapes and the codes. */
  public static CodedColumns of(double[][] numbers, int[][] codes, int[] levelCounts, int rows) {
    Checks.sameCount("level counts", levelCounts.length, "categories", codes.length);
    for (double[] column : numbers) {
      Checks.sameCount("numbers in a column", column.length, "labels", rows);
    }
    int[] firstColumns = new int[codes.length + 1];
    firstColumns[0] = numbers.length;
    for (int k = 0; k < codes.length; k++) {
      Checks.sameCount("codes in a category", codes[k].length, "labels", rows);
      checkCodes(codes[k], k, levelCounts[k]);
      firstColumns[k + 1] = Math.addExact(firstColumns[k], levelCounts[k]);
    }
    return new CodedColumns(numbers, codes, firstColumns, rows, 0);
  }

  private static void checkCodes(int[] codes, int category, int levels) {
    for (int row = 0; row < codes.length; row++) {
      if (codes[row] < -1 || codes[row] >= levels) {
        throw InvalidInputException.inRow(
            row, "category " + category + " has " + levels + " levels, and no code " + codes[row]);
      }
    }
  }

  /** The same table with its last {@code count} categories absorbed. */
  public CodedColumns absorbing(int count) {
    if (count < 0 || count > codes.length) {
      throw new InvalidInputException(
          "there are " + codes.length + " categories, so " + count + " cannot be absorbed");
    }
    return new CodedColumns(numbers, codes, firstColumns, rows, count);
  }

  /** The columns that a category stands for. */
  public int levels(int category) {
    return firstColumns[category + 1] - firstColumns[category];
  }

  public boolean isAbsorbed(int category) {
    return category >= codes.length - absorbed;
  }

  /** The columns before those of the absorbed categories. */
  public int shownColumns() {
    return firstColumns[codes.length - absorbed];
  }

  @Override
  public int columns() {
    return firstColumns[codes.length];
  }

  @Override
  public long entries() {
    return (long) rows * longestRow();
  }

  @Override
  public int longestRow() {
    return numbers.length + codes.length;
  }

  @Override
  public int readRow(int row, int[] indices, double[] values) {
    int count = 0;
    for (; count < numbers.length; count++) {
      indices[count] = count;
      values[count] = numbers[count][row];
    }
    for (int k = 0; k < codes.length; k++) {
      int code = codes[k][row];
      if (code >= 0) {
        indices[count] = firstColumns[k] + code;
        values[count++] = 1;
      }
    }
    return count;
  }

  @Override
  public Design select(int[] chosen) {
    double[][] chosenNumbers = new double[numbers.length][];
    for (int j = 0; j < numbers.length; j++) {
      chosenNumbers[j] = LabelledRows.select(numbers[j], chosen);
    }
    int[][] chosenCodes = new int[codes.length][chosen.length];
    for (int k = 0; k < codes.length; k++) {
      for (int i = 0; i < chosen.length; i++) {
        chosenCodes[k][i] = codes[k][chosen[i]];
      }
    }
    return new CodedColumns(chosenNumbers, chosenCodes, firstColumns, chosen.length, absorbed);
  }
}
