package org.incnewton;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;

/**
 * The groups of a group lasso, for {@link Glm#withGroups}. A group's coefficients are 0 together or
 * not at all. Where a model has several outputs, a group holds its columns' coefficients for all of
 * them. It is immutable.
 */
public final class Groups implements Serializable {
  private static final long serialVersionUID = 1;

  /** By column, numbered from 0 as they first appear; null where each column is a group. */
  private final @Nullable int[] numbers;

  private Groups(@Nullable int[] numbers) {
    this.numbers = numbers;
  }

  /**
   * A group for each column: its coefficients for all classes. With one output that is the lasso.
   */
  public static Groups outputs() {
    return new Groups(null);
  }

  /** Columns with the same number form a group. They need not be neighbours. */
  public static Groups of(int... groupOfColumn) {
    return numbered(Arrays.stream(groupOfColumn).boxed().toList());
  }

  /** Columns with the same name here form a group. The list has an entry for each column. */
  public static Groups named(List<String> groupOfColumn) {
    return numbered(groupOfColumn);
  }

  private static Groups numbered(List<?> keys) {
    Map<Object, Integer> seen = new HashMap<>();
    return new Groups(
        keys.stream()
            .mapToInt(
                key -> seen.computeIfAbsent(Objects.requireNonNull(key), first -> seen.size()))
            .toArray());
  }

  /**
   * Each column's group, numbered from 0 in the order in which the groups first appear.
   *
   * @throws InvalidInputException if the groups were given for another number of columns
   */
  public int[] ofColumns(int columns) {
    if (numbers == null) {
      return IntStream.range(0, columns).toArray();
    }
    if (numbers.length != columns) {
      throw new InvalidInputException(
          "withGroups names a group for "
              + numbers.length
              + " columns, and the model has "
              + columns);
    }
    return numbers.clone();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Groups groups && Arrays.equals(numbers, groups.numbers);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(numbers);
  }

  @Override
  public String toString() {
    return numbers == null
        ? "a group for each column"
        : Arrays.stream(numbers).max().orElse(-1) + 1 + " groups of " + numbers.length + " columns";
  }
}
