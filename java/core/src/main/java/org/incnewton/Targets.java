package org.incnewton;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.NumberedNames;
import org.incnewton.internal.data.SparseRowsBuilder;

/**
 * The labels of many targets for the same rows: see {@link Glm#fit(Dataset, Targets)}. It is
 * immutable. It shares the dense arrays that it is given and never writes to them; leave them
 * unchanged while it is in use. The labels are checked when a fit starts.
 */
public final class Targets {
  private interface Reader {
    double label(int row, int target);

    /** Overwrites an array with all of a target's labels. */
    default void read(int target, double[] into) {
      for (int row = 0; row < into.length; row++) {
        into[row] = label(row, target);
      }
    }
  }

  private record ByTarget(double[][] labels) implements Reader {
    @Override
    public double label(int row, int target) {
      return labels[target][row];
    }

    @Override
    public void read(int target, double[] into) {
      System.arraycopy(labels[target], 0, into, 0, into.length);
    }
  }

  /** Target k has the entries from starts[k] to starts[k + 1], by rising row. */
  private record Sparse(int[] starts, int[] rows, double[] values) implements Reader {
    @Override
    public double label(int row, int target) {
      int at = Arrays.binarySearch(rows, starts[target], starts[target + 1], row);
      return at < 0 ? 0 : values[at];
    }

    @Override
    public void read(int target, double[] into) {
      Arrays.fill(into, 0);
      for (int at = starts[target]; at < starts[target + 1]; at++) {
        into[rows[at]] = values[at];
      }
    }
  }

  private final int rows;
  private final List<String> names;
  private final Reader reader;

  private Targets(int rows, List<String> names, Reader reader) {
    this.rows = rows;
    this.names = names;
    this.reader = reader;
  }

  private static Targets numbered(int rows, int count, Reader reader) {
    Checks.atLeast("the number of targets", count, 1);
    return new Targets(rows, new NumberedNames(count, target -> target), reader);
  }

  /**
   * An array of labels for each target.
   *
   * @throws InvalidInputException if there are none, or they differ in length
   */
  public static Targets byTarget(double[][] labels) {
    int rows = labels.length == 0 ? 0 : labels[0].length;
    for (int target = 0; target < labels.length; target++) {
      Checks.sameCount("labels of target " + target, labels[target].length, "of the first", rows);
    }
    return numbered(rows, labels.length, new ByTarget(labels));
  }

  /**
   * An array for each row, with its label for each target.
   *
   * @throws InvalidInputException if there are no targets, or the rows differ in length
   */
  public static Targets byRow(double[][] labels) {
    return numbered(
        labels.length,
        Checks.commonLength(labels.length, row -> labels[row].length),
        (row, target) -> labels[row][target]);
  }

  /**
   * The same in half the memory.
   *
   * @throws InvalidInputException if there are no targets, or the rows differ in length
   */
  public static Targets byRow(float[][] labels) {
    return numbered(
        labels.length,
        Checks.commonLength(labels.length, row -> labels[row].length),
        (row, target) -> labels[row][target]);
  }

  /**
   * Compressed sparse rows, such as each row's tags. Row i has the labels from {@code rowStarts[i]}
   * to {@code rowStarts[i + 1]}, for the targets in {@code indices}, and 0 for every other target.
   *
   * @throws InvalidInputException if the arrays do not agree, or an index is out of range or
   *     repeats in its row
   */
  public static Targets sparse(int count, int[] rowStarts, int[] indices, double[] labels) {
    Checks.atLeast("the number of targets", count, 1);
    Checks.atLeast("the number of row starts", rowStarts.length, 1);
    int rows = SparseRowsBuilder.wrap(count, rowStarts, indices, labels).rows();
    int[] starts = new int[count + 1];
    Arrays.stream(indices, rowStarts[0], rowStarts[rows]).forEach(target -> starts[target]++);
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] places = new int[starts[count]];
    double[] values = new double[places.length];
    for (int row = rows - 1; row >= 0; row--) {
      for (int at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        places[--starts[indices[at]]] = row;
        values[starts[indices[at]]] = labels[at];
      }
    }
    return numbered(rows, count, new Sparse(starts, places, values));
  }

  /**
   * Names the targets, which are otherwise numbered from 0.
   *
   * @throws InvalidInputException unless each has a name of its own
   */
  public Targets withNames(List<String> newNames) {
    Checks.sameCount("names", newNames.size(), "targets", count());
    Checks.sameCount("names of targets", count(), "different ones", Set.copyOf(newNames).size());
    return new Targets(rows, NumberedNames.frozen(newNames), reader);
  }

  /**
   * The labels of the given rows, in that order.
   *
   * @throws IndexOutOfBoundsException if there is no such row
   */
  public Targets select(int[] chosen) {
    int[] kept = Arrays.stream(chosen).map(row -> Objects.checkIndex(row, rows)).toArray();
    if (kept.length == rows && IntStream.range(0, rows).allMatch(row -> kept[row] == row)) {
      return this;
    }
    return new Targets(kept.length, names, (row, target) -> reader.label(kept[row], target));
  }

  public int rows() {
    return rows;
  }

  public int count() {
    return names.size();
  }

  public List<String> names() {
    return names;
  }

  /**
   * A copy of one target's labels.
   *
   * @throws IndexOutOfBoundsException if there is no such target
   */
  public double[] labels(int target) {
    return labels(target, new double[rows]);
  }

  /**
   * The same in an array of the caller's, which it returns.
   *
   * @throws IndexOutOfBoundsException if there is no such target
   * @throws InvalidInputException unless the array has an entry for each row
   */
  public double[] labels(int target, double[] into) {
    Checks.sameCount("places", into.length, "rows", rows);
    reader.read(Objects.checkIndex(target, count()), into);
    return into;
  }
}
