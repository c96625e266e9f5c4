package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.stream.Stream;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.family.CoupledFamily;
import org.incnewton.internal.family.Families;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The fused pass. */
class EvaluationTest extends Conformance {
  private static final double TOLERANCE = tolerance(Precision.FLOAT64);

  private void check(GlmProblem problem, RowRange... blocks) {
    double[] point = Problems.point(problem, 1);
    try (RowWorkspace workspace = backend.open(problem)) {
      for (RowRange rows : blocks) {
        double[] expected = new double[point.length];
        double[] sums = new Textbook(problem, point).evaluate(rows, expected);
        double[] gradient = new double[point.length];
        Arrays.fill(gradient, 7);
        assertClose(sumsOf(workspace.evaluate(rows, point, gradient)), sums, TOLERANCE);
        assertClose(gradient, expected, TOLERANCE);
      }
    }
  }

  private static double[] sumsOf(Evaluation evaluation) {
    return new double[] {evaluation.loss(), evaluation.squaredSlopes(), evaluation.curvature()};
  }

  /** A loss that couples the rows has no value for each row, and no fused pass. */
  static Stream<String> rowLosses() {
    return Families.names().stream()
        .filter(name -> !(Families.named(name) instanceof CoupledFamily));
  }

  @ParameterizedTest
  @MethodSource("rowLosses")
  void everyLossHasItsValueSlopeAndCurvature(String kind) {
    int outputs = kind.equals("multinomial") ? 3 : 1;
    check(
        Problems.of(
            Problems.Layout.DOUBLES,
            70,
            5,
            GlmLoss.of(Families.named(kind).withParameter(1.3)),
            outputs),
        RowRange.all(70));
  }

  @ParameterizedTest
  @EnumSource(Problems.Layout.class)
  void everyLayoutGivesAnyBlockOfRows(Problems.Layout layout) {
    for (int outputs : new int[] {1, 11}) {
      check(
          Problems.classifier(layout, 300, 37, outputs),
          RowRange.all(300),
          RowRange.range(299, 300, 300),
          RowRange.spread(17, 120, 300),
          RowRange.range(5, 5, 300));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "1, 1", "2600, 2", "33, 32", "40, 257", "9, 700"})
  void awkwardShapesAreSummedWhole(int rows, int columns) {
    check(Problems.classifier(Problems.Layout.DOUBLES, rows, columns, 1), RowRange.all(rows));
  }

  @ParameterizedTest
  @CsvSource({"DOUBLES, 1, 4096", "FLOATS, 3, 4351"})
  void longRowsGiveAnyBlockAndItsDiagonal(Problems.Layout layout, int outputs, int columns) {
    GlmProblem problem = Problems.classifier(layout, 11, columns, outputs);
    check(problem, RowRange.all(11), RowRange.spread(3, 6, 11), RowRange.range(5, 5, 11));
    double[] point = Problems.point(problem, 1);
    double[] diagonal = new double[point.length];
    try (RowWorkspace workspace = backend.open(problem)) {
      workspace.evaluate(RowRange.all(11), point, point.clone());
      workspace.accumulateDiagonal(RowRange.all(11), diagonal);
    }
    assertClose(diagonal, new Textbook(problem, point).diagonal(RowRange.all(11)), TOLERANCE);
  }

  @Test
  void weightsAndOffsetsMayBeAbsent() {
    GlmProblem full = Problems.classifier(Problems.Layout.SPARSE, 50, 40, 1);
    check(
        new GlmProblem(full.design(), full.labels(), null, null, full.loss(), 1, full.scaling()),
        RowRange.all(50));
  }

  @Test
  void aMillionColumnsNeedNoMatrix() {
    GlmProblem problem = Problems.classifier(Problems.Layout.SPARSE, 6, 1_000_000, 1);
    double[] point = Problems.point(problem, 1);
    Textbook textbook = new Textbook(problem, point);
    double[] expected = new double[point.length];
    textbook.evaluate(RowRange.all(6), expected);
    try (RowWorkspace workspace = backend.open(problem)) {
      double[] gradient = new double[point.length];
      double[] diagonal = new double[point.length];
      workspace.evaluate(RowRange.all(6), point, gradient);
      workspace.accumulateDiagonal(RowRange.all(6), diagonal);
      assertClose(gradient, expected, TOLERANCE);
      assertClose(diagonal, textbook.diagonal(RowRange.all(6)), TOLERANCE);
    }
  }

  private Evaluation atMargin(String kind, double label, double margin, double[] gradient) {
    Scaling none = new Scaling(new double[1], new double[] {1}, new double[] {1});
    Design design = new DoubleRows(new double[][] {{1}}, 1);
    GlmProblem problem =
        new GlmProblem(
            design, new double[] {label}, null, null, GlmLoss.of(Families.named(kind)), 1, none);
    try (RowWorkspace workspace = backend.open(problem)) {
      return workspace.evaluate(RowRange.all(1), new double[] {0, margin}, gradient);
    }
  }

  @Test
  void extremeMarginsKeepTheirDigitsOrShowAsOverflow() {
    double[] gradient = new double[2];
    assertThat(atMargin("binomial", 1, 60, gradient).loss())
        .isCloseTo(Math.exp(-60), withinPercentage(1e-11));
    assertThat(gradient[1]).isCloseTo(-Math.exp(-60), withinPercentage(1e-11));
    assertThat(atMargin("binomial", 0, 5000, gradient).loss()).isEqualTo(5000);
    assertThat(Double.isFinite(atMargin("poisson", 1, 5000, gradient).loss())).isFalse();
  }

  @ParameterizedTest
  @EnumSource(Problems.Layout.class)
  void theCompensatedPassSurvivesCancellation(Problems.Layout layout) {
    GlmProblem problem = Problems.of(layout, 60, 20, GlmLoss.leastSquares(), 1);
    double[] point = Problems.point(problem, 1);
    Textbook textbook = new Textbook(problem, point);
    BigDecimal[] exact = new BigDecimal[point.length];
    Arrays.fill(exact, BigDecimal.ZERO);
    for (int row = 0; row < 60; row++) {
      double[] x = textbook.features(row);
      // Residuals of 1e-9 leave plain arithmetic with seven digits.
      problem.labels()[row] =
          Textbook.dot(x, point) + problem.offsets()[row] + 1e-9 * Math.sin(row);
      BigDecimal residual =
          new BigDecimal(problem.offsets()[row]).subtract(new BigDecimal(problem.labels()[row]));
      for (int j = 0; j < x.length; j++) {
        residual = residual.add(new BigDecimal(x[j]).multiply(new BigDecimal(point[j])));
      }
      for (int j = 0; j < x.length; j++) {
        exact[j] =
            exact[j].add(
                residual
                    .multiply(new BigDecimal(problem.weights()[row]))
                    .multiply(new BigDecimal(x[j])));
      }
    }
    try (RowWorkspace workspace = backend.open(problem)) {
      double[] gradient = new double[point.length];
      Evaluation sums = workspace.evaluateCompensated(point, gradient);
      assertClose(
          gradient, Arrays.stream(exact).mapToDouble(BigDecimal::doubleValue).toArray(), 1e-15);
      assertThat(sums.loss())
          .isCloseTo(
              textbook.evaluate(RowRange.all(60), new double[point.length])[0],
              withinPercentage(1e-3));
      double[] diagonal = new double[point.length];
      workspace.accumulateDiagonal(RowRange.all(60), diagonal);
      assertClose(diagonal, textbook.diagonal(RowRange.all(60)), TOLERANCE);
    }
  }
}
