package org.incnewton.cli.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.incnewton.cli.results.Terms;

/**
 * A model's estimates on one scale: each times its column's {@linkplain ColumnSteps step}. They are
 * numbered by output and then by term, and an intercept's effect is NaN.
 */
record Effects(Terms terms, ColumnSteps steps) {
  /** What one unit of a coefficient is worth. */
  double step(int at) {
    int column = terms.columnOf(at);
    return column < 0 ? Double.NaN : steps.of(column);
  }

  String describeStep(int at) {
    int column = terms.columnOf(at);
    return column < 0 ? "" : steps.describe(column);
  }

  double[] of(double[] estimates) {
    return IntStream.range(0, estimates.length)
        .mapToDouble(at -> estimates[at] * step(at))
        .toArray();
  }

  /** The sizes of the effects that are not 0, rising. */
  static double[] sizes(double[] effects) {
    return Arrays.stream(effects).map(Math::abs).filter(size -> size > 0).sorted().toArray();
  }

  /** The places of the largest effects that are not 0, from the largest down. */
  static int[] largest(double[] effects, int most) {
    double[] sizes = sizes(effects);
    double least = sizes.length == 0 ? 1 : sizes[Math.max(0, sizes.length - most)];
    return IntStream.range(0, effects.length)
        .filter(at -> Math.abs(effects[at]) >= least)
        .boxed()
        .sorted(Comparator.comparingDouble(at -> -Math.abs(effects[at])))
        .limit(most)
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
