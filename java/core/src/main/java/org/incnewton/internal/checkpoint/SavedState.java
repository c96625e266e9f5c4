package org.incnewton.internal.checkpoint;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.incnewton.InvalidInputException;

/**
 * Named numbers on their way to or from a checkpoint. Reading a name that an older checkpoint lacks
 * gives the caller's default, so new state needs no new format; a name never changes its meaning.
 */
public final class SavedState {
  final Map<String, double[][]> entries;
  private final String file;

  /** An empty one, which shares the arrays that it is given. */
  public SavedState() {
    this(new LinkedHashMap<>(), "");
  }

  SavedState(Map<String, double[][]> entries, String file) {
    this.entries = entries;
    this.file = file;
  }

  public boolean has(String name) {
    return entries.containsKey(name);
  }

  public void putAll(SavedState other) {
    entries.putAll(other.entries);
  }

  public void put(String name, double... values) {
    putRows(name, new double[][] {values});
  }

  public void put(String name, boolean value) {
    put(name, value ? 1 : 0);
  }

  /** Any number of rows of one length. */
  public void putRows(String name, double[][] rows) {
    entries.put(name, rows);
  }

  /** One of some choices, by its name. It replaces any earlier choice. */
  public void putChoice(String name, String choice) {
    entries.keySet().removeIf(key -> key.startsWith(name + "."));
    put(name + "." + choice, true);
  }

  public double getDouble(String name, double absent) {
    double[] one = {absent};
    read(name, one);
    return one[0];
  }

  public int getCount(String name, int absent) {
    double count = getDouble(name, absent);
    require(count >= 0 && count == (int) count, name);
    return (int) count;
  }

  public boolean getBoolean(String name, boolean absent) {
    return getCount(name, absent ? 1 : 0) == 1;
  }

  /** A choice that this release lacks counts as absent. */
  public <T> T getChoice(
      String name, T absent, List<? extends T> choices, Function<T, String> naming) {
    for (T choice : choices) {
      if (getBoolean(name + "." + naming.apply(choice), false)) {
        return choice;
      }
    }
    return absent;
  }

  /** Rows of one length; none if the name is absent. */
  public double[][] getRows(String name, int length) {
    double[][] rows = entries.getOrDefault(name, new double[0][]);
    for (double[] row : rows) {
      require(row.length == length, name);
    }
    return rows;
  }

  /** Overwrites {@code values}, unless the name is absent. */
  public void read(String name, double[] values) {
    if (has(name)) {
      double[][] rows = getRows(name, values.length);
      require(rows.length == 1, name);
      System.arraycopy(rows[0], 0, values, 0, values.length);
    }
  }

  /** The same for a point, which must be finite. */
  public void readPoint(String name, double[] point) {
    read(name, point);
    for (double coordinate : point) {
      require(Double.isFinite(coordinate), name);
    }
  }

  /** Refuses a checkpoint whose entry makes no sense. */
  public void require(boolean sensible, String name) {
    if (!sensible) {
      throw new InvalidInputException(file + ": the checkpoint is damaged, in \"" + name + "\"");
    }
  }
}
