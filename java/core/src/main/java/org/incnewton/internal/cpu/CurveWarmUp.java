package org.incnewton.internal.cpu;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;

/** {@link WarmUp} for a curve, whose few kernels would otherwise queue behind all the others. */
final class CurveWarmUp {
  private static final int CALLS = 6000;

  /** Whole vectors and a rest, as a batch has. */
  private static final int LENGTH = 19;

  private CurveWarmUp() {}

  static void run() {
    RowKernels kernels = Kernels.BEST.rows().get();
    double[][] columns = new double[3][2 * LENGTH];
    double[][] vector = new double[1][2 * LENGTH];
    double[][] products = new double[1][columns.length];
    for (int call = 0; call < CALLS; call++) {
      Arrays.fill(vector[0], 0);
      kernels.exp(vector[0], LENGTH);
      kernels.addMargins(columns, columns.length, LENGTH, vector, products);
      kernels.reflect(vector[0], 0, columns[0], 1, columns[1], 1);
    }
  }
}
