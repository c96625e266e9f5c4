package org.incnewton.io.internal.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.io.internal.design.Variable.Factor;
import org.incnewton.io.internal.design.Variable.Measure;

/**
 * A term of a fitted formula: one variable, or the product of several. It has a column for each
 * choice of one column from each variable, and the first variable changes fastest, as in R.
 */
public record Interaction(List<Part> parts) {
  /** A variable in one term. With a reference, a category's first level has no column there. */
  public record Part(Variable variable, boolean hasReference) {
    public int columns() {
      return variable instanceof Factor factor
          ? factor.levels().size() - skipped()
          : ((Measure) variable).columns();
    }

    public int skipped() {
      return hasReference ? 1 : 0;
    }

    private String columnName(int column) {
      if (variable instanceof Factor factor) {
        return factor.name() + "=" + factor.levels().get(column + skipped());
      }
      return variable.name() + (columns() == 1 ? "" : Integer.toString(column + 1));
    }
  }

  /** Whether it is made of categories alone, so that one code a row stands for all its columns. */
  public boolean isCoded() {
    return parts.stream().allMatch(part -> part.variable() instanceof Factor);
  }

  /** Whether it holds an absorbed combination of categories. */
  public boolean isCombination() {
    return parts.stream()
        .anyMatch(
            part ->
                part.variable() instanceof Factor factor
                    && factor.source() instanceof LevelSource.Combination);
  }

  /** A double, because the product is yet to be held to the limit. */
  double size() {
    return parts.stream().mapToDouble(Part::columns).reduce(1, (a, b) -> a * b);
  }

  public int columns() {
    return (int) size();
  }

  /** Such as {@code region:log(x)}. */
  public String name() {
    return String.join(":", parts.stream().map(part -> part.variable().name()).toList());
  }

  List<String> columnNames() {
    return IntStream.range(0, columns()).mapToObj(this::columnName).toList();
  }

  private String columnName(int column) {
    List<String> names = new ArrayList<>();
    int rest = column;
    for (Part part : parts) {
      names.add(part.columnName(rest % part.columns()));
      rest /= part.columns();
    }
    return String.join(":", names);
  }

  /**
   * For each row the first column that its levels pick, or −1 where one of them has no column. For
   * a term that {@link #isCoded} that is its code.
   */
  int[] codes(RawColumns raw) {
    int[] codes = new int[raw.rows()];
    int stride = 1;
    for (Part part : parts) {
      if (part.variable() instanceof Factor factor) {
        int[] positions = factor.positions(raw);
        for (int row = 0; row < codes.length; row++) {
          int column = positions[row] - part.skipped();
          codes[row] = column < 0 || codes[row] < 0 ? -1 : codes[row] + stride * column;
        }
      }
      stride *= part.columns();
    }
    return codes;
  }

  /** The columns of a term that has a number in it. */
  double[][] numbers(RawColumns raw) {
    if (parts.size() == 1) {
      return ((Measure) parts.get(0).variable()).values(raw);
    } else if (columns() == 0) {
      return new double[0][];
    }
    // The products of the numbers alone, and how far from the levels' column each one goes.
    double[][] products = {new double[raw.rows()]};
    Arrays.fill(products[0], 1);
    int[] shifts = {0};
    int stride = 1;
    for (Part part : parts) {
      if (part.variable() instanceof Measure measure) {
        products = multiply(products, measure.values(raw));
        shifts = spread(shifts, stride, part.columns());
      }
      stride *= part.columns();
    }
    int[] codes = codes(raw);
    double[][] columns = new double[columns()][raw.rows()];
    for (int k = 0; k < products.length; k++) {
      for (int row = 0; row < codes.length; row++) {
        if (codes[row] >= 0) {
          columns[codes[row] + shifts[k]][row] = products[k][row];
        }
      }
    }
    return columns;
  }

  private static double[][] multiply(double[][] fast, double[][] slow) {
    double[][] products = new double[fast.length * slow.length][fast[0].length];
    for (int k = 0; k < products.length; k++) {
      double[] first = fast[k % fast.length];
      double[] second = slow[k / fast.length];
      Arrays.setAll(products[k], row -> first[row] * second[row]);
    }
    return products;
  }

  private static int[] spread(int[] shifts, int stride, int copies) {
    int[] spread = new int[shifts.length * copies];
    Arrays.setAll(spread, k -> shifts[k % shifts.length] + stride * (k / shifts.length));
    return spread;
  }
}
