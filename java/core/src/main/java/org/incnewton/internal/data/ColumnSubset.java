package org.incnewton.internal.data;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Copies some of a design's columns. Dense rows stay dense, and any others become sparse. */
public final class ColumnSubset {
  private ColumnSubset() {}

  /** The most memory that a copy of {@code count} columns can take. */
  public static double bytes(Design design, int count) {
    double cells = (double) design.rows() * count;
    return design instanceof DenseRows ? 8 * cells : 12 * Math.min(cells, design.entries());
  }

  /** The columns are in rising order. */
  public static Design of(Design design, int[] columns) {
    if (columns.length == design.columns()) {
      return design;
    } else if (columns.length == 0) {
      return CodedColumns.of(new double[0][], new int[0][], new int[0], design.rows());
    }
    if (design instanceof CodedColumns coded
        && coded.absorbed() > 0
        && takesWholeCategories(coded, columns)) {
      return coded(coded, columns);
    }
    return design instanceof DenseRows dense ? dense(dense, columns) : sparse(design, columns);
  }

  private static boolean takesWholeCategories(CodedColumns design, int[] columns) {
    int numbers = (int) Arrays.stream(columns).filter(j -> j < design.numbers().length).count();
    int[] firsts = design.firstColumns();
    int at = numbers;
    for (int k : categoriesOf(design, columns)) {
      at += design.levels(k);
      if (at > columns.length || columns[at - 1] != firsts[k + 1] - 1) {
        return false;
      }
    }
    return at == columns.length;
  }

  /** Those whose first level is chosen. */
  private static int[] categoriesOf(CodedColumns design, int[] columns) {
    return IntStream.range(0, design.codes().length)
        .filter(
            k ->
                design.levels(k) > 0 && Arrays.binarySearch(columns, design.firstColumns()[k]) >= 0)
        .toArray();
  }

  /** Absorbed categories stay as they are, so that they can still be eliminated. */
  private static Design coded(CodedColumns design, int[] columns) {
    int[] chosen = categoriesOf(design, columns);
    double[][] numbers =
        Arrays.stream(columns)
            .filter(j -> j < design.numbers().length)
            .mapToObj(j -> design.numbers()[j])
            .toArray(double[][]::new);
    int[][] codes = Arrays.stream(chosen).mapToObj(k -> design.codes()[k]).toArray(int[][]::new);
    return CodedColumns.of(
            numbers, codes, Arrays.stream(chosen).map(design::levels).toArray(), design.rows())
        .absorbing((int) Arrays.stream(chosen).filter(design::isAbsorbed).count());
  }

  private static Design dense(DenseRows design, int[] columns) {
    double[][] copy = new double[design.rows()][columns.length];
    double[] scratch = new double[design.columns()];
    for (int row = 0; row < copy.length; row++) {
      double[] values = design.row(row, scratch);
      for (int k = 0; k < columns.length; k++) {
        copy[row][k] = values[columns[k]];
      }
    }
    return new DoubleRows(copy, columns.length);
  }

  private static Design sparse(Design design, int[] columns) {
    int[] places = new int[design.columns()];
    Arrays.fill(places, -1);
    for (int k = 0; k < columns.length; k++) {
      places[columns[k]] = k;
    }
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    SparseRowsBuilder builder = new SparseRowsBuilder();
    for (int row = 0; row < design.rows(); row++) {
      int count = design.readRow(row, indices, values);
      int kept = 0;
      for (int k = 0; k < count; k++) {
        int place = places[indices[k]];
        indices[kept] = place;
        values[kept] = values[k];
        kept += place < 0 ? 0 : 1;
      }
      builder.append(indices, values, 0, kept);
    }
    return builder.build(columns.length);
  }
}
