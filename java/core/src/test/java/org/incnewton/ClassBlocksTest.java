package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.incnewton.testing.Clusters;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Many classes where their pairs do not serve, judged by the optimality conditions. */
class ClassBlocksTest {
  private static final int COLUMNS = 40;
  private static final Clusters DATA = Clusters.of(1200, COLUMNS, 40, 2, 1);
  private static final String BLOCKS = "a block of the Hessian for each class";

  /** The least subgradient must vanish, beside slopes that start at some tens. */
  private static void assertOptimal(GlmFit fit, Clusters data, double lower) {
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    int width = data.rows()[0].length + 1;
    double[] point = Drawn.estimates(fit.model());
    double[] gradient = new double[point.length];
    double value = data.loss(point, gradient);
    for (int at = 0; at < point.length; at++) {
      double slope = gradient[at];
      if (at % width > 0) {
        double x = point[at];
        value += fit.l2() * x * x / 2 + fit.l1() * Math.abs(x);
        double above = slope + fit.l2() * x + (x < 0 ? -fit.l1() : fit.l1());
        double below = slope + fit.l2() * x + (x > 0 ? fit.l1() : -fit.l1());
        slope = Math.max(Math.max(0, -above), x == lower ? 0 : below);
      }
      assertThat(slope).isCloseTo(0, within(1e-3));
    }
    assertThat(fit.objective()).isCloseTo(value, within(1e-12 * value));
  }

  @Slow
  @Test
  void rowsThatStreamNeedNoWholeHessian() {
    Clusters data = Clusters.of(1200, 70, 50, 2, 1);
    GlmFit fit = Glm.multinomial().withL2(0.1).fit(DataBlocks.of(Drawn.cut(data.floats(), 500)));
    assertOptimal(fit, data, Double.NEGATIVE_INFINITY);
    assertThat(fit.summary().plan()).contains(BLOCKS);
    assertThat(fit.summary().passes()).isLessThan(40);
  }

  @Slow
  @ParameterizedTest
  @CsvSource({"0.1,0,false", "0,0.3,true"})
  void anL1PenaltyOrBoundsFactorEachBlockOnItsFreeCoefficients(
      double l1, double l2, boolean nonNegative) {
    Glm glm = Glm.multinomial().withL1(l1).withL2(l2).withNonNegative(nonNegative);
    GlmFit fit = glm.fit(DATA.floats());
    assertOptimal(fit, DATA, nonNegative ? 0 : Double.NEGATIVE_INFINITY);
    assertThat(fit.summary().plan()).contains(BLOCKS);
  }

  /** A column without a penalty rules out the class pairs. The first steps are damped. */
  @Slow
  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void threadsAndAnInterruptionChangeNoBit(int lastStep, @TempDir Path folder) {
    List<String> names = IntStream.range(0, COLUMNS).mapToObj(j -> "x" + j).toList();
    Dataset data = DATA.floats().withColumnNames(names);
    Glm glm = Glm.multinomial().withL2(1).withPenaltyFactor("x0", 0);
    IncrementalNewton solver = IncrementalNewton.create();
    GlmFit whole = glm.withSolver(solver.withThreads(1)).fit(data);
    assertThat(whole.summary().plan()).contains(BLOCKS);
    Glm saving = glm.withCheckpoint(folder.resolve("fit"));
    AtomicInteger steps = new AtomicInteger();
    IncrementalNewton stopping =
        solver
            .withListener(step -> steps.set(step.iteration()))
            .withCancellation(() -> steps.get() >= lastStep);
    assertThat(saving.withSolver(stopping).fit(data).status()).isEqualTo(Status.CANCELLED);
    GlmFit resumed = saving.withSolver(solver.withThreads(3)).fit(data);
    assertThat(Drawn.estimates(resumed.model())).isEqualTo(Drawn.estimates(whole.model()));
  }

  /** Every row stores the first column, which is therefore centred, and row 0 stores no other. */
  @Test
  void sparseRowsTakeAllTheirClassesAtOnce() {
    int columns = 300;
    Clusters data = Clusters.of(400, columns, 21, 1, 2);
    SplittableRandom random = new SplittableRandom(3);
    Dataset.SparseBuilder builder = Dataset.sparseBuilder();
    for (int i = 0; i < data.rows().length; i++) {
      double[] row = data.rows()[i];
      double share = i == 0 ? 0 : 0.04;
      Arrays.setAll(row, j -> j == 0 || random.nextDouble() < share ? 3 * row[j] : 0);
      int[] stored = IntStream.range(0, columns).filter(j -> row[j] != 0).toArray();
      double[] values = Arrays.stream(stored).mapToDouble(j -> row[j]).toArray();
      builder.addRow(stored, values, data.labels()[i]);
    }
    Dataset sparse = builder.build(columns).withWeights(data.weights());
    assertOptimal(Glm.multinomial().withL2(1).fit(sparse), data, Double.NEGATIVE_INFINITY);
  }
}
