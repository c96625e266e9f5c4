package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.incnewton.testing.Clusters;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits by the Hessian of class pairs, judged by a gradient that the solver had no part in. */
class ClassPairsTest {
  private static final Clusters DATA = Clusters.of(900, 40, 60, 1.2, 1);

  private static double[] pointOf(GlmModel model, int classes, int columns) {
    double[] point = new double[classes * (columns + 1)];
    for (int k = 0; k < classes; k++) {
      point[k * (columns + 1)] = model.intercept(k);
      System.arraycopy(model.coefficients(k), 0, point, k * (columns + 1) + 1, columns);
    }
    return point;
  }

  /** With a ridge of {@code l2} on each column, Σ g² / (2 l2) bounds the gap. */
  private static void assertOptimal(GlmFit fit, Clusters data, double[] l2, boolean intercept) {
    assertThat(fit.summary().plan()).contains("class pairs");
    assertThat(fit.summary().status()).isEqualTo(Status.CONVERGED);
    double[] point = pointOf(fit.model(), data.classes(), l2.length);
    double[] gradient = new double[point.length];
    double value = data.loss(point, gradient);
    double gap = 0;
    for (int at = 0; at < point.length; at++) {
      int j = at % (l2.length + 1) - 1;
      if (j >= 0) {
        value += l2[j] * point[at] * point[at] / 2;
        gap += Math.pow(gradient[at] + l2[j] * point[at], 2) / (2 * l2[j]);
      } else {
        assertThat(intercept ? gradient[at] : point[at]).isCloseTo(0, within(1e-3));
      }
    }
    assertThat(fit.summary().objective()).isCloseTo(value, within(1e-12 * value));
    assertThat(gap).isLessThan(2e-10 * value);
    assertThat(fit.summary().passes()).isLessThan(45);
  }

  private static double[] even(double l2, int columns) {
    double[] ridge = new double[columns];
    Arrays.fill(ridge, l2);
    return ridge;
  }

  @Property(tries = 6, seed = "1")
  void unevenWeightedClassesReachTheOptimum(
      @ForAll @IntRange(min = 40, max = 70) int columns,
      @ForAll @IntRange(min = 60, max = 90) int classes,
      @ForAll @IntRange(min = -3, max = 1) int decade,
      @ForAll boolean floats,
      @ForAll boolean intercept) {
    Clusters data = Clusters.of(800, columns, classes, 1.5, columns);
    double l2 = Math.pow(10, decade);
    Glm glm = Glm.multinomial().withL2(l2).withIntercept(intercept);
    GlmFit fit = glm.fit(floats ? data.floats() : data.doubles());
    assertOptimal(fit, data, even(l2, columns), intercept);
  }

  @Test
  void columnsMayBeConstantRepeatedOrInOtherUnits() {
    Clusters data = Clusters.of(900, 40, 60, 1.2, 2);
    for (double[] row : data.rows()) {
      row[0] = 0;
      row[1] = 1;
      row[2] = row[3];
      row[4] = (row[4] - 0.16) * 300;
      row[5] *= 1e-9;
    }
    assertOptimal(Glm.multinomial().withL2(0.5).fit(data.doubles()), data, even(0.5, 40), true);
  }

  @Test
  void passesInFloat32GiveWayWhereColumnsAreNearlyAlike() {
    Clusters data = Clusters.of(900, 70, 60, 1.2, 3);
    for (double[] row : data.rows()) {
      double common = 1e3 * row[0];
      Arrays.setAll(row, j -> row[j] + common);
    }
    assertOptimal(Glm.multinomial().withL2(0.5).fit(data.doubles()), data, even(0.5, 70), true);
  }

  @Test
  void eachColumnMayHaveItsOwnPenalty() {
    double[] l2 = even(0.2, 40);
    l2[7] *= 50;
    List<String> names = IntStream.range(0, 40).mapToObj(j -> "x" + j).toList();
    Glm glm = Glm.multinomial().withL2(0.2).withPenaltyFactor("x7", 50);
    assertOptimal(glm.fit(DATA.floats().withColumnNames(names)), DATA, l2, true);
  }

  @Test
  void manyRowsAtOnceHaveTheMarginsOfEachAlone() {
    Clusters data = Clusters.of(100, 7, 21, 1, 4);
    GlmModel model = Glm.multinomial().withL2(1).fit(data.doubles()).model();
    double[][] alone = Arrays.stream(data.rows()).map(model::margins).toArray(double[][]::new);
    assertThat(model.margins(data.doubles())).isDeepEqualTo(alone);
  }

  @Test
  void aPathReachesEachOptimum() {
    double[] multiples = {10, 1, 0.1, 0.01};
    List<GlmFit> fits =
        PenaltyPath.of(Glm.multinomial().withL2(1)).withMultiples(multiples).fit(DATA.floats());
    for (int step = 0; step < multiples.length; step++) {
      assertOptimal(fits.get(step), DATA, even(multiples[step], 40), true);
    }
  }

  /** These rows are wide enough for passes in float32, which end after about ten steps. */
  @ParameterizedTest
  @ValueSource(ints = {3, 8})
  void threadsAndAnInterruptionChangeNoBit(int lastStep, @TempDir Path folder) {
    Dataset data = Clusters.of(900, 70, 60, 1.2, 1).floats();
    Glm glm = Glm.multinomial().withL2(0.1);
    IncrementalNewton solver = IncrementalNewton.create();
    GlmFit whole = glm.withSolver(solver.withThreads(1)).fit(data);
    Glm saving = glm.withCheckpoint(folder.resolve("fit"));
    AtomicInteger steps = new AtomicInteger();
    IncrementalNewton stopping =
        solver
            .withListener(step -> steps.set(step.iteration()))
            .withCancellation(() -> steps.get() > lastStep);
    assertThat(saving.withSolver(stopping).fit(data).summary().status())
        .isEqualTo(Status.CANCELLED);
    GlmFit resumed = saving.withSolver(solver.withThreads(3)).fit(data);
    assertThat(pointOf(resumed.model(), 60, 70)).isEqualTo(pointOf(whole.model(), 60, 70));
  }
}
