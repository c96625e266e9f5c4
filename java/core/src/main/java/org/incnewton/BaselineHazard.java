package org.incnewton;

import java.io.Serializable;
import java.util.Arrays;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.survival.HazardCurves;

/**
 * A {@link Family#cox} model's cumulative hazard H₀ at η = 0: a step function of time for each
 * stratum. A row survives to the time t with the probability exp(−H₀(t) e^η). It is immutable.
 */
public final class BaselineHazard implements Serializable {
  private static final long serialVersionUID = 1;

  private final HazardCurves curves;

  BaselineHazard(HazardCurves curves) {
    this.curves = curves;
  }

  /**
   * From its parts, which are copied.
   *
   * @param strata their numbers in rising order; data without strata has the one stratum 0
   * @param times by stratum, as {@link #times} gives them
   * @param logCumulativeHazards by stratum, as {@link #logCumulativeHazards} gives them
   * @throws InvalidInputException if they differ in length, or do not rise
   */
  public static BaselineHazard of(int[] strata, double[][] times, double[][] logCumulativeHazards) {
    Checks.sameCount("lists of times", times.length, "strata", strata.length);
    Checks.sameCount("lists of hazards", logCumulativeHazards.length, "strata", strata.length);
    rising("strata", Arrays.stream(strata).asDoubleStream().toArray(), true);
    double[][] steps = new double[strata.length][];
    double[][] logs = new double[strata.length][];
    for (int k = 0; k < strata.length; k++) {
      Checks.sameCount("hazards", logCumulativeHazards[k].length, "times", times[k].length);
      steps[k] = rising("times", times[k], true);
      logs[k] = rising("cumulative hazards", logCumulativeHazards[k], false);
    }
    return new BaselineHazard(new HazardCurves(strata.clone(), steps, logs));
  }

  private static double[] rising(String what, double[] values, boolean strictly) {
    for (int k = 0; k < values.length; k++) {
      boolean falls = k > 0 && (strictly ? values[k] <= values[k - 1] : values[k] < values[k - 1]);
      if (falls || !Double.isFinite(values[k])) {
        throw new InvalidInputException(
            "the baseline's " + what + " must be finite, and must rise");
      }
    }
    return values.clone();
  }

  /** The numbers of the strata that were fitted, in rising order. */
  public int[] strata() {
    return curves.strata().clone();
  }

  /**
   * The distinct times of a stratum's events, in rising order.
   *
   * @throws InvalidInputException if the fit had no such stratum
   */
  public double[] times(int stratum) {
    return curves.times()[placeOf(stratum)].clone();
  }

  /**
   * log H₀ from each of those times on. H₀ itself can overflow where no row has η near 0.
   *
   * @throws InvalidInputException if the fit had no such stratum
   */
  public double[] logCumulativeHazards(int stratum) {
    return curves.logHazards()[placeOf(stratum)].clone();
  }

  private int placeOf(int stratum) {
    int place = curves.find(stratum);
    if (place < 0) {
      throw new InvalidInputException("the fit had no rows of stratum " + stratum);
    }
    return place;
  }

  /**
   * The probability of no event up to and including a time, for a linear predictor. It is 1 before
   * the first event and constant after the last, and NaN for a stratum that was not fitted.
   *
   * @throws InvalidInputException if the time is negative or not finite
   */
  public double survival(int stratum, double margin, double time) {
    Checks.notNegative("a time", time);
    int place = curves.find(stratum);
    return place < 0 ? Double.NaN : Math.exp(-Math.exp(curves.logHazard(place, time) + margin));
  }
}
