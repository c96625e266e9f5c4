package org.incnewton.internal.glm;

import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.link.LogLink;

/** Where a fit starts: every coefficient 0, and the intercept near its optimum for that. */
public final class NullModel {
  /** The offsets' mean is taken from about this many rows; a start need not be exact. */
  private static final int OFFSET_SAMPLE = 4096;

  private NullModel() {}

  /** From some coded rows. */
  public static double[] start(LabelledRows rows, int outputs, GlmSpec spec) {
    int width = rows.columns() + 1;
    double[] point = new double[width * outputs];
    if (!spec.intercept()) {
      return point;
    }
    if (spec.hasManyClasses()) {
      double[] totals = new double[outputs];
      for (int row = 0; row < rows.rows(); row++) {
        totals[(int) rows.labels()[row]] += rows.weight(row);
      }
      for (int k = 0; k < totals.length; k++) {
        // A class that a sample lacks starts as rare as one of its rows.
        point[k * width] = Math.log(totals[k] > 0 ? totals[k] : rows.weight(0));
      }
      return point;
    }
    double mean = meanLabel(rows);
    double margin = spec.loss().family().startMargin(spec.loss().link(), rows.labels(), mean);
    double intercept = margin - typicalOffset(rows, spec.loss().link() instanceof LogLink);
    point[0] = Double.isFinite(intercept) ? intercept : 0;
    return point;
  }

  public static double meanLabel(LabelledRows rows) {
    double sum = 0;
    double total = 0;
    for (int row = 0; row < rows.rows(); row++) {
      sum += rows.weight(row) * rows.labels()[row];
      total += rows.weight(row);
    }
    return sum / total;
  }

  /** The mean offset; under the log link, the logarithm of the mean exposure. */
  private static double typicalOffset(LabelledRows rows, boolean logLink) {
    double[] offsets = rows.offsets();
    if (offsets == null) {
      return 0;
    }
    double largest = offsets[0];
    for (double offset : offsets) {
      largest = offset > largest ? offset : largest;
    }
    double sum = logLink ? 1 : largest;
    int count = 1;
    for (long row = 0; row < offsets.length; row += offsets.length / OFFSET_SAMPLE + 1, count++) {
      sum += logLink ? Math.exp(offsets[(int) row] - largest) : offsets[(int) row];
    }
    return logLink ? largest + Math.log(sum / count) : sum / count;
  }
}
