package org.incnewton.internal.selfcheck;

import static org.incnewton.internal.selfcheck.SeededNumbers.matrix;
import static org.incnewton.internal.selfcheck.SeededNumbers.vector;

import java.util.stream.IntStream;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;

/** Checks {@link DesignWorkspace#accumulateScores} on a sample of a problem's own rows. */
public final class ScoresCheck {
  private ScoresCheck() {}

  public static void run(Backend device, GlmProblem whole) {
    GlmProblem sample = PassCheck.sample(whole);
    try (Backend cpu = CpuBackend.scalar(1)) {
      Agreement.compare(
          "the scores' variance", product(device, sample), product(cpu, sample), Agreement.EXACT);
    }
  }

  /** With the variance of three groups. */
  private static double[] product(Backend backend, GlmProblem sample) {
    int rows = sample.rows();
    int[] starts = {0, rows / 4, rows / 2, rows};
    int[] members = IntStream.range(0, rows).map(i -> rows - 1 - i).toArray();
    double[] product = new double[sample.dimension()];
    try (DesignWorkspace design = backend.open(sample);
        Curvature sum = backend.curvature(product.length, Precision.FLOAT64)) {
      design.accumulateScores(matrix(sample.outputs(), rows), members, starts, sum, false);
      sum.multiply(vector(product.length, 1), product);
    }
    return product;
  }
}
