package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.incnewton.DataBlocks;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Slow;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Fits whose whole Hessian is too large for the GPU keep its diagonal, or a block for each class.
 */
@Tag(Gpu.TAG)
class ManyUnknownsTest {
  private static final int ROWS = 80;
  private static final double L2 = 3;

  @BeforeEach
  void begin() {
    Emulator.begin();
  }

  @AfterEach
  void end() {
    Emulator.end();
  }

  private static GlmFit fit(Glm glm, Dataset data, boolean streamed) {
    return streamed ? glm.fit(DataBlocks.of(Drawn.cut(data, ROWS / 2))) : glm.fit(data);
  }

  /** With a ridge, ‖g‖² / (2 l2) estimates the gap from above, for g the least subgradient. */
  private static void assertOptimal(GlmFit fit, Synthetic data) {
    double[] point = FeaturesTest.pointOf(fit);
    int outputs = fit.model().outputs();
    int width = point.length / outputs;
    double[] slopes = new double[point.length];
    for (int i = 0; i < ROWS; i++) {
      double[] row = new double[width];
      row[0] = 1;
      System.arraycopy(data.rows()[i], 0, row, 1, width - 1);
      double[] odds = new double[outputs];
      Arrays.setAll(
          odds,
          k -> Math.exp(Textbook.dot(row, Arrays.copyOfRange(point, k * width, (k + 1) * width))));
      double total = Arrays.stream(odds).sum() + (outputs == 1 ? 1 : 0);
      for (int at = 0; at < point.length; at++) {
        int label = outputs == 1 ? 1 : at / width;
        slopes[at] +=
            (odds[at / width] / total - (data.labels()[i] == label ? 1 : 0)) * row[at % width];
      }
    }
    for (int at = 0; at < point.length; at++) {
      if (at % width > 0) {
        double steepest = fit.glm().isNonNegative() ? -slopes[at] : Math.abs(slopes[at]);
        slopes[at] =
            point[at] == 0
                ? Math.max(0, steepest - fit.l1())
                : slopes[at] + L2 * point[at] + fit.l1() * Math.signum(point[at]);
      }
    }
    assertThat(Textbook.dot(slopes, slopes) / (2 * L2)).isLessThan(1e-8 * fit.objective());
  }

  @ParameterizedTest
  @CsvSource({"false, 0, false", "true, 0, false", "false, 0, true", "false, 0.1, false"})
  void manySparseColumnsNeedNoWholeHessian(boolean multinomial, double l1, boolean streamed) {
    Emulator.set("memory", 2_000_000);
    Family family = multinomial ? Family.multinomial() : Family.binomial();
    Synthetic data = Synthetic.of(family, ROWS, 1000, 0.02, 1);
    GlmFit fit = fit(FeaturesTest.onGpu(family).withL1(l1).withL2(L2), data.sparse(), streamed);
    assertOptimal(fit, data);
    if (streamed) {
      assertThat(Emulator.get("calls.cusolverPotrf")).isZero();
    } else if (l1 == 0) {
      assertThat(fit.summary().plan()).contains("span of the rows");
    }
  }

  @Test
  @Slow
  void aWideRidgeWithManyBoundsUsesTheGramMatrixOfItsRows() {
    Synthetic data = Synthetic.of(Family.binomial(), ROWS, 4000, 0.03, 1);
    GlmFit fit =
        FeaturesTest.onGpu(Family.binomial()).withNonNegative(true).withL2(L2).fit(data.sparse());
    assertOptimal(fit, data);
    assertThat(fit.summary().plan()).contains("Gram matrix");
  }

  /** The whole Hessian and its factor would take 2 × 4 × 360² bytes, which is over a million. */
  @ParameterizedTest
  @CsvSource({"false, 900000", "true, 2000000"})
  void aBlockForEachClassServesManyClasses(boolean streamed, int memory) {
    Emulator.set("memory", memory);
    Synthetic data = Synthetic.of(Family.multinomial(), ROWS, 29, 2);
    Arrays.setAll(data.labels(), i -> 4 * data.labels()[i] + i % 4);
    GlmFit fit = fit(FeaturesTest.onGpu(Family.multinomial()).withL2(L2), data.dense(), streamed);
    assertOptimal(fit, data);
    assertThat(fit.model().outputs()).isEqualTo(12);
    // The self-check makes one in each precision.
    assertThat(Emulator.get("calls.cusolverPotrfBatched") - Precision.values().length)
        .isEqualTo(fit.summary().factorizations())
        .isPositive();
  }

  /** Methods plan on four fifths of it, and count H and its factor as a triangle each. */
  @Test
  void theLargestHessianThatAMethodMayPlanFits() {
    Emulator.set("memory", 1_000_000);
    try (Backend other = Gpu.open();
        Backend backend = Gpu.open()) {
      other.curvature(250, Precision.FLOAT32).addDiagonal(new double[250]);
      int n =
          (int) Math.sqrt(0.8 * backend.memory() / backend.rates().triangleSize() / Float.BYTES);
      double[] shift = new double[n];
      Arrays.fill(shift, 1);
      assertThat(backend.curvature(n, Precision.FLOAT32).factor(shift))
          .isEqualTo(Curvature.FACTORED);
    }
  }
}
