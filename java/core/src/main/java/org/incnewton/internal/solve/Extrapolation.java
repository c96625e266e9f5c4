package org.incnewton.internal.solve;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.vector.Vectors;

/** Predicts the next optimum of a ridge path, by a polynomial in log l2 through the last few. */
public final class Extrapolation {
  /** A higher degree would magnify the errors of those optima by more than it gains. */
  private static final int MOST_POINTS = 4;

  private record Known(double place, double[] point) {}

  private final List<Known> known = new ArrayList<>();

  /** Notes the optimum at a penalty. */
  public void add(double l2, double[] point) {
    double place = Math.log(l2);
    known.removeIf(other -> other.place == place);
    if (known.size() == MOST_POINTS) {
      known.remove(0);
    }
    known.add(new Known(place, point.clone()));
  }

  /** By Lagrange's formula; null until there are two optima. */
  public @Nullable double[] at(double l2) {
    if (known.size() < 2) {
      return null;
    }
    double place = Math.log(l2);
    double[] guess = new double[known.get(0).point.length];
    for (Known one : known) {
      double weight = 1;
      for (Known other : known) {
        weight *= other.place == one.place ? 1 : (place - other.place) / (one.place - other.place);
      }
      Vectors.combine(guess, weight, one.point, guess);
    }
    return guess;
  }
}
