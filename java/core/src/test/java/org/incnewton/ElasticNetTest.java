package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.testing.Slow;
import org.incnewton.testing.Synthetic;
import org.incnewton.testing.Textbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** L1 fits, judged by the conditions for an optimum, worked out apart from the solver. */
class ElasticNetTest {
  private static final IncrementalNewton TIGHT = IncrementalNewton.create().withTolerance(1e-14);

  static Stream<Family> families() {
    return Stream.of(Synthetic.FAMILIES);
  }

  static double[] pointOf(GlmModel model) {
    int width = model.columns() + 1;
    double[] point = new double[model.outputs() * width];
    Arrays.setAll(
        point,
        at ->
            at % width == 0
                ? model.intercept(at / width)
                : model.coefficients(at / width)[at % width - 1]);
    return point;
  }

  /** A non-zero's slope balances l1, and a zero's is no larger. */
  private static void assertOptimal(Synthetic data, GlmFit fit, double slack) {
    assertThat(fit.status()).as("%s", fit).isEqualTo(Status.CONVERGED);
    Textbook textbook = new Textbook(fit.model().family(), data, fit.l2());
    double[] point = pointOf(fit.model());
    double[] gradient = textbook.gradient(point);
    double objective = textbook.objective(point);
    for (int at = 0; at < point.length; at++) {
      double l1 = at % (fit.model().columns() + 1) == 0 ? 0 : fit.l1();
      objective += l1 * Math.abs(point[at]);
      assertThat(gradient[at] + l1 * Math.signum(point[at]))
          .as("coordinate %d at %s", at, point[at])
          .isCloseTo(0, within(point[at] == 0 ? l1 + slack : slack));
    }
    assertThat(fit.objective()).isCloseTo(objective, withinPercentage(1e-9));
  }

  @ParameterizedTest
  @MethodSource("families")
  void everyFamilyReachesItsOptimumWithExactZeros(Family family) {
    Synthetic data = Synthetic.of(family, 200, 12, 0.6, 5);
    for (double l2 : new double[] {0, 3}) {
      Glm glm = Glm.of(family).withL1(8).withL2(l2).withSolver(TIGHT);
      for (Dataset rows : List.of(data.dense(), data.sparse())) {
        GlmFit fit = glm.fit(rows);
        assertOptimal(data, fit, 1e-4);
        assertThat(Arrays.stream(pointOf(fit.model())).filter(value -> value == 0)).isNotEmpty();
      }
    }
  }

  @Property(tries = 150, seed = "3")
  void smallProblemsOfAnyShapeConverge(
      @ForAll @IntRange(max = 8) int family,
      @ForAll @IntRange(min = 25, max = 60) int rows,
      @ForAll @IntRange(min = 1, max = 80) int columns,
      @ForAll @IntRange(min = -3, max = 1) int exponent,
      @ForAll @IntRange(max = 1000) int seed) {
    Synthetic data = Synthetic.of(Synthetic.FAMILIES[family], rows, columns, 0.5, seed);
    Glm glm = Glm.of(Synthetic.FAMILIES[family]).withL1(Math.pow(10, exponent));
    assertOptimal(data, glm.fit(data.sparse()), 2e-3);
  }

  /** Copies of columns make the factor singular. */
  @Slow
  @ParameterizedTest
  @CsvSource({"1, 0, 0", "3, 0.2, 0", "1, 0, 300"})
  void aPathWithHundredsOfNonZerosKeepsAFactorAndTakesFewSteps(int kind, double l2, int copies) {
    Family family = Synthetic.FAMILIES[kind];
    Synthetic data = Synthetic.of(family, 520, 1500, 7);
    float[][] floats = new float[520][1500];
    for (int row = 0; row < floats.length; row++) {
      for (int j = 0; j < floats[row].length; j++) {
        floats[row][j] = (float) data.rows()[row][j < copies ? j + copies : j];
        data.rows()[row][j] = floats[row][j];
      }
    }
    double[] multiples = IntStream.range(0, 20).mapToDouble(k -> 30 * Math.pow(0.87, k)).toArray();
    List<GlmFit> fits =
        PenaltyPath.of(Glm.of(family).withL1(1).withL2(l2))
            .withMultiples(multiples)
            .fit(Dataset.dense(floats, data.labels()));
    for (GlmFit fit : fits) {
      assertThat(fit.summary().gapBound().orElseThrow())
          .isLessThan(1.01e-10 * Math.abs(fit.objective()));
      assertThat(fit.summary().iterations()).isLessThan(20);
    }
    GlmFit last = fits.get(fits.size() - 1);
    assertOptimal(data, last, 2e-3);
    assertThat(last.summary().plan()).contains("a float32 factor of the active columns");
    assertThat(Arrays.stream(last.model().coefficients()).filter(value -> value != 0))
        .hasSizeGreaterThan(250);
  }

  @Test
  void orthogonalColumnsAreSoftThresholded() {
    double[][] rows = {{2, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    GlmFit fit =
        Glm.gaussian()
            .withL1(1)
            .withL2(1)
            .withIntercept(false)
            .fit(Dataset.dense(rows, new double[] {3, -0.9, -5}));
    assertThat(fit.model().coefficients()).containsExactly(new double[] {1, 0, -2}, within(1e-9));
    assertThat(fit.model().coefficients()[1]).isZero();
    assertThat(fit.model().intercept()).isZero();
  }

  /** The first case ends on a dense Hessian of its working set, the second on a diagonal. */
  @Slow
  @ParameterizedTest
  @CsvSource({"2, 6, 10", "2, 0.4, 1000", "3, 0.7, 1000"})
  void textWithManyColumnsNeedsNoWholeHessian(int classes, double l1, int fewestNonZeros) {
    Dataset data = documents(4000, 300_000, classes);
    Glm glm = classes == 2 ? Glm.binomial() : Glm.multinomial();
    GlmFit fit = glm.withL1(l1).fit(data);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);

    LabelledRows rows = LabelledRows.of(data);
    double[][] probabilities = fit.model().probabilities(data);
    int[] indices = new int[rows.design().longestRow()];
    double[] values = new double[indices.length];
    int nonZeros = 0;
    for (int output = 0; output < fit.model().outputs(); output++) {
      int label = classes == 2 ? 1 : output;
      double[] slopes = new double[data.columns()];
      for (int row = 0; row < data.rows(); row++) {
        double miss = probabilities[row][label] - (rows.labels()[row] == label ? 1 : 0);
        for (int k = rows.design().readRow(row, indices, values) - 1; k >= 0; k--) {
          slopes[indices[k]] += miss * values[k];
        }
      }
      double[] beta = fit.model().coefficients(output);
      double worst = 0;
      for (int j = 0; j < beta.length; j++) {
        double pull = Math.abs(slopes[j] + l1 * Math.signum(beta[j]));
        worst = Math.max(worst, beta[j] == 0 ? pull - l1 : pull);
        nonZeros += beta[j] == 0 ? 0 : 1;
      }
      assertThat(worst).isLessThan(2e-3);
    }
    assertThat(nonZeros).isBetween(fewestNonZeros, classes * data.rows());
  }

  private static Dataset documents(int rows, int words, int classes) {
    SplittableRandom random = new SplittableRandom(7);
    Dataset.SparseBuilder builder = Dataset.sparseBuilder();
    for (int row = 0; row < rows; row++) {
      int[] indices =
          random.doubles(25).mapToInt(u -> (int) Math.pow(words, u) - 1).distinct().toArray();
      double[] values = random.doubles(indices.length, 0.5, 1.5).toArray();
      double margin = Arrays.stream(indices).mapToDouble(Math::sin).sum() + random.nextGaussian();
      builder.addRow(indices, values, margin < 0 ? 0 : margin < 3 ? 1 : classes - 1);
    }
    return builder.build(words);
  }

  @Test
  void codedColumnsGiveTheFitOfTheirExpansion() {
    SplittableRandom random = new SplittableRandom(2);
    int levels = 1500;
    double[] amounts = random.doubles(600).toArray();
    int[] codes = random.doubles(600).mapToInt(u -> (int) Math.pow(levels, u) - 1).toArray();
    double[][] rows = new double[codes.length][1 + levels];
    double[] counts = new double[codes.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i][0] = amounts[i];
      rows[i][1 + codes[i]] = 1;
      counts[i] = random.nextInt(2 + codes[i] % 5 + (int) (3 * amounts[i]));
    }
    Glm glm = Glm.poisson().withL1(1.5).withSolver(TIGHT);
    GlmFit coded =
        glm.fit(
            Dataset.coded(
                new double[][] {amounts}, new int[][] {codes}, new int[] {levels}, counts));
    GlmFit expanded = glm.fit(Dataset.dense(rows, counts));
    assertThat(pointOf(coded.model())).containsExactly(pointOf(expanded.model()), within(1e-6));
    assertThat(Arrays.stream(coded.model().coefficients()).filter(b -> b != 0).count())
        .isBetween(20L, 300L);
  }

  @Test
  void repeatedAndEmptyColumnsChangeNoOptimum() {
    Synthetic data = Synthetic.of(Family.binomial(), 150, 3, 1);
    double[][] wider =
        Arrays.stream(data.rows())
            .map(x -> new double[] {x[0], x[0], 0, 7, x[1], -x[1], x[2]})
            .toArray(double[][]::new);
    Glm glm = Glm.binomial().withL1(0.5);
    GlmFit fit = glm.fit(Dataset.dense(wider, data.labels()));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.objective())
        .isCloseTo(glm.fit(data.dense()).objective(), withinPercentage(1e-7));
    assertThat(Arrays.copyOfRange(fit.model().coefficients(), 2, 4)).containsOnly(0);
  }

  @Test
  void aColumnsMeanMovesOnlyTheIntercept() {
    Synthetic data = Synthetic.of(Family.poisson(), 300, 4, 2).withColumn(0, 1e6, 0);
    Glm glm = Glm.poisson().withL1(5).withSolver(TIGHT);
    GlmFit plain = glm.fit(data.dense());
    GlmFit times = glm.fit(data.withColumn(0, 1, 1.7e9).dense());
    assertThat(times.status()).isEqualTo(Status.CONVERGED);
    assertThat(times.objective()).isCloseTo(plain.objective(), withinPercentage(1e-8));
    assertThat(times.model().coefficients()[0])
        .isCloseTo(plain.model().coefficients()[0], withinPercentage(1e-3));
  }

  @Test
  void separatedAndExtremeDataEndWithAnOptimum() {
    for (double size : new double[] {1, 1e100, 1e-208}) {
      double[][] rows = {{-2 * size}, {-size}, {size}, {2 * size}};
      GlmFit fit = Glm.binomial().withL1(0.1).fit(Dataset.dense(rows, new double[] {0, 0, 1, 1}));
      assertThat(fit.status()).as("%s: %s", size, fit).isEqualTo(Status.CONVERGED);
      assertThat(fit.model().coefficients()[0] > 0).isEqualTo(size >= 1);
    }
  }

  @Test
  void aWeightCountsCopies() {
    Synthetic data = Synthetic.of(Family.gamma(), 60, 5, 3);
    double[] weights = IntStream.range(0, 60).mapToDouble(i -> i % 4).toArray();
    int[] copies =
        IntStream.range(0, 60).flatMap(i -> IntStream.range(0, i % 4).map(k -> i)).toArray();
    GlmFit fit = Glm.of(Family.gamma()).withL1(3).fit(data.dense().withWeights(weights));
    assertOptimal(data.select(copies), fit, 2e-3);
  }

  @Test
  void aFormulaTakesThePenaltyToo() {
    Dataset data = Synthetic.of(Family.poisson(), 200, 8, 4).dense();
    GlmFit formula = Glm.of(Family.custom("exp(eta) - y * eta")).withL1(20).fit(data);
    assertThat(formula.model().coefficients())
        .containsExactly(Glm.poisson().withL1(20).fit(data).model().coefficients(), within(1e-4));
  }

  @Test
  void aStoppedFitResumes() {
    Synthetic data = Synthetic.of(Family.multinomial(), 200, 6, 6);
    Glm glm = Glm.multinomial().withL1(2);
    GlmFit stopped = glm.withSolver(IncrementalNewton.create().withCycles(1)).fit(data.dense());
    assertThat(stopped.status()).isEqualTo(Status.CYCLES_DONE);
    assertOptimal(data, glm.withStart(stopped.model()).fit(data.dense()), 2e-3);
    assertThat(glm.withSolver(TIGHT.withCancellation(() -> true)).fit(data.dense()).status())
        .isEqualTo(Status.CANCELLED);
  }

  @Test
  void threadsChangeNoBit() {
    Dataset data = documents(3000, 5000, 2);
    Glm glm = Glm.binomial().withL1(3);
    assertThat(glm.withSolver(TIGHT.withThreads(1)).fit(data).model().coefficients())
        .isEqualTo(glm.withSolver(TIGHT.withThreads(3)).fit(data).model().coefficients());
  }

  @Test
  void whatCannotWorkIsRefused() {
    Dataset data = Synthetic.of(Family.gaussian(), 20, 2, 1).dense();
    assertThatThrownBy(() -> Glm.gaussian().withL1(-1)).hasMessageContaining("l1 must be");
    Glm incremental = Glm.gaussian().withL1(1).withSolver(TIGHT.withMethod(Method.INCREMENTAL));
    assertThatThrownBy(() -> incremental.fit(data))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("default method");
  }
}
