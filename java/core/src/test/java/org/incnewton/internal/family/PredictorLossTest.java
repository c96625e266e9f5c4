package org.incnewton.internal.family;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.Family;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.PredictorLoss;
import org.incnewton.internal.vector.Vectors;
import org.incnewton.testing.Synthetic;
import org.incnewton.testing.Textbook;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The loss of all the margins together, against differences of the textbook's loss. */
class PredictorLossTest {
  private static final int ROWS = 300;
  private static final double STEP = 1e-4;

  private final SplittableRandom random = new SplittableRandom(4);
  private final double[] weights = random.doubles(ROWS, 0.5, 2).toArray();

  private double[][] draw(int outputs, double size) {
    return Stream.generate(() -> random.doubles(ROWS, -size, size).toArray())
        .limit(outputs)
        .toArray(double[][]::new);
  }

  private PredictorLoss loss(Textbook textbook) {
    LabelledRows rows = LabelledRows.of(textbook.data().dense()).withWeights(weights);
    return GlmLoss.of(Families.named(textbook.family().name()))
        .on(rows, textbook.outputs(), LossBatch.Functions.EXACT);
  }

  private static Textbook textbook(String name) {
    return new Textbook(Family.named(name), Synthetic.of(Family.named(name), ROWS, 2, 1), 0);
  }

  private double along(Textbook textbook, double[][] margins, double[][] step, double length) {
    return IntStream.range(0, ROWS)
        .mapToDouble(
            row ->
                weights[row]
                    * textbook.loss(
                        textbook.data().labels()[row],
                        IntStream.range(0, margins.length)
                            .mapToDouble(k -> margins[k][row] + length * step[k][row])
                            .toArray()))
        .sum();
  }

  private static double dot(double[][] a, double[][] b) {
    return IntStream.range(0, a.length).mapToDouble(k -> Vectors.dot(a[k], b[k])).sum();
  }

  private static double[][] copy(double[][] vector) {
    return Arrays.stream(vector).map(double[]::clone).toArray(double[][]::new);
  }

  @ParameterizedTest
  @ValueSource(strings = {"binomial", "poisson", "multinomial"})
  void itsSlopesCurvatureAndRootAreThoseOfItsValue(String name) {
    Textbook textbook = textbook(name);
    int outputs = textbook.outputs();
    double[][] margins = draw(outputs, 2);
    double[][] step = draw(outputs, 1);
    double[][] slopes = new double[outputs][ROWS];
    PredictorLoss loss = loss(textbook);
    double value = along(textbook, margins, step, 0);
    double ahead = along(textbook, margins, step, STEP);
    double behind = along(textbook, margins, step, -STEP);
    assertThat(loss.evaluate(margins, slopes).loss()).isCloseTo(value, within(1e-10));
    assertThat(dot(slopes, step)).isCloseTo((ahead - behind) / (2 * STEP), within(1e-6));

    LossCurvature curvature = loss.curvature();
    loss.evaluate(draw(outputs, 1), slopes);
    double[][] product = copy(step);
    curvature.multiply(product);
    double second = (ahead - 2 * value + behind) / (STEP * STEP);
    assertThat(dot(step, product)).isCloseTo(second, withinPercentage(1e-3));
    double squares = 0;
    double[] root = new double[outputs];
    for (int at = 0; at < ROWS * outputs; at++) {
      int row = at / outputs;
      curvature.root(row, at % outputs, root);
      squares +=
          Math.pow(IntStream.range(0, outputs).mapToDouble(k -> root[k] * step[k][row]).sum(), 2);
    }
    assertThat(squares).isCloseTo(second, withinPercentage(1e-3));
  }

  /**
   * By the conjugate's definition, the cost covers Δ·t − [L(η + t) − L(η) − L′(η)·t] for every t.
   */
  @ParameterizedTest
  @ValueSource(strings = {"binomial", "poisson", "multinomial"})
  void aChangeOfSlopesCostsAtLeastWhatAnyMoveShows(String name) {
    Textbook textbook = textbook(name);
    double[][] margins = draw(textbook.outputs(), 2);
    double[][] slopes = copy(margins);
    PredictorLoss loss = loss(textbook);
    double value = loss.evaluate(margins, slopes).loss();
    for (double size : new double[] {0.01, 3}) {
      double[][] step = draw(margins.length, size);
      double[][] change = copy(step);
      double cost = loss.correctSlopes(margins, loss.curvature(), change);
      double shown =
          dot(change, step) - (along(textbook, margins, step, 1) - value - dot(slopes, step));
      assertThat(cost).isFinite().isGreaterThanOrEqualTo(shown);
      assertThat(cost).isLessThan(1.3 * dot(change, step));
    }
  }
}
