package org.incnewton.io.internal.design;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.basis.Basis;
import org.incnewton.io.internal.columns.TableSchema.Category;
import org.incnewton.io.internal.formula.Arithmetic;

/** A variable of a fitted formula: all that is needed to compute it for new rows. */
public sealed interface Variable {
  String name();

  /** A number, or with a basis several functions of it. */
  record Measure(String name, Arithmetic value, @Nullable Basis basis) implements Variable {
    public int columns() {
      return basis == null ? 1 : basis.columns();
    }

    /** The arrays may be the table's own. */
    double[][] values(RawColumns raw) {
      double[] x = raw.finiteValues(value);
      if (basis == null) {
        return new double[][] {x};
      }
      double[][] columns = new double[basis.columns()][x.length];
      for (int row = 0; row < x.length; row++) {
        if (!raw.idle.get(row)) {
          basis.evaluate(x[row], columns, row);
        }
      }
      return columns;
    }
  }

  /** A category: the table's column of this name, or else a comparison. */
  record Factor(String name, List<String> levels, @Nullable Arithmetic condition)
      implements Variable {
    public static Factor of(Category column) {
      return new Factor(column.name(), column.levels(), null);
    }

    public static Factor of(String name, Arithmetic condition) {
      return new Factor(name, List.of("FALSE", "TRUE"), condition);
    }

    /** Each row's position among the levels, or −1. The array may be the table's own. */
    int[] positions(RawColumns raw) {
      return condition == null
          ? raw.levels(name)
          : Arrays.stream(raw.finiteValues(condition)).mapToInt(holds -> (int) holds).toArray();
    }
  }
}
