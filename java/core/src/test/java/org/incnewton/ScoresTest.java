package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScoresTest {
  /** Its linear predictor is the one column. */
  private static GlmModel model(Family family, double... classes) {
    return GlmModel.of(family, classes, new double[1], new double[][] {{1}});
  }

  private static Dataset rows(double[] xs, double... labels) {
    return Dataset.dense(
        DoubleStream.of(xs).mapToObj(x -> new double[] {x}).toArray(double[][]::new), labels);
  }

  /**
   * From scikit-learn 1.9.1's top_k_accuracy_score and f1_score. Class 7 is only predicted, and
   * class 8 neither occurs nor is predicted.
   */
  @Test
  void topFiveAccuracyAndMacroF1AreScikitLearns() {
    double[][] identity = new double[9][9];
    double[] classes = new double[9];
    double[][] margins = new double[300][9];
    double[] labels = new double[300];
    double[] weights = new double[300];
    for (int k = 0; k < 9; k++) {
      identity[k][k] = 1;
      classes[k] = k;
      for (int row = 0; row < 300; row++) {
        labels[row] = (row * row + row / 7) % 7;
        weights[row] = 1 + row % 3;
        margins[row][k] =
            Math.sin((row + 1) * (k + 2) * 0.37) + (k == labels[row] ? 0.9 : k == 8 ? -9 : 0);
      }
    }
    Scores scores =
        Scores.of(
            GlmModel.of(Family.multinomial(), classes, new double[9], identity),
            Dataset.dense(margins, labels).withWeights(weights));
    assertThat(scores.topFiveAccuracy()).isCloseTo(0.9516666666666667, within(1e-14));
    assertThat(scores.macroF1()).isCloseTo(0.5035724323908961, within(1e-14));
  }

  @ParameterizedTest
  @ValueSource(strings = {"binomial", "squared-hinge"})
  void accuracyAndAucAreThoseOfTheirDefinitions(String family) {
    SplittableRandom random = new SplittableRandom(1);
    double[] xs = random.ints(200, -3, 4).mapToDouble(x -> x + 0.5).toArray();
    double[] ys = DoubleStream.of(xs).map(x -> x + 3 * random.nextGaussian() > 0 ? 7 : 2).toArray();
    double[] weights = random.ints(200, 0, 4).asDoubleStream().toArray();
    double right = 0;
    double pairs = 0;
    double inOrder = 0;
    for (int i = 0; i < xs.length; i++) {
      right += (xs[i] > 0) == (ys[i] == 7) ? weights[i] : 0;
      for (int j = 0; j < xs.length; j++) {
        double weight = ys[i] > ys[j] ? weights[i] * weights[j] : 0;
        pairs += weight;
        inOrder += weight * (1 + Math.signum(xs[i] - xs[j])) / 2;
      }
    }

    Scores scores = Scores.of(model(Family.named(family), 2, 7), rows(xs, ys).withWeights(weights));
    assertThat(scores.rows()).isEqualTo(DoubleStream.of(weights).filter(w -> w > 0).count());
    assertThat(scores.accuracy()).isCloseTo(right / DoubleStream.of(weights).sum(), within(1e-14));
    assertThat(scores.auc()).isCloseTo(inOrder / pairs, within(1e-14));
    assertThat(scores.rootMeanSquaredError()).isNaN();
  }

  @Test
  void manyClassesHaveNoAucAndAnUnknownOneIsNotScored() {
    GlmModel model =
        GlmModel.of(
            Family.multinomial(),
            new double[] {0, 1, 2},
            new double[3],
            new double[][] {{-1}, {0}, {1}});
    double log2 = Math.log(2);
    // The probabilities are 1/7, 2/7 and 4/7, or the reverse.
    Scores scores = Scores.of(model, rows(new double[] {log2, log2, -log2, 0}, 2, 1, 0, 9));

    assertThat(scores.accuracy()).isCloseTo(2.0 / 3, within(1e-14));
    assertThat(scores.logLoss()).isCloseTo(-Math.log(4 * 2 * 4 / 343.0) / 3, within(1e-14));
    assertThat(scores.auc()).isNaN();
    assertThat(scores.unscoredRows()).isOne();
  }

  @Test
  void blocksAddUp() {
    Scores scores =
        Scores.builder(model(Family.gaussian()))
            .add(rows(new double[] {1, 2}, 2, 2))
            .add(rows(new double[] {2}, 5))
            .build();

    assertThat(scores.rootMeanSquaredError()).isCloseTo(Math.sqrt(10 / 3.0), within(1e-14));
    assertThat(scores.meanAbsoluteError()).isCloseTo(4 / 3.0, within(1e-14));
    assertThat(scores.rSquared()).isCloseTo(1 - 10 / 6.0, within(1e-14));
    assertThat(scores.accuracy()).isNaN();
  }
}
