package org.incnewton.internal.checkpoint;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.incnewton.InvalidInputException;

/**
 * Named numbers on their way to or from a checkpoint. A class lists its state once, as {@code field
 * = state.keep("name", field)}, and that serves both ways. A name that an older checkpoint lacks
 * leaves its field alone, so new state needs no new format; a name never changes its meaning.
 */
public final class SavedState {
  final Map<String, double[][]> entries;
  private final boolean restoring;
  private final String file;

  private SavedState(Map<String, double[][]> entries, boolean restoring, String file) {
    this.entries = entries;
    this.restoring = restoring;
    this.file = file;
  }

  /** An empty one, which shares the arrays that it is given. */
  public static SavedState saving() {
    return new SavedState(new LinkedHashMap<>(), false, "");
  }

  static SavedState restoring(Map<String, double[][]> entries, String file) {
    return new SavedState(entries, true, file);
  }

  public boolean restores() {
    return restoring;
  }

  public boolean has(String name) {
    return entries.containsKey(name);
  }

  public void addAll(SavedState other) {
    entries.putAll(other.entries);
  }

  public double keep(String name, double value) {
    double[] one = {value};
    keep(name, one);
    return one[0];
  }

  /** A count. */
  public int keep(String name, int value) {
    double kept = keep(name, (double) value);
    require(kept >= 0 && kept == (int) kept, name);
    return (int) kept;
  }

  public boolean keep(String name, boolean value) {
    return keep(name, value ? 1 : 0) == 1;
  }

  /** One of some choices, by its name. One that this release lacks leaves the value alone. */
  public <T> T keep(String name, T value, List<? extends T> choices, Function<T, String> naming) {
    for (T choice : choices) {
      if (keep(name + "." + naming.apply(choice), !restoring && choice.equals(value))
          && restoring) {
        return choice;
      }
    }
    return value;
  }

  /** Restores into the array. */
  public void keep(String name, double[] values) {
    double[][] rows = keepRows(name, values.length, () -> new double[][] {values});
    require(rows.length == 1, name);
    System.arraycopy(rows[0], 0, values, 0, values.length);
  }

  /** A point, which must be finite. */
  public void keepPoint(String name, double[] point) {
    keep(name, point);
    for (double coordinate : point) {
      require(!restoring || Double.isFinite(coordinate), name);
    }
  }

  /** Any number of rows of one length. */
  public double[][] keepRows(String name, int length, Supplier<double[][]> present) {
    double[][] rows = restoring ? entries.get(name) : null;
    if (rows == null) {
      rows = present.get();
      entries.put(name, rows);
    }
    for (double[] row : rows) {
      require(row.length == length, name);
    }
    return rows;
  }

  /** Refuses a checkpoint whose entry makes no sense. */
  public void require(boolean sensible, String name) {
    if (!sensible) {
      throw new InvalidInputException(file + ": the checkpoint is damaged, in \"" + name + "\"");
    }
  }
}
