package org.incnewton.internal.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.internal.glm.SlopeChange;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.vector.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Least squares on the columns of the identity, ‖x − y‖² / 2 with an elastic net. Its optimum is y
 * soft-thresholded, and a change Δ in the rows' slopes costs exactly ‖Δ‖² / 2.
 */
class DualityGapTest {
  private static final double[] LABELS = {3, -2, 0.5, 1};
  private static final double[] L1 = {1, 1, 1, 0};

  private record Identity(double[] l2) implements SlopeCorrection {
    @Override
    public void solve(boolean[] face, double[] vector) {
      Arrays.setAll(vector, j -> face[j] ? vector[j] / (1 + l2[j]) : 0);
    }

    @Override
    public SlopeChange apply(double[] step) {
      double squares = Vectors.dot(step, step);
      return new SlopeChange(step.clone(), squares / 2, Math.sqrt(squares));
    }

    @Override
    public double size(int coordinate) {
      return 1;
    }
  }

  private static CoordinatePenalty penalty(double l2) {
    CoordinatePenalty penalty = CoordinatePenalty.blank(4);
    Vectors.copy(L1, penalty.l1());
    Arrays.fill(penalty.l2(), 0, 3, l2);
    Arrays.fill(penalty.lower(), Double.NEGATIVE_INFINITY);
    Arrays.fill(penalty.upper(), Double.POSITIVE_INFINITY);
    return penalty;
  }

  private static double[] optimum(double l2) {
    return new double[] {2 / (1 + l2), -1 / (1 + l2), 0, 1};
  }

  private static double objective(double[] x, double l2) {
    return IntStream.range(0, 4)
        .mapToDouble(
            j ->
                Math.pow(x[j] - LABELS[j], 2) / 2
                    + L1[j] * Math.abs(x[j])
                    + (j < 3 ? l2 : 0) * x[j] * x[j] / 2)
        .sum();
  }

  private static DualityGap at(double[] x, double l2) {
    double[] gradient = new double[4];
    Vectors.combine(x, -1, LABELS, gradient);
    return new DualityGap(x, gradient, penalty(l2), Vectors.dot(gradient, gradient) / 2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5})
  void aCorrectedBoundIsTheTrueGapOfAQuadratic(double l2) {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 50; trial++) {
      double[] x = optimum(l2);
      for (int j : new int[] {0, 1, 3}) {
        x[j] += 0.1 * random.nextGaussian();
      }
      DualityGap gap = at(x, l2);
      gap.tryCorrected(new Identity(penalty(l2).l2()), DualityGap.Scope.ALL, 1);
      assertThat(gap.bound())
          .isCloseTo(objective(x, l2) - objective(optimum(l2), l2), within(1e-12));
    }
  }

  @Test
  void noBoundIsBelowTheTrueGapFarFromTheOptimum() {
    SplittableRandom random = new SplittableRandom(2);
    for (int trial = 0; trial < 200; trial++) {
      double[] x = random.doubles(4, -4, 4).toArray();
      x[trial % 4] = 0;
      DualityGap gap = at(x, 0);
      gap.tryUncorrected(j -> 1, 0);
      gap.tryCorrected(new Identity(new double[4]), DualityGap.Scope.ALL, 0);
      assertThat(gap.bound())
          .isFinite()
          .isGreaterThan(objective(x, 0) - objective(optimum(0), 0) - 1e-12);
    }
  }

  @Test
  void theRowsOwnSlopesProveOnlyAnOptimumWhoseFreeSlopeIsZero() {
    assertThat(at(optimum(0), 0).tryUncorrected(j -> 1, 1e-15)).isTrue();
    double[] near = optimum(0);
    near[3] += 1e-6;
    assertThat(at(near, 0).tryUncorrected(j -> 1, 1e-3)).isFalse();
  }
}
