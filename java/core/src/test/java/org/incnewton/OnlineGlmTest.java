package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.testing.Drawn.cut;
import static org.incnewton.testing.Drawn.estimates;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Online learning against a fit to all the rows at once, and against closed forms. */
class OnlineGlmTest {
  private static OnlineGlm learn(OnlineGlm learner, List<Dataset> blocks) {
    blocks.forEach(learner::add);
    return learner;
  }

  @Test
  void leastSquaresIsExactInBlocksOfAnySize() {
    Drawn drawn = Drawn.from(Family.gaussian(), 200, 6, 1);
    for (double[] row : drawn.rows()) {
      row[1] = 1.7e9 + 1000 * row[1];
      row[2] *= 1e-6;
      row[4] = 3 * row[0] - row[3];
    }
    Random random = new Random(1);
    Dataset data =
        drawn
            .dataset()
            .withWeights(random.ints(200, 0, 3).asDoubleStream().toArray())
            .withOffsets(random.doubles(200).toArray());
    for (Glm glm :
        List.of(Glm.gaussian(), Glm.gaussian().withL2(2), Glm.gaussian().withIntercept(false))) {
      double[] expected = glm.fit(data).model().predict(data);
      for (int size : new int[] {1, 7, 200}) {
        assertThat(learn(OnlineGlm.of(glm), cut(data, size)).model().predict(data))
            .containsExactly(expected, within(1e-8));
      }
    }
  }

  @Test
  void aLineHasTheTextbookCovariance() {
    // x has mean 3 and Σ (x − 3)² = 10; the line 0.6 + 0.8 x leaves 3.6 on 3 degrees of freedom.
    double[][] x = {{1, 2}, {2, 4}, {3, 6}, {4, 8}, {5, 10}};
    Dataset data = Dataset.dense(x, new double[] {1, 3, 2, 5, 4});
    OnlineGlm learner = learn(OnlineGlm.of(Glm.gaussian()), cut(data, 2));
    assertThat(estimates(learner.model()))
        .containsExactly(new double[] {0.6, 0.8, 0}, within(1e-12));
    double[][] covariance = learner.covariance();
    assertThat(covariance[0][0]).isCloseTo(1.2 * (0.2 + 0.9), within(1e-12));
    assertThat(covariance[0][1]).isCloseTo(-1.2 * 0.3, within(1e-12));
    assertThat(covariance[1][1]).isCloseTo(0.12, within(1e-12));
    assertThat(covariance[2][2]).isNaN();
  }

  @Test
  void forgettingIsAFitWithFadingWeights() {
    Dataset data = Drawn.from(Family.gaussian(), 300, 4, 2).dataset();
    double[] faded = IntStream.range(0, 300).mapToDouble(i -> Math.pow(0.97, 299 - i)).toArray();
    for (double l2 : new double[] {0, 5}) {
      Glm glm =
          Glm.gaussian().withL2(l2).withSolver(IncrementalNewton.create().withTolerance(1e-22));
      OnlineGlm learner = learn(OnlineGlm.of(glm).setForgetting(0.97), cut(data, 41));
      assertThat(estimates(learner.model()))
          .containsExactly(estimates(glm.fit(data.withWeights(faded)).model()), within(1e-9));
      assertThat(learner.rows()).isCloseTo(Arrays.stream(faded).sum(), within(1e-9));
    }
  }

  @Test
  void sparseRowsMayFollowDenseOnes() {
    Dataset first = Dataset.dense(new double[][] {{1, 5}, {2, 7}}, new double[] {17, 24});
    Dataset later =
        Dataset.sparse(
            2, new int[] {0, 1, 1}, new int[] {1}, new double[] {2}, new double[] {7, 1});
    GlmModel model = OnlineGlm.of(Glm.gaussian()).add(first).add(later).model();
    assertThat(estimates(model)).containsExactly(new double[] {1, 1, 3}, within(1e-12));
  }

  @Slow
  @ParameterizedTest
  @CsvSource({
    "gaussian, 1e-11, 1e-11",
    "binomial, 0.33, 0.024",
    "multinomial, 0.65, 0.027",
    "poisson, 0.62, 0.120",
    "gamma, 0.16, 0.036",
    "inverse-gaussian, 1.17, 0.560",
    "tweedie, 0.12, 0.002",
    "negative-binomial, 0.39, 0.037",
    "huber, 0.11, 0.020",
    "squared-hinge, 0.07, 0.009"
  })
  void onePassComesWithinAShareOfAStandardError(String name, double fromNothing, double fromHalf) {
    Family family =
        Stream.concat(BlockFitTest.families(), Stream.of(Family.named("inverse-gaussian")))
            .filter(one -> one.name().equals(name))
            .findFirst()
            .orElseThrow();
    for (int seed = 1; seed <= 5; seed++) {
      assertOnePass(family, seed, fromNothing, fromHalf);
    }
  }

  @Test
  void theCovarianceOfAGammaModelHoldsItsDispersion() {
    // With an intercept alone, the variance of log mean is the squared coefficient of variation /
    // n.
    double[] amounts = {9, 10, 11, 10, 8, 12};
    Dataset data = Dataset.dense(new double[6][0], amounts);
    OnlineGlm learner = OnlineGlm.after(Glm.of(Family.gamma()).fit(data), data);
    OnlineGlm restored =
        OnlineGlm.restore(learner.model(), learner.memory(), IncrementalNewton.create());
    assertThat(restored.covariance()[0][0]).isCloseTo(10.0 / 5 / 100 / 6, within(1e-12));
  }

  private static void assertOnePass(Family family, int seed, double fromNothing, double fromHalf) {
    Dataset data = Drawn.from(family, 10_000, 8, seed).dataset();
    Glm glm = Glm.of(family);
    GlmFit all = glm.fit(data);
    OnlineGlm fresh = learn(OnlineGlm.of(glm, all.model().classes()), cut(data, 500));
    List<Dataset> halves = cut(data, 5000);
    OnlineGlm later = OnlineGlm.after(glm.fit(halves.get(0)), halves.get(0));
    later = OnlineGlm.restore(later.model(), later.memory(), IncrementalNewton.create());
    learn(later, cut(halves.get(1), 500));
    double[][] covariance = OnlineGlm.after(all, data).covariance();
    assertThat(errorOf(fresh, all, covariance)).isLessThan(fromNothing);
    assertThat(errorOf(later, all, covariance)).isLessThan(fromHalf);
    assertThat(later.covariance()[1][1] / covariance[1][1]).isCloseTo(1, within(0.05));
    assertThat(later.rows()).isEqualTo(10_000);
  }

  private static double errorOf(OnlineGlm learner, GlmFit all, double[][] covariance) {
    double[] found = estimates(learner.model());
    double[] expected = estimates(all.model());
    return IntStream.range(0, found.length)
        .mapToDouble(j -> Math.abs(found[j] - expected[j]) / Math.sqrt(covariance[j][j]))
        .max()
        .orElseThrow();
  }

  @Test
  void aLogitHasTheTextbookVariance() {
    // 30 of 100 in one group and 60 of 100 in the other: the variances are sums of 1 / count.
    Dataset table =
        Dataset.dense(new double[][] {{0}, {0}, {1}, {1}}, new double[] {1, 0, 1, 0})
            .withWeights(new double[] {30, 70, 60, 40});
    double[][] covariance = OnlineGlm.after(Glm.binomial().fit(table), table).covariance();
    assertThat(covariance[0][0]).isCloseTo(1 / 30.0 + 1 / 70.0, within(1e-8));
    assertThat(covariance[1][1] - covariance[0][0]).isCloseTo(1 / 60.0 + 1 / 40.0, within(1e-8));
  }

  @Test
  void aBadBlockChangesNothing() {
    Drawn drawn = Drawn.from(Family.binomial(), 40, 2, 4);
    OnlineGlm learner = OnlineGlm.of(Glm.binomial(), 7, 3).add(drawn.dataset());
    double[] before = estimates(learner.model());
    drawn.labels()[9] = 5;
    assertThatThrownBy(() -> learner.add(drawn.dataset())).hasMessageStartingWith("row 9: the");
    drawn.rows()[2][1] = Double.NaN;
    assertThatThrownBy(() -> learner.add(drawn.dataset())).hasMessageStartingWith("row 2, column");
    assertThatThrownBy(() -> learner.add(Dataset.dense(new double[1][3], new double[] {3})))
        .hasMessageContaining("3 columns");
    assertThat(estimates(learner.model())).isEqualTo(before);

    Map<String, Object> memory = new HashMap<>(learner.memory());
    memory.put("factor", new double[5]);
    assertThatThrownBy(() -> OnlineGlm.restore(learner.model(), memory, IncrementalNewton.create()))
        .hasMessageContaining("damaged");
    assertThatThrownBy(() -> OnlineGlm.of(Glm.multinomial())).hasMessageContaining("classes");
    assertThatThrownBy(() -> learner.setForgetting(0)).hasMessageContaining("forgetting");
  }
}
