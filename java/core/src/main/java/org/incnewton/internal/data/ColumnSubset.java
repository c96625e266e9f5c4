package org.incnewton.internal.data;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Copies some of a design's columns. Dense rows stay dense, and coded ones mostly stay coded. */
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
    if (design instanceof CodedColumns coded && staysCoded(coded, columns)) {
      return coded(coded, columns);
    }
    return design instanceof DenseRows dense ? dense(dense, columns) : sparse(design, columns);
  }

  /**
   * Categories stay coded, so that they can still be eliminated, unless most of their levels go:
   * most codes would then stand for nothing. Absorbed ones are few, and always stay.
   */
  private static boolean staysCoded(CodedColumns design, int[] columns) {
    int levels = Arrays.stream(categoriesOf(design, columns)).map(design::levels).sum();
    int chosen = columns.length - countBelow(columns, design.numbers().length);
    return design.absorbed() > 0 || 2 * chosen >= levels;
  }

  private static int countBelow(int[] columns, int column) {
    int found = Arrays.binarySearch(columns, column);
    return found < 0 ? -found - 1 : found;
  }

  private static int[] levelsOf(CodedColumns design, int category, int[] columns) {
    int[] firsts = design.firstColumns();
    int end = countBelow(columns, firsts[category + 1]);
    return Arrays.stream(columns, countBelow(columns, firsts[category]), end)
        .map(j -> j - firsts[category])
        .toArray();
  }

  /** Those of which some level is chosen. */
  private static int[] categoriesOf(CodedColumns design, int[] columns) {
    int[] firsts = design.firstColumns();
    return IntStream.range(0, design.codes().length)
        .filter(k -> countBelow(columns, firsts[k + 1]) > countBelow(columns, firsts[k]))
        .toArray();
  }

  /** It shares the numbers, and the codes of the categories that it takes whole. */
  private static Design coded(CodedColumns design, int[] columns) {
    double[][] numbers = new double[countBelow(columns, design.numbers().length)][];
    Arrays.setAll(numbers, j -> design.numbers()[columns[j]]);
    int[] chosen = categoriesOf(design, columns);
    int[][] codes = new int[chosen.length][];
    int[] firsts = new int[chosen.length + 1];
    firsts[0] = numbers.length;
    for (int k = 0; k < chosen.length; k++) {
      int[] levels = levelsOf(design, chosen[k], columns);
      codes[k] = recoded(design.codes()[chosen[k]], design.levels(chosen[k]), levels);
      firsts[k + 1] = firsts[k] + levels.length;
    }
    int absorbed = (int) Arrays.stream(chosen).filter(design::isAbsorbed).count();
    return new CodedColumns(numbers, codes, firsts, design.rows(), absorbed);
  }

  /** A row whose level is not kept has none. */
  private static int[] recoded(int[] codes, int levels, int[] kept) {
    if (kept.length == levels) {
      return codes;
    }
    int[] places = new int[1 + levels];
    Arrays.fill(places, -1);
    for (int place = 0; place < kept.length; place++) {
      places[1 + kept[place]] = place;
    }
    int[] recoded = new int[codes.length];
    for (int row = 0; row < codes.length; row++) {
      recoded[row] = places[1 + codes[row]];
    }
    return recoded;
  }

  private static Design dense(DenseRows design, int[] columns) {
    double[][] copy = new double[design.rows()][columns.length];
    for (int row = 0; row < copy.length; row++) {
      for (int k = 0; k < columns.length; k++) {
        copy[row][k] = design.entry(row, columns[k]);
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
