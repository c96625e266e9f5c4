package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.assertj.core.data.Percentage;
import org.incnewton.testing.Synthetic;
import org.incnewton.testing.Textbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What must hold of any table. The tests module compares the figures with R's and others'. */
class InferenceTest {
  private static final Percentage CLOSE = withinPercentage(1e-3);
  private static final List<Inference> BOTH = List.of(Inference.modelBased(), Inference.robust());

  private static CoefficientTable table(Inference inference, Glm glm, Dataset data) {
    return inference.table(glm.fit(data), data);
  }

  @ParameterizedTest
  @MethodSource("org.incnewton.ElasticNetTest#families")
  void aDependentColumnHasNoErrorAndChangesNoOther(Family family) {
    Synthetic data = Synthetic.of(family, 200, 2, 1);
    double[][] wider =
        Arrays.stream(data.rows())
            .map(x -> new double[] {x[0], 0, x[1], 2 * x[0] - x[1] + 1})
            .toArray(double[][]::new);
    for (Inference inference : BOTH) {
      CoefficientTable reduced = table(inference, Glm.of(family), data.dense());
      CoefficientTable full = table(inference, Glm.of(family), Dataset.dense(wider, data.labels()));
      assertThat(full.coefficient(0, 1).standardError()).isNaN();
      assertThat(full.coefficient(0, 3).pValue()).isNaN();
      assertThat(full.coefficient(0, 3).upper()).isNaN();
      assertThat(full.coefficient(0, 2).standardError())
          .isCloseTo(reduced.coefficient(0, 1).standardError(), CLOSE);
      assertThat(full.residualDegreesOfFreedom()).isEqualTo(reduced.residualDegreesOfFreedom());
    }
  }

  @ParameterizedTest
  @MethodSource("org.incnewton.ElasticNetTest#families")
  void aWeightCountsCopies(Family family) {
    Synthetic data = Synthetic.of(family, 120, 3, 0.7, 2);
    double[] weights = IntStream.range(0, 120).mapToDouble(i -> i % 4).toArray();
    int[] copies =
        IntStream.range(0, 120).flatMap(i -> IntStream.range(0, i % 4).map(k -> i)).toArray();
    for (Inference inference : BOTH) {
      CoefficientTable weighted =
          table(inference, Glm.of(family), data.sparse().withWeights(weights));
      CoefficientTable copied = table(inference, Glm.of(family), data.select(copies).dense());
      assertThat(weighted.intercept(0).upper()).isCloseTo(copied.intercept(0).upper(), CLOSE);
      assertThat(weighted.nullDeviance()).isCloseTo(copied.nullDeviance(), CLOSE);
      assertThat(weighted.aic()).isCloseTo(copied.aic(), CLOSE);
    }
  }

  @Test
  void precisionWeightsHaveNoUnit() {
    Dataset data = Synthetic.of(Family.gaussian(), 50, 2, 3).dense();
    double[] tiny = new double[50];
    Arrays.fill(tiny, 0.01);
    for (Inference inference : BOTH) {
      CoefficientTable copies = table(inference, Glm.gaussian(), data.withWeights(tiny));
      assertThat(copies.hasStandardErrors()).isFalse();
      assertThat(copies.meaning()).contains("precision weights");
      CoefficientTable plain = table(inference, Glm.gaussian(), data);
      CoefficientTable precise =
          table(inference.withPrecisionWeights(true), Glm.gaussian(), data.withWeights(tiny));
      assertThat(precise.coefficient(1).lower()).isCloseTo(plain.coefficient(1).lower(), CLOSE);
      assertThat(precise.aic()).isCloseTo(plain.aic(), CLOSE);
    }
  }

  @Test
  void errorsFollowAColumnsUnitsAndNotItsMean() {
    Synthetic data = Synthetic.of(Family.binomial(), 300, 3, 4);
    for (Inference inference : BOTH) {
      double error = table(inference, Glm.binomial(), data.dense()).coefficient(0).standardError();
      for (double[] change : new double[][] {{1e6, 1.7e9}, {0.01, 10}, {1e-208, 0}}) {
        Dataset moved = data.withColumn(0, change[0], change[1]).dense();
        assertThat(table(inference, Glm.binomial(), moved).coefficient(0).standardError())
            .isCloseTo(error / change[0], CLOSE);
      }
    }
  }

  /** With x₁ replaced by x₀ + ε x₁, its coefficient and its error are divided by ε. */
  @ParameterizedTest
  @MethodSource("org.incnewton.ElasticNetTest#families")
  void nearlyDependentColumnsKeepTheirDigits(Family family) {
    Synthetic data = Synthetic.of(family, 300, 2, 5);
    double[][] near =
        Arrays.stream(data.rows())
            .map(x -> new double[] {x[0], x[0] + 1e-6 * x[1]})
            .toArray(double[][]::new);
    for (Inference inference : BOTH) {
      CoefficientTable plain = table(inference, Glm.of(family), data.dense());
      CoefficientTable hard = table(inference, Glm.of(family), Dataset.dense(near, data.labels()));
      assertThat(hard.coefficient(0, 1).standardError())
          .isCloseTo(1e6 * plain.coefficient(0, 1).standardError(), withinPercentage(1e-4));
    }
  }

  @Test
  void aRidgeGivesPosteriorDeviationsAndNoTests() {
    Synthetic data = Synthetic.of(Family.binomial(), 80, 3, 6);
    GlmFit fit = Glm.binomial().withL2(5).fit(data.dense());
    CoefficientTable table = Inference.modelBased().table(fit, data.dense());
    Textbook textbook = new Textbook(Family.binomial(), data, 5);
    double parameters = 4;
    for (int j = 0; j < 3; j++) {
      double[] unit = new double[4];
      unit[1 + j] = 1;
      double[][] hessian = textbook.hessian(ElasticNetTest.pointOf(fit.model()));
      double variance = Textbook.solve(hessian, unit)[1 + j];
      parameters -= 5 * variance;
      assertThat(table.coefficient(j).standardError()).isCloseTo(Math.sqrt(variance), CLOSE);
      assertThat(table.coefficient(j).pValue()).isNaN();
    }
    assertThat(table.aic()).isCloseTo(table.deviance() + 2 * parameters, CLOSE);
    assertThat(table.meaning()).contains("posterior");
  }

  @Test
  void whereErrorsDoNotExistTheTableSaysWhy() {
    Dataset data = Synthetic.of(Family.gaussian(), 40, 3, 7).dense();
    Dataset separated =
        Dataset.dense(new double[][] {{-2}, {-1}, {1}, {2}}, new double[] {0, 0, 1, 1});
    assertDeclined(Glm.gaussian().withL1(1), data, "L1");
    assertDeclined(Glm.of(Family.custom("log(cosh(y - eta))")), data, "formula");
    assertDeclined(Glm.binomial(), separated, "optimum");
    assertDeclined(
        Glm.gaussian(), Synthetic.of(Family.gaussian(), 4, 9, 8).dense(), "no more rows");
    int[] counting = IntStream.rangeClosed(0, 50_000).toArray();
    Dataset square =
        Dataset.sparse(
            100_000,
            counting,
            Arrays.copyOf(counting, 50_000),
            DoubleStream.generate(() -> 1).limit(50_000).toArray(),
            IntStream.range(0, 50_000).mapToDouble(row -> row % 2).toArray());
    assertDeclined(Glm.binomial().withL2(1), square, "memory");
  }

  private static void assertDeclined(Glm glm, Dataset data, String reason) {
    CoefficientTable table = table(Inference.modelBased(), glm, data);
    assertThat(table.hasStandardErrors()).isFalse();
    assertThat(table.meaning()).contains(reason);
    assertThat(table.coefficient(0).standardError()).isNaN();
    assertThat(table.deviance()).isLessThanOrEqualTo(table.nullDeviance());
  }

  @Test
  void otherDataIsRefused() {
    Synthetic data = Synthetic.of(Family.gaussian(), 40, 3, 7);
    GlmFit fit = Glm.gaussian().fit(data.dense());
    Dataset narrower = Synthetic.of(Family.gaussian(), 40, 2, 7).dense();
    assertThatThrownBy(() -> Inference.robust().table(fit, narrower))
        .hasMessageContaining("columns");
    assertThatThrownBy(() -> Inference.robust().withLevel(95)).hasMessageContaining("below 1");
  }
}
