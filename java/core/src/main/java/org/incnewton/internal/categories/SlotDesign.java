package org.incnewton.internal.categories;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.spi.Scaling;

/**
 * A coded design with its unknowns in the order of elimination, backwards: the intercept, the
 * numbers, and the categories from the smallest to the largest. A place in that order is a slot.
 *
 * <p>Numbers are centred and scaled, and a level's entry is 1. Each category has one more slot, its
 * first, for the rows without a level. That slot is held at 0, and spares every loop a branch.
 */
final class SlotDesign {
  private static final int ROWS_PER_TASK = 16_384;

  final int rows;

  /** The intercept and the numbers. */
  final int numeric;

  /** By category in this order: its codes, and its place among the data set's. */
  final int[][] codes;

  final int[] places;

  /** Each category's first slot, and at the end the number of slots. */
  final int[] starts;

  /** By coordinate, which is 0 for the intercept and 1 + j for column j. */
  final int[] slotOf;

  private final double[][] numbers;
  private final Scaling scaling;

  SlotDesign(CodedColumns design, Scaling scaling) {
    this.scaling = scaling;
    rows = design.rows();
    numbers = design.numbers();
    numeric = 1 + numbers.length;
    places = bySize(design);
    codes = new int[places.length][];
    starts = new int[places.length + 1];
    starts[0] = numeric;
    slotOf = new int[1 + design.columns()];
    for (int j = 0; j < numeric; j++) {
      slotOf[j] = j;
    }
    for (int k = 0; k < places.length; k++) {
      codes[k] = design.codes()[places[k]];
      int levels = design.levels(places[k]);
      starts[k + 1] = starts[k] + 1 + levels;
      int first = 1 + design.firstColumns()[places[k]];
      for (int level = 0; level < levels; level++) {
        slotOf[first + level] = starts[k] + 1 + level;
      }
    }
  }

  /** The design's categories from the smallest to the largest. */
  static int[] bySize(CodedColumns design) {
    return IntStream.range(0, design.codes().length)
        .boxed()
        .sorted(Comparator.comparingInt(design::levels))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  int slots() {
    return starts[codes.length];
  }

  /** A category's slots, which are one more than its levels. */
  int slots(int category) {
    return starts[category + 1] - starts[category];
  }

  double[] toSlots(double[] byCoordinate) {
    double[] bySlot = new double[slots()];
    for (int j = 0; j < slotOf.length; j++) {
      bySlot[slotOf[j]] = byCoordinate[j];
    }
    return bySlot;
  }

  void fromSlots(double[] bySlot, double[] byCoordinate) {
    for (int j = 0; j < slotOf.length; j++) {
      byCoordinate[j] = bySlot[slotOf[j]];
    }
  }

  /** Overwrites {@code byRow} with the design × a vector. */
  void multiply(double[] bySlot, double[] byRow, Workers workers) {
    int tasks = rows / ROWS_PER_TASK + 1;
    workers.run(
        tasks,
        (task, worker) -> {
          int from = Workers.boundary(rows, tasks, task);
          int to = Workers.boundary(rows, tasks, task + 1);
          Arrays.fill(byRow, from, to, bySlot[0]);
          for (int j = 1; j < numeric; j++) {
            addNumber(j, bySlot[j], byRow, from, to);
          }
          for (int k = 0; k < codes.length; k++) {
            addLevels(codes[k], bySlot, starts[k], byRow, from, to);
          }
        });
  }

  /** The transposed design × a vector. */
  double[] multiplyTransposed(double[] byRow, Workers workers) {
    double[] bySlot = new double[slots()];
    workers.run(
        codes.length + numeric,
        (task, worker) -> {
          if (task < codes.length) {
            sumByLevel(codes[task], byRow, bySlot, starts[task]);
          } else {
            bySlot[task - codes.length] = dot(task - codes.length, byRow);
          }
        });
    return bySlot;
  }

  /** Overwrites {@code byRow} with a number's column. */
  void readColumn(int slot, double[] byRow) {
    Arrays.fill(byRow, 0);
    addNumber(slot, 1, byRow, 0, rows);
  }

  private void addNumber(int slot, double multiplier, double[] byRow, int from, int to) {
    double[] column = numbers[slot - 1];
    double center = scaling.centers()[slot - 1];
    double scale = scaling.scales()[slot - 1];
    for (int row = from; row < to; row++) {
      byRow[row] += (column[row] - center) * scale * multiplier;
    }
  }

  /** The intercept's or a number's column · a vector. */
  double dot(int slot, double[] byRow) {
    if (slot == 0) {
      return sum(byRow);
    }
    double[] column = numbers[slot - 1];
    double center = scaling.centers()[slot - 1];
    double scale = scaling.scales()[slot - 1];
    double even = 0;
    double odd = 0;
    int row = 0;
    for (; row + 1 < rows; row += 2) {
      even += (column[row] - center) * scale * byRow[row];
      odd += (column[row + 1] - center) * scale * byRow[row + 1];
    }
    return even + odd + (row < rows ? (column[row] - center) * scale * byRow[row] : 0);
  }

  static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  /** Adds to each row its level's entry, of a category whose slots begin at {@code start}. */
  static void addLevels(int[] codes, double[] bySlot, int start, double[] byRow, int from, int to) {
    for (int row = from; row < to; row++) {
      byRow[row] += bySlot[start + 1 + codes[row]];
    }
  }

  /**
   * Adds each row's value to its level's entry. Neighbouring rows often share a level, and each
   * addition would wait for the last, so four distant stretches of the rows take turns.
   */
  static void sumByLevel(int[] codes, double[] byRow, double[] bySlot, int start) {
    int first = start + 1;
    int quarter = codes.length / 4;
    for (int row = 0; row < quarter; row++) {
      bySlot[first + codes[row]] += byRow[row];
      bySlot[first + codes[row + quarter]] += byRow[row + quarter];
      bySlot[first + codes[row + 2 * quarter]] += byRow[row + 2 * quarter];
      bySlot[first + codes[row + 3 * quarter]] += byRow[row + 3 * quarter];
    }
    for (int row = 4 * quarter; row < codes.length; row++) {
      bySlot[first + codes[row]] += byRow[row];
    }
  }
}
