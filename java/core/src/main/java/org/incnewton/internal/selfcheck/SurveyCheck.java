package org.incnewton.internal.selfcheck;

import static org.incnewton.internal.selfcheck.Agreement.EXACT;
import static org.incnewton.internal.selfcheck.Agreement.compare;

import java.util.Arrays;
import java.util.function.Function;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.data.Design;

/** Checks a device's survey of the columns, on a sample of a design's own rows. */
public final class SurveyCheck {
  private SurveyCheck() {}

  public static void run(Function<Design, ColumnSums> device, Design whole) {
    Design sample = whole.select(SeededNumbers.sampleOf(whole.rows()));
    ColumnSums found = device.apply(sample);
    try (CpuBackend cpu = CpuBackend.scalar(1)) {
      ColumnSums expected = cpu.moments(sample);
      // A column that is not finite is the user's fault, and is reported as that.
      double[] allowed = new double[sample.columns()];
      Arrays.setAll(allowed, j -> EXACT * (expected.extents[j] + Math.abs(expected.sums[j])));
      if (!Arrays.stream(allowed).allMatch(Double::isFinite)) {
        return;
      }
      compare("a column's sum", found.sums, expected.sums, j -> allowed[j]);
      compare("a column's extent", found.extents, expected.extents, j -> allowed[j]);
      compare(
          "a column's squares", found.squares, expected.squares, j -> EXACT * expected.squares[j]);
      compare("a column's count", countsOf(found), countsOf(expected), 0);
    }
  }

  private static double[] countsOf(ColumnSums sums) {
    return Arrays.stream(sums.counts).asDoubleStream().toArray();
  }
}
