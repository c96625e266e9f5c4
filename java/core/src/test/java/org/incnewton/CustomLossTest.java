package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CustomLossTest {
  private static final int ROWS = 3000;
  private static final double L2 = 0.5;

  private static Arguments loss(String text, boolean binary, DoubleBinaryOperator slope) {
    return Arguments.of(text, binary, slope);
  }

  /** Each with its slope in η, worked out by hand. */
  static Stream<Arguments> losses() {
    return Stream.of(
        loss("(y - eta)^2 / 2", false, (eta, y) -> eta - y),
        loss("log(cosh(y - eta))", false, (eta, y) -> Math.tanh(eta - y)),
        loss("log(cosh(300*(y - eta)))/300", false, (eta, y) -> Math.tanh(300 * (eta - y))),
        loss("eta - y*log(eta)", false, (eta, y) -> 1 - y / eta),
        loss("(y - eta)^4", false, (eta, y) -> 4 * Math.pow(eta - y, 3)),
        loss("exp(eta) - y*eta", false, (eta, y) -> Math.exp(eta) - y),
        loss("log1p((y - eta)^2)", false, (eta, y) -> 2 * (eta - y) / (1 + (eta - y) * (eta - y))),
        loss(
            "0.9*max(y - eta, 0)^2 + 0.1*min(y - eta, 0)^2",
            false,
            (eta, y) -> (y > eta ? 1.8 : 0.2) * (eta - y)),
        loss("log1p(exp(eta)) - y*eta", true, (eta, y) -> 1 / (1 + Math.exp(-eta)) - y));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("losses")
  void theGradientVanishesAtTheFit(String text, boolean binary, DoubleBinaryOperator slope) {
    Random random = new Random(1);
    double[][] rows = new double[ROWS][];
    double[] labels = new double[ROWS];
    for (int i = 0; i < ROWS; i++) {
      rows[i] = new double[] {random.nextGaussian(), random.nextDouble()};
      double signal = rows[i][0] - 2 * rows[i][1] + random.nextGaussian();
      labels[i] = binary ? (signal > 0 ? 1 : 0) : 50 + signal;
    }
    IncrementalNewton tight = IncrementalNewton.create().withTolerance(1e-15);
    GlmFit fit =
        Glm.of(Family.custom(text)).withL2(L2).withSolver(tight).fit(Dataset.dense(rows, labels));
    double[] beta = fit.model().coefficients();
    double[] gradient = {0, L2 * beta[0], L2 * beta[1]};
    for (int i = 0; i < ROWS; i++) {
      double pull = slope.applyAsDouble(fit.model().predict(rows[i]), labels[i]);
      gradient[0] += pull / ROWS;
      gradient[1] += pull * rows[i][0];
      gradient[2] += pull * rows[i][1];
    }
    assertThat(fit.status()).as(fit.summary().message()).isEqualTo(Status.CONVERGED);
    assertThat(gradient).containsExactly(new double[3], within(1e-6 * ROWS));
  }

  @Test
  void aLossWithoutAMinimumOrAValueNeverConverges() {
    Dataset data = Dataset.dense(new double[][] {{1}, {2}, {4}}, new double[] {1, 3, 2});
    for (String text :
        new String[] {"-eta*y", "-(eta - y)^2", "log(eta - 5)", "sqrt(-1 - eta^2)"}) {
      assertThat(Glm.of(Family.custom(text)).fit(data).status())
          .as(text)
          .isNotEqualTo(Status.CONVERGED);
    }
  }

  @Test
  void aLossIsAFormulaOfEtaAndY() {
    assertThatThrownBy(() -> Family.custom("(y - mu)^2"))
        .hasMessageContainingAll("position 6", "'mu' is not eta or y");
    assertThatThrownBy(() -> Family.custom("y^2")).hasMessageContaining("must depend on eta");
    assertThat(Family.custom("eta^2"))
        .isEqualTo(Family.custom("eta^2"))
        .hasToString("custom(eta^2)");
  }
}
