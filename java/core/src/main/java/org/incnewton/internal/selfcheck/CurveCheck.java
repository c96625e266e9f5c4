package org.incnewton.internal.selfcheck;

import static org.incnewton.internal.selfcheck.Agreement.compare;
import static org.incnewton.internal.selfcheck.SeededNumbers.nudge;
import static org.incnewton.internal.selfcheck.SeededNumbers.select;

import java.util.Arrays;
import java.util.function.Function;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurveLoss;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/**
 * Checks the kernel that was written for a curve, on a sample of its rows and at a point of its
 * fit. A formula may lose any number of digits to cancellation, so what rounding can do to it is
 * judged by moving its inputs a little.
 */
public final class CurveCheck {
  private static final double NUDGE = 1e-9;
  private static final double SHARE = 1e-6;

  /** Outside these sizes, squares may leave float64's range on one back end before the other. */
  private static final double EXTREME_PARAMETER = 1e100;

  private static final double EXTREME_EFFECT = 1e40;

  private final CurveProblem sample;
  private final double[] point;

  /** The size of each parameter, by which its derivatives are put in the residuals' units. */
  private final double[] reaches;

  private final Outputs expected;
  private final Outputs nudged;

  /** A pass's results, in the residuals' units: those that read the residuals, and the others. */
  private record Outputs(double[] ofResiduals, double[] ofDerivatives) {}

  /** It does the CPU's part of the work. */
  public CurveCheck(CurveProblem whole, CurveProblem.Compiled curve, double[] point) {
    this.point = point;
    reaches = Arrays.stream(point).map(value -> value == 0 ? 1 : Math.abs(value)).toArray();
    sample = sample(whole, curve, 0);
    try (Backend cpu = CpuBackend.scalar(1)) {
      expected = outputs(cpu, sample, point);
      nudged = outputs(cpu, sample(whole, curve, NUDGE), nudge(point, NUDGE, -1));
    }
  }

  /** Whether a device's results at this point would say anything of the device. */
  public boolean isTelling() {
    return Arrays.stream(reaches).allMatch(reach -> isWithin(reach, EXTREME_PARAMETER))
        && isWithin(Vectors.largest(expected.ofDerivatives), EXTREME_EFFECT)
        && Double.isFinite(Vectors.largest(expected.ofResiduals));
  }

  private static boolean isWithin(double size, double extreme) {
    return size > 1 / extreme && size < extreme;
  }

  public void run(Backend device) {
    Outputs found = outputs(device, sample, point);
    double effect = Vectors.largest(expected.ofDerivatives);
    check("a curve's derivatives", found.ofDerivatives, Outputs::ofDerivatives, effect);
    check(
        "a curve's loss",
        found.ofResiduals,
        Outputs::ofResiduals,
        effect + Vectors.largest(expected.ofResiduals));
  }

  private void check(String what, double[] found, Function<Outputs, double[]> part, double size) {
    double[] moved = new double[found.length];
    Vectors.combine(part.apply(nudged), -1, part.apply(expected), moved);
    // The nudge may have crossed the edge of the formula's domain.
    double allowed =
        SHARE * size + Arrays.stream(moved).map(Math::abs).filter(Double::isFinite).max().orElse(0);
    compare(what, found, part.apply(expected), j -> allowed);
  }

  private Outputs outputs(Backend backend, CurveProblem problem, double[] at) {
    int n = at.length;
    double[] ofResiduals = new double[n + 2];
    double[] ofDerivatives = new double[n + 1];
    double[] gradient = new double[n];
    double[] diagonal = new double[n];
    try (CurveWorkspace workspace = backend.open(problem);
        Curvature factor = backend.curvature(n, Precision.FLOAT64)) {
      factor.resetFactor(new double[n]);
      // This weighting alone has no jump, which rounding could put a row on either side of.
      CurveWorkspace.Sums sums =
          workspace.linearize(
              RowRange.all(problem.rows()),
              at,
              CurveLoss.Weighting.SECANT,
              gradient,
              diagonal,
              factor);
      ofResiduals[n] = Math.sqrt(Math.abs(sums.loss()));
      ofResiduals[n + 1] = Math.sqrt(sums.squaredSlopes());
      double[] product = new double[n];
      factor.multiplyFactor(reaches, product);
      ofDerivatives[n] = Math.sqrt(Vectors.dot(product, product));
    }
    for (int j = 0; j < n; j++) {
      ofDerivatives[j] = Math.sqrt(diagonal[j]) * reaches[j];
    }
    double effect = Vectors.largest(ofDerivatives);
    for (int j = 0; j < n; j++) {
      ofResiduals[j] = gradient[j] * reaches[j] / effect;
    }
    return new Outputs(ofResiduals, ofDerivatives);
  }

  private static CurveProblem sample(
      CurveProblem whole, CurveProblem.Compiled curve, double nudge) {
    int[] rows = SeededNumbers.sampleOf(whole.rows());
    double[][] columns = new double[curve.program().inputs()][];
    Arrays.setAll(columns, k -> nudge(select(curve.columns()[k], rows), nudge, k));
    return new CurveProblem(
        new CurveProblem.Compiled(curve.program(), columns),
        rows.length,
        whole.parameters(),
        whole.weights() == null ? null : select(whole.weights(), rows),
        whole.loss());
  }
}
