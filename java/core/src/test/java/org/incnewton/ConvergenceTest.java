package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Fits that a cheap Hessian or an undamped step does not finish. The multinomial optima are from
 * Newton's method with the exact Hessian, in NumPy.
 */
class ConvergenceTest {
  private static final int MOST_PASSES = 300;

  private static void assertReaches(GlmFit fit, double optimum) {
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
    assertThat(fit.objective()).isCloseTo(optimum, within(2e-10 * Math.abs(optimum)));
    assertThat(fit.summary().passes()).isLessThan(MOST_PASSES);
  }

  /** Classes whose means differ a little, in columns that are each multiplied by a unit. */
  private static double[][] rows(int count, int classes, double[] units, Random random) {
    double[][] means = new double[classes][units.length];
    for (double[] mean : means) {
      Arrays.setAll(mean, j -> 0.2 * random.nextGaussian());
    }
    double[][] rows = new double[count][units.length];
    for (int i = 0; i < count; i++) {
      double[] mean = means[i % classes];
      Arrays.setAll(rows[i], j -> (mean[j] + random.nextGaussian()) * units[j]);
    }
    return rows;
  }

  private static double[] powersOfTen(int count, double least, double most, Random random) {
    double[] values = new double[count];
    Arrays.setAll(values, i -> StrictMath.pow(10, least + (most - least) * random.nextDouble()));
    return values;
  }

  private static GlmFit wideWeights(int columns, double l2) {
    Random random = new Random(1);
    double[][] rows = rows(120, 6, powersOfTen(columns, 0, 0, random), random);
    double[] labels = new double[rows.length];
    Arrays.setAll(labels, i -> i % 6);
    double[] weights = powersOfTen(rows.length, -6, 6, random);
    return Glm.multinomial().withL2(l2).fit(Dataset.dense(rows, labels).withWeights(weights));
  }

  private static GlmFit loneRows(int count, int columns, int classes) {
    Random random = new Random(2);
    double[][] rows = rows(count, classes, powersOfTen(columns, -1, 4, random), random);
    double[] labels = new double[count];
    Arrays.setAll(labels, i -> i < 3 ? classes + i : i % classes);
    return Glm.multinomial().withL2(1).fit(Dataset.dense(rows, labels));
  }

  @Test
  void weightsOverTwelvePowersOfTen() {
    assertReaches(wideWeights(600, 1e-4), 0.0019433723498887);
  }

  @Slow
  @Test
  void theSameInMoreColumnsUnderAWeakerRidge() {
    assertReaches(wideWeights(3000, 1e-6), 5.919775896183e-6);
  }

  @Test
  void classesOfOneRowMakeTheClassPairsGiveWay() {
    GlmFit fit = loneRows(400, 30, 20);
    assertReaches(fit, 662.4466112856252);
    assertThat(fit.summary().plan()).contains("a dense Hessian");
  }

  @Slow
  @Test
  void theSameAmongFiftyClasses() {
    assertReaches(loneRows(1500, 80, 50), 1999.037772052892);
  }

  /**
   * The optimum has the mean 24 (x − 1) / 28, or with the bound x − 1, which is 0 in the first row.
   */
  @ParameterizedTest
  @CsvSource({"false,false", "true,false", "false,true"})
  void aPoissonMeanOfZeroIsReachedWithAWarning(boolean streamed, boolean bounded) {
    double[] counts = {0, 0, 0, 1, 3, 5, 6, 9};
    double[][] rows = new double[counts.length][];
    Arrays.setAll(rows, i -> new double[] {i + 1});
    double slope = bounded ? 1 : 24.0 / 28;
    double optimum = 0;
    for (int i = 1; i < counts.length; i++) {
      optimum += slope * i - counts[i] * Math.log(slope * i);
    }
    Dataset data = Dataset.dense(rows, counts).withColumnNames(List.of("x"));
    Glm glm = Glm.of(Family.poisson().withLink(Link.IDENTITY));
    glm = bounded ? glm.withLowerBound("x", 1) : glm;
    GlmFit fit = streamed ? glm.fit(DataBlocks.of(Drawn.cut(data, 3))) : glm.fit(data);
    assertReaches(fit, optimum);
    assertThat(fit.summary().warnings()).singleElement().asString().contains("boundary");
  }

  @Test
  void anOptimumInsideTheDomainHasNoWarning() {
    double[][] rows = {{0}, {0}, {0}, {0}, {1}, {1}};
    Dataset data = Dataset.dense(rows, new double[] {0, 0, 0, 1, 0, 1});
    GlmFit fit = Glm.of(Family.binomial().withLink(Link.LOG)).fit(data);
    assertReaches(fit, -3 * Math.log(0.75) - 2 * Math.log(0.25));
    assertThat(fit.summary().warnings()).isEmpty();
  }
}
