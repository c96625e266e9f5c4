package org.incnewton.internal.data;

/**
 * Lays out by row a table that is nearly all numbers. One column of text would otherwise cost
 * thousands of numbers the kernels, the screening and the shared folds that dense rows have.
 */
public final class DenseCopy {
  /** With fewer numbers, a table is fitted nearly as fast by column. */
  private static final int FEWEST_NUMBERS = 100;

  /** The most columns of levels for each number, and the most of the heap that a copy takes. */
  private static final double MOST_SHARE = 0.25;

  /** So many columns are read side by side, and stay in cache while the rows go by. */
  private static final int BLOCK = 64;

  private DenseCopy() {}

  /** The same rows, which are dense if that pays and there is room. */
  public static LabelledRows ifFaster(LabelledRows rows) {
    return rows.design() instanceof CodedColumns coded && pays(coded)
        ? new LabelledRows(
            of(coded),
            rows.labels(),
            rows.weights(),
            rows.offsets(),
            rows.columnNames(),
            rows.followUp())
        : rows;
  }

  private static boolean pays(CodedColumns table) {
    int numbers = table.numbers().length;
    return table.absorbed() == 0
        && numbers >= FEWEST_NUMBERS
        && table.columns() - numbers <= MOST_SHARE * numbers
        && (double) Double.BYTES * table.rows() * table.columns()
            <= MOST_SHARE * Runtime.getRuntime().maxMemory();
  }

  private static Design of(CodedColumns table) {
    double[][] rows = new double[table.rows()][table.columns()];
    double[][] numbers = table.numbers();
    for (int first = 0; first < numbers.length; first += BLOCK) {
      for (int row = 0; row < rows.length; row++) {
        gather(numbers, first, row, rows[row]);
      }
    }
    for (int k = 0; k < table.codes().length; k++) {
      int[] codes = table.codes()[k];
      for (int row = 0; row < rows.length; row++) {
        if (codes[row] >= 0) {
          rows[row][table.firstColumns()[k] + codes[row]] = 1;
        }
      }
    }
    return new DoubleRows(rows, table.columns());
  }

  private static void gather(double[][] numbers, int first, int row, double[] into) {
    for (int j = first; j < Math.min(numbers.length, first + BLOCK); j++) {
      into[j] = numbers[j][row];
    }
  }
}
