package org.incnewton.io.internal.design;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.basis.Basis;
import org.incnewton.io.internal.basis.Bins;
import org.incnewton.io.internal.basis.Spline;
import org.incnewton.io.internal.columns.TableSchema.Category;
import org.incnewton.io.internal.formula.Arithmetic;

/** A variable of a fitted formula: all that is needed to compute it for new rows. */
public sealed interface Variable {
  String name();

  /** The oldest format of model file that can hold it. */
  int fileVersion();

  /** A number, or with a basis several functions of it. */
  record Measure(String name, Arithmetic value, @Nullable Basis basis) implements Variable {
    @Override
    public int fileVersion() {
      return basis instanceof Spline spline && !spline.isNatural() ? 3 : value.fileVersion();
    }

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

  /** A category. */
  record Factor(String name, List<String> levels, LevelSource source) implements Variable {
    public static Factor of(Category column) {
      return new Factor(column.name(), column.levels(), new LevelSource.Column());
    }

    public static Factor of(Category column, List<String> order) {
      return order.equals(column.levels())
          ? of(column)
          : new Factor(column.name(), order, LevelSource.Reordered.of(column.levels(), order));
    }

    public static Factor of(String name, Arithmetic condition) {
      return new Factor(name, List.of("FALSE", "TRUE"), new LevelSource.Condition(condition));
    }

    public static Factor of(String name, Arithmetic value, Bins bins) {
      return new Factor(name, bins.levels(), new LevelSource.Binned(value, bins));
    }

    public static Factor of(LevelSource.Combination source) {
      String name = String.join("^", source.columns().stream().map(Category::name).toList());
      return new Factor(
          name, Arrays.stream(source.keys()).mapToObj(source::levelOf).toList(), source);
    }

    @Override
    public int fileVersion() {
      return source instanceof LevelSource.Condition condition
          ? condition.value().fileVersion()
          : source instanceof LevelSource.Column ? 2 : 3;
    }

    /** Each row's position among the levels, or −1. The array may be the table's own. */
    int[] positions(RawColumns raw) {
      if (source instanceof LevelSource.Condition condition) {
        return Arrays.stream(raw.finiteValues(condition.value()))
            .mapToInt(holds -> (int) holds)
            .toArray();
      } else if (source instanceof LevelSource.Reordered order) {
        return Arrays.stream(raw.levels(name)).map(k -> k < 0 ? k : order.positions()[k]).toArray();
      } else if (source instanceof LevelSource.Binned binned) {
        double[] x = raw.finiteValues(binned.value());
        int[] positions = Arrays.stream(x).mapToInt(binned.bins()::position).toArray();
        raw.requireKnown(
            name,
            positions,
            row ->
                "the value "
                    + Wording.plain(x[row])
                    + " is in none of its levels, "
                    + Wording.list(levels));
        return positions;
      } else if (source instanceof LevelSource.Combination cells) {
        long[] keys = LevelSource.Combination.keysOf(cells.columns(), raw);
        int[] positions =
            Arrays.stream(keys)
                .mapToInt(key -> Math.max(-1, Arrays.binarySearch(cells.keys(), key)))
                .toArray();
        raw.requireKnown(
            name,
            positions,
            row ->
                "the fit never saw the level "
                    + Wording.quote(cells.levelOf(keys[row]))
                    + "; give withUnseenLevelsIgnored(true) to let such a level add nothing");
        return positions;
      }
      return raw.levels(name);
    }
  }
}
