package org.incnewton.internal.survival;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Each stratum's cumulative hazard at a linear predictor of 0, which is a step function of time. It
 * is held as its logarithm, since 0 may lie far from any row's predictor.
 *
 * @param strata their numbers, in rising order
 * @param times by stratum, those of its events, in rising order
 * @param logHazards the value from each of those times on
 */
public record HazardCurves(int[] strata, double[][] times, double[][] logHazards)
    implements Serializable {
  /** The place of a stratum, which is negative if the fit had no such rows. */
  public int find(int stratum) {
    return Arrays.binarySearch(strata, stratum);
  }

  /** For the stratum at that place. */
  public double logHazard(int place, double time) {
    int found = Arrays.binarySearch(times[place], time + 0.0);
    int last = found >= 0 ? found : -found - 2;
    return last < 0 ? Double.NEGATIVE_INFINITY : logHazards[place][last];
  }
}
