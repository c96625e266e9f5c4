package org.incnewton.internal.selfcheck;

import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;

/** Checks {@link DesignWorkspace#inverseForms} on a sample of a problem's own rows. */
public final class InverseFormsCheck {
  private InverseFormsCheck() {}

  public static void run(Backend device, GlmProblem whole) {
    if (whole.width() <= PassCheck.MOST_UNKNOWNS) {
      GlmProblem sample = PassCheck.sample(whole);
      try (Backend cpu = CpuBackend.scalar(1)) {
        Agreement.compare(
            "the leverages", formsOn(device, sample), formsOn(cpu, sample), Agreement.EXACT);
      }
    }
  }

  private static double[] formsOn(Backend backend, GlmProblem sample) {
    int n = sample.width();
    double[] forms = new double[sample.rows()];
    try (DesignWorkspace rows = backend.open(sample);
        Curvature factor = backend.curvature(n, Precision.FLOAT64)) {
      factor.addRows(SeededNumbers.matrix(2, n), 2);
      factor.factor(SeededNumbers.filled(n, 1));
      rows.inverseForms(factor, forms);
    }
    return forms;
  }
}
