package org.incnewton.internal.lasso;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.penalty.CoordinatePenalty;

/** Foretells the next optimum of a lasso path, on the line in l1 through the last two. */
final class PathGuess {
  private double lastL1 = Double.NaN;
  private double earlierL1 = Double.NaN;
  private int[] earlierCoordinates = {};
  private double[] earlierPoint = {};

  /**
   * Is called before every fit. No coordinate of the guess passes a kink. It is null where l1 has
   * not changed, and until there are two optima.
   *
   * @param point where the last fit ended, by place among the {@code coordinates}, which rise
   */
  @Nullable
  double[] at(double l1, int[] coordinates, double[] point, CoordinatePenalty penalty) {
    if (l1 == lastL1) {
      return null;
    }
    double share = (l1 - lastL1) / (lastL1 - earlierL1);
    double[] guess = Double.isNaN(share) ? null : point.clone();
    for (int i = 0; guess != null && i < point.length; i++) {
      int place =
          penalty.isKink(i, point[i])
              ? -1
              : Arrays.binarySearch(earlierCoordinates, coordinates[i]);
      if (place >= 0) {
        double to = point[i] + share * (point[i] - earlierPoint[place]);
        guess[i] =
            Math.max(penalty.kinkBelow(i, point[i]), Math.min(penalty.kinkAbove(i, point[i]), to));
      }
    }
    earlierL1 = lastL1;
    lastL1 = l1;
    earlierCoordinates = coordinates;
    earlierPoint = point.clone();
    return guess;
  }
}
