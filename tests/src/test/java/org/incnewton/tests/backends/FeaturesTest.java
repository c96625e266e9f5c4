package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.CoefficientTable;
import org.incnewton.CrossValidation;
import org.incnewton.DataBlocks;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Inference;
import org.incnewton.Metric;
import org.incnewton.OnlineGlm;
import org.incnewton.PenaltyPath;
import org.incnewton.Status;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Synthetic;
import org.incnewton.testing.Textbook;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a user can ask of a model, on the GPU and against the textbook's answers. */
@Tag(Gpu.TAG)
class FeaturesTest {
  static final Family[] FAMILIES = Synthetic.FAMILIES;
  static final List<Family> CLASSIFIERS = List.of(Family.binomial(), Family.multinomial());

  private static final int ROWS = 90;

  @AfterEach
  void end() {
    Emulator.end();
  }

  static Glm onGpu(Family family) {
    return Glm.of(family).withSolver(Gpu.use(IncrementalNewton.create()));
  }

  static double[] pointOf(GlmFit fit) {
    assertThat(fit.status()).as(fit.summary().message()).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().backend()).isEqualTo("cuda");
    return Drawn.estimates(fit.model());
  }

  private static void assertOptimal(Textbook textbook, GlmFit... fits) {
    double optimum = textbook.objective(textbook.minimize());
    for (GlmFit fit : fits) {
      assertThat(textbook.objective(pointOf(fit))).isCloseTo(optimum, withinPercentage(1e-8));
      assertThat(fit.objective()).isCloseTo(optimum, withinPercentage(1e-8));
    }
  }

  @ParameterizedTest
  @FieldSource("FAMILIES")
  void everyFamilyFitsDenseSparseAndStreamedRows(Family family) {
    Synthetic data = Synthetic.of(family, ROWS, 4, 0.5, 1);
    Glm glm = onGpu(family).withL2(0.5);
    assertOptimal(
        new Textbook(family, data, 0.5),
        glm.fit(data.dense()),
        glm.fit(data.sparse()),
        glm.fit(DataBlocks.of(Drawn.cut(data.dense(), 50))));
  }

  @ParameterizedTest
  @FieldSource("CLASSIFIERS")
  void categoricalCodesFitAsTheirIndicatorsDo(Family family) {
    Synthetic drawn = Synthetic.of(family, ROWS, 1, 2);
    double[] numbers = Arrays.stream(drawn.rows()).mapToDouble(row -> row[0]).toArray();
    int[] codes = new Random(2).ints(ROWS, -1, 4).toArray();
    double[][] rows = new double[ROWS][5];
    for (int i = 0; i < ROWS; i++) {
      rows[i][1 + codes[i]] = 1;
      rows[i][0] = numbers[i];
    }
    Dataset coded =
        Dataset.coded(new double[][] {numbers}, new int[][] {codes}, new int[] {4}, drawn.labels());
    Glm glm = onGpu(family).withL2(1);
    assertOptimal(
        new Textbook(family, new Synthetic(rows, drawn.labels()), 1),
        glm.fit(coded),
        glm.fit(DataBlocks.of(Drawn.cut(coded, 50))));
  }

  @Test
  void aLossMayBeAFormula() {
    Synthetic data = Synthetic.of(Family.poisson(), ROWS, 4, 0.5, 3);
    GlmFit fit = onGpu(Family.custom("exp(eta) - y*eta")).withL2(1).fit(data.sparse());
    assertOptimal(new Textbook(Family.poisson(), data, 1), fit);
  }

  /** A zero's slope is within l1, and any other coefficient's slope balances l1. */
  @ParameterizedTest
  @FieldSource("FAMILIES")
  void theLassoAndTheElasticNetMeetTheirConditions(Family family) {
    int width = 9;
    double l1 = 5;
    Synthetic data = Synthetic.of(family, ROWS, width - 1, 0.5, 4);
    for (double l2 : new double[] {0, 2}) {
      double[] point =
          pointOf(onGpu(family).withL1(l1).withL2(l2).fit(l2 == 0 ? data.dense() : data.sparse()));
      double[] slopes = new Textbook(family, data, l2).gradient(point);
      assertThat(point).contains(0);
      for (int j = 0; j < point.length; j++) {
        double balance = j % width == 0 ? 0 : -l1 * Math.signum(point[j]);
        assertThat(slopes[j]).isCloseTo(balance, within(point[j] == 0 ? l1 : 1e-3));
      }
    }
  }

  @Test
  void crossValidationScoresEachFoldOnTheRowsLeftOut() {
    Family family = Family.binomial();
    Synthetic data = Synthetic.of(family, ROWS, 3, 5);
    int[] folds = IntStream.range(0, ROWS).map(i -> i % 3).toArray();
    CrossValidation search =
        PenaltyPath.of(onGpu(family).withL2(1))
            .withMultiples(30, 1)
            .crossValidate(data.dense(), folds);
    assertThat(search.scores()).hasSize(2);
    for (CrossValidation.Score score : search.scores()) {
      double deviance = 0;
      for (int fold = 0; fold < 3; fold++) {
        double[] point =
            new Textbook(family, part(data, folds, fold, false), score.l2()).minimize();
        deviance += 2 * new Textbook(family, part(data, folds, fold, true), 0).objective(point);
      }
      assertThat(score.deviance()).isCloseTo(deviance / ROWS, withinPercentage(0.01));
    }
    assertOptimal(new Textbook(family, data, search.best().l2()), search.fit());
  }

  @ParameterizedTest
  @FieldSource("CLASSIFIERS")
  void validationRowsAreScoredUnderEachPenalty(Family family) {
    Synthetic data = Synthetic.of(family, ROWS, 3, 5);
    int[] folds = IntStream.range(0, ROWS).map(i -> i % 3).toArray();
    Synthetic train = part(data, folds, 0, false);
    Synthetic held = part(data, folds, 0, true);
    CrossValidation search =
        PenaltyPath.of(onGpu(family))
            .withMultiples(30, 1)
            .withScore(Metric.LOG_LOSS)
            .validate(train.dense(), held.sparse());
    assertThat(search.scores()).hasSize(2);
    for (CrossValidation.Score score : search.scores()) {
      double[] point = new Textbook(family, train, score.l2()).minimize();
      assertThat(score.value() * held.labels().length)
          .isCloseTo(new Textbook(family, held, 0).objective(point), withinPercentage(0.01));
    }
    assertOptimal(new Textbook(family, train, search.chosen().l2()), search.fit());
  }

  private static Synthetic part(Synthetic data, int[] folds, int fold, boolean inside) {
    return data.select(
        IntStream.range(0, ROWS).filter(i -> (folds[i] == fold) == inside).toArray());
  }

  /** With c a column of H⁻¹, the sandwich's variance is Σ (gᵢ·c)² over the rows' gradients. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void standardErrorsComeFromTheInverseHessian(boolean robust) {
    Family family = Family.poisson();
    Synthetic data = Synthetic.of(family, ROWS, 3, 6);
    GlmFit fit = onGpu(family).fit(data.dense());
    double[] point = pointOf(fit);
    CoefficientTable table =
        (robust ? Inference.robust() : Inference.modelBased()).table(fit, data.dense());
    for (int j = 0; j < point.length; j++) {
      double[] unit = new double[point.length];
      unit[j] = 1;
      double[] column = Textbook.solve(new Textbook(family, data, 0).hessian(point), unit);
      double sandwich = 0;
      for (int i = 0; i < ROWS; i++) {
        double[] slopes = new Textbook(family, data.select(new int[] {i}), 0).gradient(point);
        sandwich += Math.pow(org.incnewton.tests.backends.Textbook.dot(slopes, column), 2);
      }
      assertThat((j == 0 ? table.intercept() : table.coefficient(j - 1)).standardError())
          .isCloseTo(Math.sqrt(robust ? sandwich : column[j]), withinPercentage(1e-3));
    }
  }

  @Test
  void aGaussianLearnerHoldsTheExactFit() {
    Synthetic data = Synthetic.of(Family.gaussian(), ROWS, 4, 7);
    Glm glm = onGpu(Family.gaussian()).withL2(2);
    List<Dataset> blocks = Drawn.cut(data.dense(), 30);
    OnlineGlm resumed =
        OnlineGlm.after(glm.fit(blocks.get(0)), blocks.get(0))
            .add(blocks.get(1))
            .add(blocks.get(2));
    OnlineGlm fresh = OnlineGlm.of(glm);
    blocks.forEach(fresh::add);
    double[] expected = new Textbook(Family.gaussian(), data, 2).minimize();
    assertThat(Drawn.estimates(fresh.model())).containsExactly(expected, within(1e-7));
    assertThat(Drawn.estimates(resumed.model())).containsExactly(expected, within(1e-7));
  }

  /** No formula gives this estimate, which depends on the blocks; the CPU's has its own tests. */
  @ParameterizedTest
  @FieldSource("CLASSIFIERS")
  void aLearnerThatForgetsAgreesWithTheCpu(Family family) {
    double[] classes =
        family.equals(Family.binomial()) ? new double[] {0, 1} : new double[] {0, 1, 2};
    OnlineGlm gpu = OnlineGlm.of(onGpu(family).withL2(1), classes).setForgetting(0.99);
    OnlineGlm cpu = OnlineGlm.of(Glm.of(family).withL2(1), classes).setForgetting(0.99);
    for (Dataset block : Drawn.cut(Synthetic.of(family, ROWS, 3, 0.5, 8).sparse(), 30)) {
      gpu.add(block);
      cpu.add(block);
    }
    Conformance.assertClose(Drawn.estimates(gpu.model()), Drawn.estimates(cpu.model()), 1e-9);
    Conformance.assertClose(gpu.covariance(), cpu.covariance(), 1e-9);
  }
}
