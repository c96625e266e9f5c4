package org.incnewton.internal.data;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A model's coefficients with what they stand for, so that they can start a fit whose columns or
 * classes differ. Whatever is new there starts at 0.
 *
 * @param point for each output, the intercept and then the coefficients
 */
public record NamedPoint(double[] point, int outputs) {
  private int width() {
    return point.length / outputs;
  }

  /** For each wanted name, its place among the known ones, or −1. */
  public static int[] places(List<?> known, List<?> wanted) {
    Map<Object, Integer> placeOf = new HashMap<>();
    IntStream.range(0, known.size()).forEach(place -> placeOf.putIfAbsent(known.get(place), place));
    return wanted.stream().mapToInt(name -> placeOf.getOrDefault(name, -1)).toArray();
  }

  /** The point with the columns at these {@link #places}. */
  public NamedPoint withColumns(int[] places) {
    double[] moved = new double[Math.multiplyExact(outputs, 1 + places.length)];
    for (int output = 0, next = 0; output < outputs; output++) {
      int first = output * width();
      moved[next++] = point[first];
      for (int place : places) {
        moved[next++] = place < 0 ? 0 : point[first + 1 + place];
      }
    }
    return new NamedPoint(moved, outputs);
  }

  /** The point with the outputs at these {@link #places}. */
  public NamedPoint withOutputs(int[] places) {
    double[] moved = new double[Math.multiplyExact(places.length, width())];
    for (int output = 0; output < places.length; output++) {
      if (places[output] >= 0) {
        System.arraycopy(point, places[output] * width(), moved, output * width(), width());
      }
    }
    return new NamedPoint(moved, places.length);
  }

  /**
   * A classifier's point with the classes at these {@link #places}. Two classes may have a single
   * output, before or after, which is the second class's less the first's.
   */
  public NamedPoint withClasses(int[] places, int newOutputs) {
    NamedPoint moved = (outputs == 1 ? halved() : this).withOutputs(places);
    if (newOutputs > 1) {
      return moved;
    }
    return new NamedPoint(
        IntStream.range(0, width())
            .mapToDouble(at -> moved.point[width() + at] - moved.point[at])
            .toArray(),
        1);
  }

  private NamedPoint halved() {
    return new NamedPoint(
        IntStream.range(0, 2 * width())
            .mapToDouble(at -> at < width() ? -point[at] / 2 : point[at - width()] / 2)
            .toArray(),
        2);
  }
}
