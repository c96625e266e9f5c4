package org.incnewton.cli.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * A chart's range along one side, with round ticks.
 *
 * @param low the end, or on a logarithmic axis its exponent
 * @param step from one tick to the next, in the same terms
 */
record Axis(String label, boolean logarithmic, double low, double high, double step) {
  private static final int TICKS = 6;
  private static final double PADDING = 0.04;

  /** Holds every finite value. */
  static Axis linear(String label, double[]... series) {
    return over(label, false, series);
  }

  /** Holds every finite value above 0. */
  static Axis logarithmic(String label, double[]... series) {
    return over(label, true, series);
  }

  private static Axis over(String label, boolean logarithmic, double[]... series) {
    DoubleSummaryStatistics range =
        Arrays.stream(series)
            .flatMapToDouble(Arrays::stream)
            .map(value -> logarithmic ? Math.log10(value) : value)
            .filter(value -> Math.abs(value) < 1e300)
            .summaryStatistics();
    double low = range.getCount() == 0 ? 0 : range.getMin();
    double high = range.getCount() == 0 ? 1 : range.getMax();
    double size = Math.max(Math.abs(low), Math.abs(high));
    double padding = PADDING * (high - low);
    if (logarithmic && high - low < 2) {
      padding = 1 - (high - low) / 2 + PADDING;
    } else if (high - low <= 1e-9 * size) {
      padding = size == 0 ? 1 : size / 10;
    }
    double rough = (high - low + 2 * padding) / TICKS;
    double unit = Math.pow(10, Math.floor(Math.log10(rough)));
    double step = unit * (rough <= unit ? 1 : rough <= 2 * unit ? 2 : rough <= 5 * unit ? 5 : 10);
    return new Axis(
        label, logarithmic, low - padding, high + padding, logarithmic ? Math.ceil(rough) : step);
  }

  /** From 0 at the low end to 1 at the high one; not finite for a value that has no place. */
  double share(double value) {
    return ((logarithmic ? Math.log10(value) : value) - low) / (high - low);
  }

  List<Double> ticks() {
    List<Double> ticks = new ArrayList<>();
    for (double k = Math.ceil(low / step); k * step <= high && ticks.size() <= TICKS; k++) {
      ticks.add(logarithmic ? Math.pow(10, k * step) : k * step + 0.0);
    }
    return ticks;
  }
}
