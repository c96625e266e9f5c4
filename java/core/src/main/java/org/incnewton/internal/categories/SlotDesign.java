package org.incnewton.internal.categories;

import java.util.Comparator;
import java.util.stream.IntStream;
import org.incnewton.internal.data.CodedColumns;

/**
 * A coded design with its unknowns in the order of elimination, backwards: the intercept, the
 * numbers, and the categories from the smallest to the largest. A place in that order is a slot.
 *
 * <p>Each category has one more slot, its first, for the rows without a level. That slot is held at
 * 0, and spares every loop a branch.
 */
final class SlotDesign {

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

  SlotDesign(CodedColumns design) {
    rows = design.rows();
    numeric = 1 + design.numbers().length;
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
}
