package org.incnewton.io.internal.basis;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Wording;

/**
 * Levels that a number falls into: each is the doubles from one value to another, both included.
 * The bins rise and do not overlap.
 */
public record Bins(List<String> levels, double[] from, double[] to) {
  private static final int FEWEST_DIGITS = 3;
  private static final int MOST_DIGITS = 17;

  public Bins {
    boolean sound = !levels.isEmpty() && from.length == levels.size() && to.length == levels.size();
    for (int k = 0; sound && k < from.length; k++) {
      sound = from[k] <= to[k] && (k == 0 || to[k - 1] < from[k]);
    }
    if (!sound) {
      throw new InvalidInputException("the breaks must differ, with one label between each two");
    }
  }

  /** A level for each value that occurs, of which there may be no more than {@code most}. */
  public static Bins ofValues(Values values, int most) {
    Set<Double> distinct = new TreeSet<>();
    values.forEach(
        x -> {
          if (distinct.add(x + 0.0) && distinct.size() > most) {
            throw new InvalidInputException(
                "this has more than the limit of " + Wording.count(most, "value"));
          }
        });
    double[] points = distinct.stream().mapToDouble(x -> x).toArray();
    return new Bins(distinct.stream().map(Wording::plain).toList(), points, points);
  }

  /** R's breaks for so many intervals of one width, which reach a little beyond the values. */
  public static double[] evenBreaks(Values values, int intervals) {
    DoubleSummaryStatistics all = new DoubleSummaryStatistics();
    values.forEach(all);
    double range = all.getMax() - all.getMin();
    double[] breaks = new double[intervals + 1];
    Arrays.setAll(breaks, k -> all.getMin() + k * (range / intervals));
    breaks[0] = all.getMin() - range / 1000;
    breaks[intervals] = all.getMax() + range / 1000;
    return breaks;
  }

  /**
   * The intervals of R's {@code cut}.
   *
   * @param labels none to name them as R does
   * @param right whether each includes its upper end, rather than its lower
   * @param bothEnds whether the one break that is then in no interval joins its neighbour
   */
  public static Bins between(
      double[] breaks, List<String> labels, boolean right, boolean bothEnds) {
    int count = breaks.length - 1;
    double[] from = new double[count];
    double[] to = new double[count];
    List<String> ends = shortest(breaks);
    List<String> names = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      boolean hasLower = !right || (bothEnds && k == 0);
      boolean hasUpper = right || (bothEnds && k == count - 1);
      from[k] = Math.max(-Double.MAX_VALUE, hasLower ? breaks[k] : Math.nextUp(breaks[k]));
      to[k] = Math.min(Double.MAX_VALUE, hasUpper ? breaks[k + 1] : Math.nextDown(breaks[k + 1]));
      names.add(
          (hasLower ? "[" : "(") + ends.get(k) + "," + ends.get(k + 1) + (hasUpper ? "]" : ")"));
    }
    return new Bins(labels.isEmpty() ? List.copyOf(names) : labels, from, to);
  }

  /** The breaks, with as few digits as tell them apart. */
  private static List<String> shortest(double[] breaks) {
    for (int digits = FEWEST_DIGITS; ; digits++) {
      int shown = digits;
      List<String> texts = Arrays.stream(breaks).mapToObj(x -> format(x, shown)).toList();
      if (digits == MOST_DIGITS || new HashSet<>(texts).size() == texts.size()) {
        return texts;
      }
    }
  }

  /** As C's %g, which unlike Java's drops the zeros at the end. */
  private static String format(double value, int digits) {
    if (!Double.isFinite(value)) {
      return value < 0 ? "-Inf" : " Inf";
    }
    BigDecimal rounded =
        new BigDecimal(value)
            .round(new MathContext(digits, RoundingMode.HALF_EVEN))
            .stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= -4 && exponent < digits
        ? rounded.toPlainString()
        : rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString()
            + String.format(Locale.ROOT, "e%+03d", exponent);
  }

  /** The position of a number's level, or −1. */
  public int position(double x) {
    int low = 0;
    int high = to.length - 1;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (to[middle] < x) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return from[low] <= x && x <= to[low] ? low : -1;
  }
}
