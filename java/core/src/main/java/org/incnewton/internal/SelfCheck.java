package org.incnewton.internal;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.incnewton.DeviceException;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.family.Binomial;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.spi.Thinning;

/** Takes one Newton step of a small logistic problem on a device and on the CPU, and compares. */
final class SelfCheck {
  private static final int ROWS = 150;
  private static final int COLUMNS = 37;

  private SelfCheck() {}

  /** Throws a {@link DeviceException} if the two differ by more than rounding. */
  static void run(Backend device) {
    GlmProblem problem = problem();
    double[] expected;
    try (Backend cpu = CpuBackend.scalar(1)) {
      expected = newtonStep(cpu, problem, Precision.FLOAT64);
    }
    for (Precision precision : Precision.values()) {
      double[] actual = newtonStep(device, problem, precision);
      double allowed = precision == Precision.FLOAT32 ? 1e-4 : 1e-11;
      for (int j = 0; j < expected.length; j++) {
        if (!(Math.abs(actual[j] - expected[j]) <= allowed * (1 + Math.abs(expected[j])))) {
          throw new DeviceException(
              "the self-check failed: the GPU gave " + actual[j] + " and the CPU " + expected[j]);
        }
      }
    }
  }

  /** The step, and then the loss. */
  private static double[] newtonStep(Backend backend, GlmProblem problem, Precision precision) {
    int n = problem.dimension();
    try (RowWorkspace rows = backend.open(problem);
        Curvature hessian = backend.curvature(n, precision)) {
      double[] step = new double[n];
      double loss = rows.evaluate(RowRange.all(ROWS), filled(n, 0.1), step).loss();
      rows.accumulate(RowRange.all(ROWS), Thinning.NONE, hessian);
      if (hessian.factor(filled(n, 1)) != Curvature.FACTORED) {
        throw new DeviceException("the self-check failed: a definite matrix did not factor");
      }
      hessian.solve(step);
      double[] result = Arrays.copyOf(step, n + 1);
      result[n] = loss;
      return result;
    }
  }

  private static GlmProblem problem() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] rows = new double[ROWS][];
    Arrays.setAll(rows, row -> random.doubles(COLUMNS, -1, 1).toArray());
    return new GlmProblem(
        new DoubleRows(rows, COLUMNS),
        random.ints(ROWS, 0, 2).asDoubleStream().toArray(),
        null,
        null,
        GlmLoss.of(new Binomial()),
        1,
        new Scaling(filled(COLUMNS, 0), filled(COLUMNS, 1), filled(COLUMNS, 1)));
  }

  private static double[] filled(int length, double value) {
    double[] vector = new double[length];
    Arrays.fill(vector, value);
    return vector;
  }
}
