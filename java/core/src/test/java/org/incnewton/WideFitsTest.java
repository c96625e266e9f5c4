package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.testing.Slow;
import org.incnewton.testing.Synthetic;
import org.incnewton.testing.Textbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** More columns than rows, judged by the conditions for an optimum, with slopes by differences. */
class WideFitsTest {
  private static final int ROWS = 30;
  private static final int COLUMNS = 900;

  static Stream<Family> families() {
    return Stream.of(Synthetic.FAMILIES);
  }

  /** Seeded weights and offsets for some rows, and the judge of fits to them. */
  private record Problem(Family family, Synthetic data, double[] weights, double[] offsets) {
    static Problem of(Family family, Synthetic data) {
      SplittableRandom random = new SplittableRandom(3);
      double spread = family.equals(Family.multinomial()) ? 0 : 0.3;
      int rows = data.labels().length;
      return new Problem(
          family,
          data,
          random.doubles(rows, 0.2, 3).toArray(),
          random.doubles(rows, -1, 1).map(x -> spread * x).toArray());
    }

    Dataset in(Dataset layout) {
      Dataset weighted = layout.withWeights(weights);
      return family.equals(Family.multinomial()) ? weighted : weighted.withOffsets(offsets);
    }

    /** The loss's slope in each coefficient of one output, the intercept first. */
    double[] slopes(GlmModel model, int output) {
      Textbook book = new Textbook(family, data, 0);
      double[] slopes = new double[1 + model.columns()];
      for (int i = 0; i < weights.length; i++) {
        double[] margins = model.margins(data.rows()[i]);
        margins[output] += offsets[i] + 1e-6;
        double ahead = book.loss(data.labels()[i], margins);
        margins[output] -= 2e-6;
        double slope = weights[i] * (ahead - book.loss(data.labels()[i], margins)) / 2e-6;
        slopes[0] += slope;
        for (int j = 1; j < slopes.length; j++) {
          slopes[j] += slope * data.rows()[i][j - 1];
        }
      }
      return slopes;
    }

    void assertOptimal(GlmFit fit, IntToDoubleFunction factor) {
      assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
      double worst = 0;
      for (int k = 0; k < fit.model().outputs(); k++) {
        double[] slopes = slopes(fit.model(), k);
        double[] beta = fit.model().coefficients(k);
        worst = Math.max(worst, Math.abs(slopes[0]));
        for (int j = 0; j < beta.length; j++) {
          double l1 = fit.l1() * factor.applyAsDouble(j);
          double slope = slopes[1 + j] + fit.l2() * factor.applyAsDouble(j) * beta[j];
          double lower =
              fit.glm().isNonNegative()
                  ? 0
                  : fit.glm().lowerBounds().getOrDefault("" + j, Double.NEGATIVE_INFINITY);
          double upper = fit.glm().upperBounds().getOrDefault("" + j, Double.POSITIVE_INFINITY);
          assertThat(beta[j] >= lower && beta[j] <= upper).isTrue();
          double upward = beta[j] == upper ? 0 : -slope - (beta[j] >= 0 ? l1 : -l1);
          double downward = beta[j] == lower ? 0 : slope + (beta[j] > 0 ? l1 : -l1);
          worst = Math.max(worst, Math.max(upward, downward));
        }
      }
      // A relative gap of 1e-10 leaves slopes of about its root times that of F and the curvature.
      assertThat(worst).isLessThan(1e-3);
    }
  }

  private static Problem problem(Family family, double density) {
    return Problem.of(family, Synthetic.of(family, ROWS, COLUMNS, density, 7));
  }

  @ParameterizedTest
  @MethodSource("families")
  void aRidgePathLiesInTheSpanOfTheRows(Family family) {
    Problem problem = problem(family, 0.4);
    Glm glm = Glm.of(family).withL2(1).withPenaltyFactor("0", 0).withPenaltyFactor("1", 0.1);
    for (Dataset layout : List.of(problem.data.dense(), problem.data.sparse())) {
      for (GlmFit fit : PenaltyPath.of(glm).withMultiples(100, 5, 0.2).fit(problem.in(layout))) {
        problem.assertOptimal(fit, j -> j == 0 ? 0 : j == 1 ? 0.1 : 1);
        assertThat(fit.summary().plan()).contains("span of the rows");
      }
    }
  }

  @ParameterizedTest
  @MethodSource("families")
  void aLassoPathKeepsItsFactor(Family family) {
    Problem problem = problem(family, 0.4);
    Glm lasso = Glm.of(family).withL1(1).withPenaltyFactor("5", 0.5);
    for (Glm glm : List.of(lasso, lasso.withL2(0.5), lasso.withNonNegative(true))) {
      for (Dataset layout : List.of(problem.data.dense(), problem.data.sparse())) {
        double[] multiples = DoubleStream.iterate(20, l1 -> 0.8 * l1).limit(16).toArray();
        List<GlmFit> path = PenaltyPath.of(glm).withMultiples(multiples).fit(problem.in(layout));
        path.forEach(fit -> problem.assertOptimal(fit, j -> j == 5 ? 0.5 : 1));
        assertThat(path.get(15).summary().plan()).contains("enter and leave");
      }
    }
  }

  @Test
  void aFinePathReadsAllColumnsAtFewOfItsPoints() {
    Problem problem = problem(Family.binomial(), 1);
    double[] multiples = DoubleStream.iterate(10, l1 -> 0.95 * l1).limit(60).toArray();
    List<GlmFit> path =
        PenaltyPath.of(Glm.binomial().withL1(1))
            .withMultiples(multiples)
            .fit(problem.in(problem.data.dense()));
    path.forEach(fit -> problem.assertOptimal(fit, j -> 1));
    assertThat(path.stream().mapToDouble(fit -> fit.summary().passes()).sum()).isLessThan(30);
  }

  @Test
  void floatRowsAndAnyNumberOfThreadsGiveTheSameBits() {
    Synthetic data = Synthetic.of(Family.gaussian(), 400, 1500, 2);
    float[][] floats = new float[400][1500];
    for (int i = 0; i < floats.length; i++) {
      for (int j = 0; j < floats[i].length; j++) {
        data.rows()[i][j] = floats[i][j] = (float) data.rows()[i][j];
      }
    }
    Problem problem = Problem.of(Family.gaussian(), data);
    Dataset rows = problem.in(Dataset.dense(floats, data.labels()));
    for (Glm glm : List.of(Glm.gaussian().withL1(3), Glm.gaussian().withL2(3))) {
      GlmFit one = glm.withSolver(IncrementalNewton.create().withThreads(1)).fit(rows);
      GlmFit three = glm.withSolver(IncrementalNewton.create().withThreads(3)).fit(rows);
      problem.assertOptimal(one, j -> 1);
      assertThat(three.model().coefficients()).isEqualTo(one.model().coefficients());
    }
  }

  @Test
  void aColumnThatDwarfsTheOthersDoesNotHideThem() {
    Synthetic data = problem(Family.gaussian(), 1).data;
    // At 1e9 its penalty is nothing, so the fit is that of the plain column without one.
    GlmFit free = Glm.gaussian().withL2(5).withPenaltyFactor("0", 0).fit(data.dense());
    GlmFit huge = Glm.gaussian().withL2(5).fit(data.withColumn(0, 1e9, 0).dense());
    assertThat(huge.status()).isEqualTo(Status.CONVERGED);
    assertThat(huge.objective()).isCloseTo(free.objective(), withinPercentage(100 * 2e-10));
    assertThat(huge.summary().plan()).contains("span of the rows");
    assertThat(huge.summary().passes()).isLessThanOrEqualTo(2 * free.summary().passes());
  }

  @ParameterizedTest
  @MethodSource("families")
  void aFewBoundsKeepTheSpan(Family family) {
    Problem problem = problem(family, 1);
    Glm glm = Glm.of(family).withL2(1).withLowerBound("3", 0).withUpperBound("4", 0);
    GlmFit fit = glm.withLowerBound("5", 0.5).fit(problem.in(problem.data.dense()));
    problem.assertOptimal(fit, j -> 1);
    assertThat(fit.summary().plan()).contains("span of the rows");
    assertThat(fit.model().coefficients(0)[5]).isEqualTo(0.5);
  }

  @Slow
  @ParameterizedTest
  @MethodSource("families")
  void moreNonZerosThanRowsAreSolvedForThroughTheRows(Family family) {
    Problem problem = problem(family, 0.5);
    Glm ridge = Glm.of(family).withL2(1).withPenaltyFactor("5", 0.5);
    for (Glm glm : List.of(ridge.withNonNegative(true), ridge.withL1(1e-3))) {
      Dataset layout = glm.isNonNegative() ? problem.data.dense() : problem.data.sparse();
      GlmFit fit = glm.fit(problem.in(layout));
      problem.assertOptimal(fit, j -> j == 5 ? 0.5 : 1);
      if (!family.equals(Family.multinomial()) && !family.loss().family().hasFlatPieces()) {
        assertThat(fit.summary().plan()).contains("Gram matrix");
        assertThat(fit.summary().passes()).isLessThan(150);
      }
    }
  }

  @Test
  void aBoundedFitInTheSpanResumesFromItsCheckpoint(@TempDir Path folder) {
    Problem problem = problem(Family.poisson(), 1);
    Dataset data = problem.in(problem.data.dense());
    Glm glm =
        Glm.poisson().withL2(1).withLowerBound("5", 0.5).withCheckpoint(folder.resolve("fit"));
    int[] steps = {0};
    IncrementalNewton brief =
        IncrementalNewton.create()
            .withListener(step -> steps[0] = step.iteration())
            .withCancellation(() -> steps[0] >= 3);
    GlmFit first = glm.withSolver(brief).fit(data);
    assertThat(first.status()).isEqualTo(Status.CANCELLED);
    List<Double> objectives = new ArrayList<>();
    IncrementalNewton watched =
        IncrementalNewton.create().withListener(step -> objectives.add(step.objective()));
    GlmFit fit = glm.withSolver(watched).fit(data);
    problem.assertOptimal(fit, j -> 1);
    assertThat(fit.summary().plan()).contains("span of the rows");
    assertThat(objectives.get(0)).isCloseTo(first.objective(), withinPercentage(1e-6));
  }

  @Test
  void aColumnOfTextAmongManyNumbersChangesNoBit() {
    Synthetic data = problem(Family.gaussian(), 1).data;
    double[][] numbers = new double[COLUMNS - 2][ROWS];
    int[] codes = IntStream.range(0, ROWS).map(i -> i % 3 - 1).toArray();
    for (int i = 0; i < ROWS; i++) {
      for (int j = 0; j < numbers.length; j++) {
        numbers[j][i] = data.rows()[i][j];
      }
      data.rows()[i][COLUMNS - 2] = codes[i] == 0 ? 1 : 0;
      data.rows()[i][COLUMNS - 1] = codes[i] == 1 ? 1 : 0;
      data.labels()[i] += 3 * codes[i];
    }
    Dataset coded = Dataset.coded(numbers, new int[][] {codes}, new int[] {2}, data.labels());
    PenaltyPath path = PenaltyPath.of(Glm.gaussian().withL1(1).withStandardize(true)).withSteps(8);
    GlmFit fit = path.fit(coded).get(7);
    GlmFit plain = path.fit(data.dense()).get(7);
    assertThat(fit.model().coefficients()).isEqualTo(plain.model().coefficients());
    assertThat(fit.model().coefficients()[COLUMNS - 1]).isPositive();
    assertThat(fit.summary().passes()).isEqualTo(plain.summary().passes());
  }

  @Test
  void foldsThatShareAGramMatrixScoreAsSeparateFitsDo() {
    Synthetic data = problem(Family.gaussian(), 1).data;
    int[] folds = IntStream.range(0, ROWS).map(i -> i % 3).toArray();
    CrossValidation search =
        PenaltyPath.of(Glm.gaussian()).withMultiples(300, 3).crossValidate(data.dense(), folds);
    for (CrossValidation.Score score : search.scores()) {
      double squares = 0;
      for (int row = 0; row < 3; row++) {
        int fold = row;
        Synthetic others =
            data.select(IntStream.range(0, ROWS).filter(i -> folds[i] != fold).toArray());
        // Streamed rows are never reduced to their span.
        GlmFit fit = Glm.gaussian().withL2(score.l2()).fit(DataBlocks.of(List.of(others.dense())));
        for (int i = row; i < ROWS; i += 3) {
          squares += Math.pow(fit.model().predict(data.rows()[i]) - data.labels()[i], 2);
        }
      }
      assertThat(score.deviance()).isCloseTo(squares / ROWS, withinPercentage(0.1));
      assertThat(score.nonZeros()).isEqualTo(COLUMNS);
    }
  }
}
