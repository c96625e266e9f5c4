package org.incnewton.internal.solve;

import java.util.Locale;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;

/**
 * How a method ended. Its point is in the array that it was given.
 *
 * @param recession where there is no finite optimum, a direction in which the objective keeps
 *     falling
 * @param gapBound at least F − F*; infinite where nothing was proved
 */
public record Outcome(
    Status status,
    String message,
    double objective,
    @Nullable double[] recession,
    double gapBound) {
  public Outcome(Status status, String message, double objective) {
    this(status, message, objective, null, Double.POSITIVE_INFINITY);
  }

  /** The same end, at a point whose objective is no higher. */
  public Outcome withObjective(double value) {
    return new Outcome(status, message, value, recession, gapBound);
  }

  /** A duality gap has shown that F − F* is at most {@code bound}. */
  public static Outcome proved(double objective, double bound, double threshold) {
    String message =
        "a duality gap proves that the gap to the optimum is at most "
            + brief(bound)
            + ", for a threshold of "
            + brief(threshold);
    return new Outcome(Status.CONVERGED, message, objective, null, bound);
  }

  /**
   * The decrement is within the threshold, and no proof of that can be had.
   *
   * @param exact whether the decrement is that of the exact Hessian
   * @param bound one that was proved all the same, or infinity
   */
  static Outcome estimated(
      double objective, double gap, double threshold, boolean exact, double bound) {
    String source =
        exact
            ? ", as the exact Hessian confirms"
            : ", by an approximate Hessian with a large safety factor";
    return new Outcome(
        Status.CONVERGED, gapAgainst(gap, "within", threshold) + source, objective, null, bound);
  }

  public static Outcome converged(double objective, double gap, double threshold) {
    return new Outcome(Status.CONVERGED, gapAgainst(gap, "within", threshold), objective);
  }

  public static Outcome cancelled(double objective) {
    return new Outcome(Status.CANCELLED, "the caller stopped the fit", objective);
  }

  public static Outcome unbounded(double objective, double[] direction) {
    return new Outcome(
        Status.NO_FINITE_OPTIMUM,
        "the objective has no finite optimum",
        objective,
        direction,
        Double.POSITIVE_INFINITY);
  }

  /** See {@link Goal#handOver}. */
  static Outcome handedOver(double objective) {
    return new Outcome(Status.CYCLES_DONE, "another method goes on from here", objective);
  }

  /** "1 step", "2 steps". */
  public static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  /** The end of a run of {@code count} steps or cycles, which the caller may have asked for. */
  public static Outcome limit(
      boolean asked, String count, double objective, double gap, double threshold) {
    return new Outcome(
        asked ? Status.CYCLES_DONE : Status.NOT_CONVERGED,
        "after " + count + " " + unmet(gap, threshold),
        objective);
  }

  public static Outcome notFiniteAtStart(double objective) {
    return new Outcome(
        Status.FAILED, "the objective or its gradient is not finite at the start", objective);
  }

  static Outcome stalled(double objective, double gap, double threshold, boolean rounding) {
    return new Outcome(Status.NOT_CONVERGED, noStep(rounding) + unmet(gap, threshold), objective);
  }

  static Outcome unproved(double objective, double bound, double threshold, boolean rounding) {
    String found =
        Double.isFinite(bound) ? "the duality gap is " + brief(bound) : "no duality gap is finite";
    return new Outcome(
        Status.NOT_CONVERGED,
        noStep(rounding) + found + ", for a threshold of " + brief(threshold),
        objective,
        null,
        bound);
  }

  private static String noStep(boolean rounding) {
    return rounding
        ? "rounding leaves no step that makes progress; "
        : "no step makes progress, even with the best Hessian; ";
  }

  /** An estimate within the threshold ends no fit by itself. */
  private static String unmet(double gap, double threshold) {
    return gap <= threshold
        ? gapAgainst(gap, "within", threshold) + ", but that is not confirmed"
        : gapAgainst(gap, "above", threshold);
  }

  private static String gapAgainst(double gap, String relation, double threshold) {
    return "the estimated gap to the optimum is "
        + brief(gap)
        + ", "
        + relation
        + " the threshold of "
        + brief(threshold);
  }

  /** As %.2e writes it. A formatter would take longer than a whole fit on a small path. */
  static String brief(double value) {
    if (!(value > 1e-300 && value < 1e300)) {
      return String.format(Locale.ROOT, "%.2e", value);
    }
    int exponent = (int) Math.floor(Math.log10(value / 0.9995));
    String digits = Long.toString(Math.max(100, Math.round(value / Math.pow(10, exponent - 2))));
    String power =
        (exponent < 0 ? "e-" : "e+") + (Math.abs(exponent) < 10 ? "0" : "") + Math.abs(exponent);
    return digits.charAt(0) + "." + digits.substring(1) + power;
  }
}
