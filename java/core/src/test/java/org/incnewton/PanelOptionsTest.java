package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.testing.Careers;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Large categories beside bounds and a lasso, judged by the conditions for an optimum. */
class PanelOptionsTest {
  private static final int WORKERS = 600;
  private static final int FIRMS = 150;
  private static final double[] EFFECTS = {0.3, -0.2, 0, 0.1};

  private record Panel(double[][] numbers, int[][] codes, double[] labels) {
    static Panel of(Family family) {
      Careers careers = Careers.of(WORKERS, FIRMS, 6, 0.2, 1, 3);
      SplittableRandom random = new SplittableRandom(1);
      double[][] numbers = new double[EFFECTS.length][];
      Arrays.setAll(numbers, j -> random.doubles(careers.rows(), -1, 2).toArray());
      double[] labels = new double[careers.rows()];
      for (int i = 0; i < labels.length; i++) {
        double margin = Math.sin(careers.worker()[i]) / 2 + Math.sin(careers.firm()[i]) / 3;
        for (int j = 0; j < EFFECTS.length; j++) {
          margin += EFFECTS[j] * numbers[j][i];
        }
        labels[i] =
            family.equals(Family.poisson())
                ? Math.ceil(4 * Math.exp(margin) * random.nextDouble())
                : margin + random.nextDouble(-1, 1);
      }
      return new Panel(numbers, new int[][] {careers.worker(), careers.firm()}, labels);
    }

    Dataset data(int absorbed) {
      List<String> names = new ArrayList<>();
      IntStream.range(0, numbers.length).forEach(j -> names.add("x" + j));
      IntStream.range(0, WORKERS).forEach(level -> names.add("worker=" + level));
      IntStream.range(0, FIRMS).forEach(level -> names.add("firm=" + level));
      return Dataset.coded(numbers, codes, new int[] {WORKERS, FIRMS}, labels)
          .withColumnNames(names)
          .withAbsorbed(absorbed);
    }

    /** Under a canonical link a column's slope is Σ (mean − label) × entry. */
    void assertOptimal(GlmFit fit) {
      assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
      assertThat(fit.summary().plan()).contains("eliminated");
      Dataset data = data(0);
      double[] means = fit.model().predict(data);
      double[] slopes = new double[data.columns()];
      for (int i = 0; i < means.length; i++) {
        for (int j = 0; j < numbers.length; j++) {
          slopes[j] += (means[i] - labels[i]) * numbers[j][i];
        }
        slopes[numbers.length + codes[0][i]] += means[i] - labels[i];
        slopes[numbers.length + WORKERS + codes[1][i]] += means[i] - labels[i];
      }
      double[] beta = fit.model().coefficients();
      for (int j = 0; j < beta.length; j++) {
        String name =
            j < numbers.length ? "x" + j : j < numbers.length + WORKERS ? "worker" : "firm";
        double factor = fit.glm().penaltyFactors().getOrDefault(name, 1.0);
        double lower = fit.glm().lowerBounds().getOrDefault(name, Double.NEGATIVE_INFINITY);
        double slope = slopes[j] + factor * fit.l2() * beta[j];
        double l1 = factor * fit.l1();
        assertThat(beta[j]).isGreaterThanOrEqualTo(lower);
        assertThat(slope + (beta[j] >= 0 ? l1 : -l1)).as(name).isGreaterThan(-1e-2);
        if (beta[j] > lower) {
          assertThat(slope + (beta[j] > 0 ? l1 : -l1)).as(name).isLessThan(1e-2);
        }
      }
    }
  }

  private static Glm withFreeLevels(Glm glm) {
    return glm.withPenaltyFactor("worker", 0).withPenaltyFactor("firm", 0);
  }

  @ParameterizedTest
  @CsvSource({"gaussian, 2", "gaussian, 0", "poisson, 2"})
  void aBoundOrALassoTakesAboutThePassesOfThePlainFit(String name, int absorbed) {
    Panel panel = Panel.of(Family.named(name));
    Dataset data = panel.data(absorbed);
    Glm plain = Glm.of(Family.named(name));
    double passes = plain.fit(data).summary().passes();
    for (Glm glm :
        List.of(plain.withLowerBound("x1", 0), withFreeLevels(plain.withL1(150).withL2(5)))) {
      GlmFit fit = glm.fit(data);
      panel.assertOptimal(fit);
      assertThat(fit.model().coefficients()[fit.l1() > 0 ? 2 : 1]).isZero();
      assertThat(fit.summary().passes()).isLessThanOrEqualTo(2 * passes);
      assertThat(fit.summary().gapBound().isPresent()).isEqualTo(fit.l1() > 0);
    }
  }

  @Test
  @Slow
  void aLassoOnManyLevelsEliminatesThemToo() {
    Panel panel = Panel.of(Family.gaussian());
    GlmFit fit = Glm.gaussian().withL1(0.2).fit(panel.data(2));
    panel.assertOptimal(fit);
    assertThat(fit.summary().passes()).isLessThan(20);
  }

  @Test
  void eachPointOfAPathTakesFewPasses() {
    Panel panel = Panel.of(Family.gaussian());
    Glm lasso = withFreeLevels(Glm.gaussian().withL1(1));
    for (GlmFit fit : PenaltyPath.of(lasso).withSteps(6).fit(panel.data(2))) {
      panel.assertOptimal(fit);
      assertThat(fit.summary().passes()).isLessThan(6);
    }
  }
}
