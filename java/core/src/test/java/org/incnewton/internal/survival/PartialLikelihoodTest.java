package org.incnewton.internal.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import org.incnewton.Ties;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.vector.Vectors;
import org.incnewton.testing.Patients;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** The loss and its derivatives against the definition, also where the risks differ by e^10000. */
@ParameterizedClass
@CsvSource({
  "EFRON, false, 1",
  "EFRON, true, 1",
  "BRESLOW, true, 1",
  "EFRON, true, 40",
  "BRESLOW, false, 3000",
  "EFRON, true, 3000"
})
class PartialLikelihoodTest {
  private static final int ROWS = 70;

  private final Ties ties;
  private final Patients data;
  private final PartialLikelihood loss;
  private final Random random = new Random(1);
  private final double[] margins;
  private final double[][] slopes = new double[1][ROWS];
  private final double value;

  PartialLikelihoodTest(Ties ties, boolean whole, double spread) {
    this.ties = ties;
    data = Patients.of(ROWS, 3, whole, 2);
    loss = new PartialLikelihood(LabelledRows.of(data.dense()), ties == Ties.EFRON);
    // Rows fall into five bands, so that some of each risk set are near one another.
    margins = random.doubles(ROWS).map(own -> own + spread * random.nextInt(5)).toArray();
    value = loss.evaluate(new double[][] {margins}, slopes).loss();
  }

  private double[] draw() {
    return random.doubles(ROWS, -1, 1).toArray();
  }

  private double[] slopesAlong(double[] direction, double distance) {
    double[] moved = new double[ROWS];
    Vectors.combine(margins, distance, direction, moved);
    double[] found = new double[ROWS];
    data.loss(ties, moved, found);
    return found;
  }

  private double[] product(double[] vector) {
    double[][] product = {vector.clone()};
    loss.curvature().multiply(product);
    return product[0];
  }

  @Test
  void theValueAndSlopesAreAsDefined() {
    double[] expected = new double[ROWS];
    assertThat(value)
        .isCloseTo(data.loss(ties, margins, expected), withinPercentage(1e-10))
        .isGreaterThan(loss.leastLoss());
    assertThat(slopes[0]).containsExactly(expected, within(1e-10));
  }

  @Test
  void theCurvatureIsTheSlopesDerivative() {
    double[] direction = draw();
    double[] expected = slopesAlong(direction, 1e-4);
    Vectors.combine(expected, -1, slopesAlong(direction, -1e-4), expected);
    Vectors.scale(expected, 1 / 2e-4);
    assertThat(product(direction)).containsExactly(expected, within(1e-6));
  }

  @Test
  void theSquaresSumToTheHessian() {
    double[][] z = {draw(), draw()};
    double[] sum = {0};
    loss.curvature()
        .forEachSquare(
            2,
            (row, into) -> Arrays.setAll(into, j -> z[j][row]),
            (weight, vector) -> sum[0] += weight * vector[0] * vector[1]);
    assertThat(sum[0]).isCloseTo(Vectors.dot(z[0], product(z[1])), within(1e-11));
  }

  @Test
  void theScoresSumToTheGradientAndHaveTheirTranspose() {
    double[] column = draw();
    double[] other = draw();
    double[] scores = column.clone();
    double[] back = other.clone();
    loss.curvature().multiplyScores(scores);
    loss.curvature().multiplyScoresTransposed(back);
    assertThat(Arrays.stream(scores).sum())
        .isCloseTo(Vectors.dot(slopes[0], column), within(1e-11));
    assertThat(Vectors.dot(scores, other)).isCloseTo(Vectors.dot(column, back), within(1e-11));
  }

  /** The cost of a change Δ is the most that Δ·t − [L(η + t) − L(η) − ∇L·t] can be. */
  @Test
  void aCorrectionCostsNoMoreThanItSays() {
    double[] here = new double[ROWS];
    Vectors.combine(margins, 0.3, draw(), here);
    double[] gradient = new double[ROWS];
    double base = data.loss(ties, here, gradient);
    double[] step = draw();
    double[][] change = {step.clone()};
    double said = loss.correctSlopes(new double[][] {here}, loss.curvature(), change);
    double most = 0;
    for (double distance = 0.05; distance < 100; distance *= 1.5) {
      double[] moved = new double[ROWS];
      Vectors.combine(here, distance, step, moved);
      double gain = distance * (Vectors.dot(change[0], step) + Vectors.dot(gradient, step));
      most = Math.max(most, gain - data.loss(ties, moved, new double[ROWS]) + base);
    }
    assertThat(said).isBetween(most, 10 * most);
  }
}
