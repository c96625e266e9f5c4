package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.incnewton.testing.Slow;
import org.incnewton.testing.Synthetic;
import org.incnewton.testing.Textbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

class GlmTest {
  private static final String FAMILIES = "org.incnewton.testing.Synthetic#FAMILIES";

  static double[] pointOf(GlmModel model) {
    int width = model.columns() + 1;
    double[] point = new double[model.outputs() * width];
    for (int k = 0; k < model.outputs(); k++) {
      point[k * width] = model.intercept(k);
      System.arraycopy(model.coefficients(k), 0, point, k * width + 1, width - 1);
    }
    return point;
  }

  static void assertReaches(GlmFit fit, double optimum) {
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
    assertThat(fit.objective()).isCloseTo(optimum, within(1e-10 * Math.abs(optimum)));
  }

  @ParameterizedTest
  @FieldSource(FAMILIES)
  void reachesTheTextbookOptimumDenseAndSparse(Family family) {
    Synthetic data = Synthetic.of(family, 1100, 3, 0.6, 1);
    for (double l2 : new double[] {0, 2}) {
      Textbook textbook = new Textbook(family, data, l2);
      double optimum = textbook.objective(textbook.minimize());
      for (Dataset layout : List.of(data.dense(), data.sparse())) {
        GlmFit fit = Glm.of(family).withL2(l2).fit(layout);
        assertReaches(fit, optimum);
        assertReaches(fit, textbook.objective(pointOf(fit.model())));
      }
    }
  }

  @Test
  void floatRowsGiveWhatTheirDoublesDo() {
    Synthetic data = Synthetic.of(Family.binomial(), 2000, 19, 2);
    float[][] floats = new float[2000][19];
    for (int i = 0; i < floats.length; i++) {
      for (int j = 0; j < 19; j++) {
        floats[i][j] = (float) data.rows()[i][j];
        data.rows()[i][j] = floats[i][j];
      }
    }
    GlmFit fit = Glm.binomial().fit(Dataset.dense(floats, data.labels()));
    assertThat(pointOf(fit.model())).isEqualTo(pointOf(Glm.binomial().fit(data.dense()).model()));
  }

  @Test
  void codedColumnsGiveWhatTheirIndicatorsDo() {
    SplittableRandom random = new SplittableRandom(3);
    Synthetic data = Synthetic.of(Family.poisson(), 3000, 5, 3);
    double[] numbers = Arrays.stream(data.rows()).mapToDouble(row -> row[0]).toArray();
    int[] codes = random.ints(3000, -1, 4).toArray();
    for (int i = 0; i < codes.length; i++) {
      for (int level = 0; level < 4; level++) {
        data.rows()[i][1 + level] = codes[i] == level ? 1 : 0;
      }
    }
    Textbook textbook = new Textbook(Family.poisson(), data, 0);
    Dataset coded =
        Dataset.coded(new double[][] {numbers}, new int[][] {codes}, new int[] {4}, data.labels());
    assertReaches(Glm.poisson().fit(coded), textbook.objective(textbook.minimize()));
  }

  @Test
  void anOffsetIsAKnownPartOfThePredictor() {
    // With exposures alone, the rate is the events over the exposure.
    double[] offsets = {Math.log(2), Math.log(3), Math.log(5)};
    Dataset data = Dataset.dense(new double[3][0], new double[] {1, 0, 6}).withOffsets(offsets);
    assertThat(Glm.poisson().fit(data).model().intercept()).isCloseTo(Math.log(0.7), within(1e-7));
  }

  @Test
  void binomialLabelsAreAnyTwoValuesOrProportions() {
    double[][] none = new double[4][0];
    GlmModel coded = Glm.binomial().fit(Dataset.dense(none, new double[] {7, -2, 7, 7})).model();
    assertThat(coded.classes()).containsExactly(-2, 7);
    assertThat(coded.predict(new double[0])).isCloseTo(0.75, within(1e-9));
    GlmModel shares = Glm.binomial().fit(Dataset.dense(none, new double[] {0, .2, .2, 1})).model();
    assertThat(shares.predict(new double[0])).isCloseTo(0.35, within(1e-9));
    assertThatThrownBy(() -> Glm.binomial().fit(Dataset.dense(none, new double[] {0, 1, 1, 2})))
        .hasMessageContaining("row 3")
        .hasMessageContaining("multinomial");
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.05})
  void anyNumberOfThreadsGivesTheSameBits(double density) {
    for (Family family : List.of(Family.binomial(), Family.multinomial())) {
      Synthetic data = Synthetic.of(family, 9000, 110, density, 4);
      Dataset layout = density == 1 ? data.dense() : data.sparse();
      List<double[]> points = new ArrayList<>();
      for (int threads : new int[] {1, 2, 7}) {
        IncrementalNewton solver = IncrementalNewton.create().withThreads(threads);
        points.add(pointOf(Glm.of(family).withL2(1).withSolver(solver).fit(layout).model()));
      }
      assertThat(points).allSatisfy(point -> assertThat(point).isEqualTo(points.get(0)));
    }
  }

  @Test
  void aWarmStartAtTheOptimumTakesOnePass() {
    Dataset data = Synthetic.of(Family.multinomial(), 3000, 8, 5).dense();
    Glm glm = Glm.multinomial().withL2(1);
    GlmFit first = glm.fit(data);
    GlmFit second = glm.withStart(first.model()).fit(data);
    assertReaches(second, first.objective());
    // The proof reads a few of the rows again.
    assertThat(second.summary().passes()).isBetween(1.0, 1.25);
    assertThat(second.summary().iterations()).isZero();
  }

  @Test
  void theListenerSeesProgressThatNeverFalls() {
    List<Progress> seen = new ArrayList<>();
    IncrementalNewton solver = IncrementalNewton.create().withListener(seen::add);
    GlmFit fit =
        Glm.poisson().withSolver(solver).fit(Synthetic.of(Family.poisson(), 4000, 6, 6).dense());
    assertThat(seen).extracting(Progress::fraction).isSorted().endsWith(1.0);
    assertThat(seen.get(seen.size() - 1).objective()).isEqualTo(fit.objective());
  }

  @Test
  void aLimitOnStepsEndsWithItsOwnStatus() {
    Dataset data = Synthetic.of(Family.binomial(), 500, 6, 7).dense();
    GlmFit fit = Glm.binomial().withSolver(IncrementalNewton.create().withCycles(1)).fit(data);
    assertThat(fit.status()).isEqualTo(Status.CYCLES_DONE);
    assertThat(fit.summary().iterations()).isEqualTo(1);
  }

  @Slow
  @Test
  void farMoreColumnsThanRowsNeedNoMatrixOfTheColumns() {
    // Ridge regression has a closed form in the rows: F* = l2 yᵀ(XXᵀ + l2 I)⁻¹y / 2.
    Synthetic data = Synthetic.of(Family.gaussian(), 40, 60_000, 0.01, 8);
    double[][] kernel = new double[40][40];
    for (int a = 0; a < 40; a++) {
      kernel[a][a] = 3;
      for (int b = 0; b < 40; b++) {
        for (int j = 0; j < 60_000; j++) {
          kernel[a][b] += data.rows()[a][j] * data.rows()[b][j];
        }
      }
    }
    double[] dual = Textbook.solve(kernel, data.labels().clone());
    double optimum = 0;
    for (int i = 0; i < 40; i++) {
      optimum += 3 * dual[i] * data.labels()[i] / 2;
    }
    Glm ridge = Glm.gaussian().withL2(3).withIntercept(false);
    GlmFit inMemory = ridge.fit(data.sparse());
    assertReaches(inMemory, optimum);
    assertThat(inMemory.summary().plan()).contains("span of the rows");
    GlmFit streamed = ridge.fit(DataBlocks.of(List.of(data.sparse())));
    assertReaches(streamed, optimum);
    assertThat(streamed.summary().factorizations()).isZero();
  }

  @Test
  void theGpuIsNeverSilentlyReplaced() {
    Dataset data = Synthetic.of(Family.gaussian(), 20, 2, 9).dense();
    IncrementalNewton solver = IncrementalNewton.create().withBackend(BackendChoice.CUDA);
    assertThatThrownBy(() -> Glm.gaussian().withSolver(solver).fit(data))
        .isInstanceOf(DeviceException.class)
        .hasMessageContaining("incnewton-cuda");
    assertThat(Glm.gaussian().fit(data).summary().backendReason()).contains("too small");
  }
}
