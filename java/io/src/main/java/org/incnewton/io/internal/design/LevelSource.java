package org.incnewton.io.internal.design;

import java.util.Arrays;
import java.util.List;
import org.incnewton.io.internal.basis.Bins;
import org.incnewton.io.internal.columns.TableSchema.Category;
import org.incnewton.io.internal.formula.Arithmetic;
import org.incnewton.io.internal.text.Levels;

/** Where a category of a fitted formula gets each row's level from. */
public sealed interface LevelSource {
  /** The table's category of the same name. */
  record Column() implements LevelSource {}

  /** The same in another order, with the new position of each of the table's levels. */
  record Reordered(int[] positions) implements LevelSource {
    public static Reordered of(List<String> original, List<String> order) {
      Levels wanted = new Levels(order);
      return new Reordered(original.stream().mapToInt(wanted::position).toArray());
    }
  }

  /** A comparison, whose levels are FALSE and TRUE. */
  record Condition(Arithmetic value) implements LevelSource {}

  /** The range in which a number lies. */
  record Binned(Arithmetic value, Bins bins) implements LevelSource {}

  /**
   * The combinations of several categories' levels that occur.
   *
   * @param keys rising; a combination's key has its levels' positions as digits, the last lowest
   */
  record Combination(List<Category> columns, long[] keys) implements LevelSource {
    /** Keys stay below this, so that JSON holds them exactly. */
    public static final long KEY_LIMIT = 1L << 53;

    public static double possibleKeys(List<Category> columns) {
      return columns.stream()
          .mapToDouble(column -> column.levels().size())
          .reduce(1, (a, b) -> a * b);
    }

    /** Each row's key, or −1 where one of its levels is unknown. */
    static long[] keysOf(List<Category> columns, RawColumns raw) {
      long[] keys = new long[raw.rows()];
      for (Category column : columns) {
        int[] levels = raw.levels(column.name());
        Arrays.setAll(
            keys,
            row ->
                keys[row] < 0 || levels[row] < 0
                    ? -1
                    : keys[row] * column.levels().size() + levels[row]);
      }
      return keys;
    }

    /** Its levels joined by underscores, as fixest names them. */
    String levelOf(long key) {
      String[] parts = new String[columns.size()];
      long rest = key;
      for (int k = parts.length - 1; k >= 0; k--) {
        List<String> levels = columns.get(k).levels();
        parts[k] = levels.get((int) (rest % levels.size()));
        rest /= levels.size();
      }
      return String.join("_", parts);
    }
  }
}
