package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Standard errors from the span of the rows. Columns of zeros change no other column's error, and
 * make a model too wide for the dense matrix that the tests against R check.
 */
class WideErrorsTest {
  private static final int COLUMNS = 45;
  private static final int PADDED = 1500;

  @ParameterizedTest
  @CsvSource({"gaussian, 1", "binomial, 0.3", "poisson, 1", "multinomial, 1", "cox, 1"})
  void theyAreThoseOfTheWholeMatrix(String name, double density) {
    Family family = Family.named(name);
    boolean cox = name.equals("cox");
    Synthetic data =
        Synthetic.of(cox ? Family.gamma() : family, 24, COLUMNS, density, 5)
            .withColumn(2, 1e7, 3e7)
            .withColumn(3, 1, 50);
    double[][] rows = data.rows();
    Synthetic padded =
        new Synthetic(
            Arrays.stream(rows).map(row -> Arrays.copyOf(row, PADDED)).toArray(double[][]::new),
            data.labels());
    double[] weights = new SplittableRandom(1).doubles(rows.length, 1, 3).toArray();
    double[] events =
        IntStream.range(0, rows.length).mapToDouble(i -> Math.min(1, i % 4)).toArray();
    Dataset narrow = data.dense().withWeights(weights);
    Dataset wide = (density < 1 ? padded.sparse() : padded.dense()).withWeights(weights);
    narrow = cox ? narrow.withEvents(events) : narrow;
    wide = cox ? wide.withEvents(events) : wide;
    Glm ridge =
        Glm.of(family)
            .withL2(2)
            .withPenaltyFactor("0", name.equals("multinomial") ? 1 : 0)
            .withPenaltyFactor("1", 0.2)
            .withSolver(IncrementalNewton.create().withTolerance(1e-13));
    Glm glm = name.equals("poisson") ? ridge.withLowerBound("4", 1) : ridge;
    GlmFit small = glm.fit(narrow);
    GlmFit large = glm.fit(wide);
    int[] clusters = IntStream.range(0, rows.length).map(i -> i % 7).toArray();
    for (Inference inference :
        List.of(Inference.modelBased(), Inference.robust(), Inference.clustered(clusters))) {
      CoefficientTable expected = inference.table(small, narrow);
      CoefficientTable table = inference.table(large, wide);
      assertThat(table.hasStandardErrors()).as(table.meaning()).isTrue();
      assertThat(table.residualDegreesOfFreedom())
          .isCloseTo(expected.residualDegreesOfFreedom(), within(1e-4));
      for (int k = 0; k < small.model().outputs(); k++) {
        assertSame(table.intercept(k), expected.intercept(k));
        for (int j = 0; j < COLUMNS; j++) {
          assertSame(table.coefficient(k, j), expected.coefficient(k, j));
        }
      }
    }
  }

  private static void assertSame(CoefficientTable.Term found, CoefficientTable.Term expected) {
    assertThat(found.standardError())
        .as(found.name())
        .isCloseTo(expected.standardError(), withinPercentage(1e-3));
  }

  /** Each of a row's m columns has the variance 1/l2 − 1/(l2 (l2 / w + m)), by Sherman–Morrison. */
  @Test
  void rowsThatShareNoColumnHaveThemInClosedForm() {
    int rows = 140;
    int each = 20;
    double[][] values = new double[rows][rows * each];
    for (int row = 0; row < rows; row++) {
      Arrays.fill(values[row], row * each, (row + 1) * each, 1);
    }
    Dataset data =
        Dataset.dense(values, IntStream.range(0, rows).mapToDouble(i -> i % 9).toArray());
    GlmFit fit = Glm.poisson().withL2(3).withIntercept(false).fit(data);
    List<Double> shares = new ArrayList<>();
    CoefficientTable table =
        Inference.modelBased().withListener(step -> shares.add(step.fraction())).table(fit, data);
    double[] means = fit.model().predict(data);
    for (int j = 0; j < rows * each; j++) {
      double variance = (1 - 1 / (3 / means[j / each] + each)) / 3;
      assertThat(table.coefficient(j).standardError())
          .isCloseTo(Math.sqrt(variance), within(1e-10));
    }
    // A dense matrix would take a batch of solves, and a report, for every eight columns.
    assertThat(shares).isSorted().hasSizeBetween(2, 40);
  }
}
