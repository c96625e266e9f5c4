package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.testing.Careers;
import org.incnewton.testing.FixestCase;
import org.incnewton.testing.PanelTable;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Large and absorbed categories, against fixest and against the same rows as a plain matrix. */
class AbsorbedTest {
  private static final PanelTable PANEL = PanelTable.read("disconnected");

  @ParameterizedTest
  @MethodSource("org.incnewton.testing.FixestCase#all")
  void matchesFixest(FixestCase expected) {
    expected.check(IncrementalNewton.create());
  }

  /** Workers, firms and years with reference levels; and the same as sparse rows. */
  private record Twins(Dataset coded, Dataset sparse) {
    static Twins of(Family family) {
      Careers panel = Careers.of(450, 120, 6, 0.1, 60, 3);
      SplittableRandom random = new SplittableRandom(1);
      double[] x = random.doubles(panel.rows(), 10, 12).toArray();
      double[] y = new double[x.length];
      Arrays.setAll(
          y, i -> family.classifies() ? random.nextInt(2) : x[i] * random.nextDouble(1, 2));
      int[][] codes = {panel.worker(), panel.firm(), panel.year()};
      Arrays.setAll(codes, k -> Arrays.stream(codes[k]).map(code -> code - 1).toArray());
      int[] firsts = {1, 450, 569};
      Dataset.SparseBuilder rows = Dataset.sparseBuilder();
      for (int i = 0; i < x.length; i++) {
        int[] indices = new int[4];
        int count = 1;
        for (int k = 0; k < 3; k++) {
          indices[count] = firsts[k] + codes[k][i];
          count += codes[k][i] < 0 ? 0 : 1;
        }
        rows.addRow(indices, new double[] {x[i], 1, 1, 1}, count, y[i]);
      }
      double[] weights = random.doubles(x.length, 0.5, 2).toArray();
      double[] offsets = random.doubles(x.length, 0, 0.2).toArray();
      Dataset coded = Dataset.coded(new double[][] {x}, codes, new int[] {449, 119, 5}, y);
      return new Twins(
          coded.withWeights(weights).withOffsets(offsets),
          rows.build(574).withWeights(weights).withOffsets(offsets));
    }
  }

  @Slow
  @ParameterizedTest
  @CsvSource({
    "gaussian, 0",
    "gaussian, 0.01",
    "poisson, 0",
    "gamma, 0",
    "tweedie, 1",
    "negative-binomial, 0",
    "binomial, 0.1",
    "huber, 0.1",
    "squared-hinge, 1"
  })
  void aLargeCategoryIsEliminatedUnaskedAndChangesNoResult(String name, double l2) {
    Twins data = Twins.of(Family.named(name));
    Glm glm = Glm.of(Family.named(name)).withL2(l2);
    GlmFit fit = glm.fit(data.coded);
    GlmFit plain = glm.fit(data.sparse);
    assertThat(fit.summary().plan()).contains("eliminated");
    assertThat(plain.summary().plan()).doesNotContain("eliminated");
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.objective()).isCloseTo(plain.objective(), withinPercentage(2e-8));
    assertThat(fit.dependentColumns()).isEqualTo(plain.dependentColumns());
    if (name.equals("gaussian")) {
      for (Inference inference : List.of(Inference.modelBased(), Inference.robust())) {
        CoefficientTable table = inference.table(fit, data.coded);
        CoefficientTable dense = inference.table(plain, data.sparse);
        assertThat(errors(table, 574)).containsExactly(errors(dense, 574), within(1e-4));
        assertThat(table.aic()).isCloseTo(dense.aic(), within(1e-4));
      }
    }
  }

  private static double[] errors(CoefficientTable table, int columns) {
    return IntStream.range(0, columns)
        .mapToDouble(j -> table.coefficient(j).standardError())
        .toArray();
  }

  @Test
  void theModelPredictsTheRowsThatWereLeftOut() {
    Dataset data = PANEL.dataset("poisson", "worker firm").withAbsorbed(2);
    GlmFit fit = Glm.poisson().fit(data);
    assertThat(fit.perfectlyFittedRows()).isPositive();
    double[] means = fit.model().predict(data);
    double[] counts = PANEL.numbers("poisson");
    // At a Poisson optimum each level's means add up to its counts.
    for (int[] codes : PANEL.codes("worker firm")) {
      double[] excess = new double[100];
      for (int row = 0; row < means.length; row++) {
        excess[codes[row]] += means[row] - counts[row];
      }
      assertThat(excess).containsExactly(new double[100], within(1e-5));
    }
  }

  @Test
  void leavingOutOneRowCanLeaveAnotherAlone() {
    // A chain of levels hangs from a block of two workers and two firms.
    int[][] codes = {{0, 0, 0, 1, 1, 1, 2, 2, 3, 3}, {0, 1, 1, 0, 1, 0, 1, 2, 2, 3}};
    double[] y = {1, 4, 2, 8, 5, 7, 3, 9, 6, 2};
    double[][] x = {{3, 1, 4, 1, 5, 9, 2, 6, 5, 3}};
    Dataset data = Dataset.coded(x, codes, new int[] {4, 4}, y).withAbsorbed(2);
    GlmFit fit = Glm.gaussian().fit(data);
    assertThat(fit.perfectlyFittedRows()).isEqualTo(4);
    assertThat(Arrays.copyOfRange(fit.model().predict(data), 6, 10))
        .containsExactly(new double[] {3, 9, 6, 2}, within(1e-12));
    assertThat(Glm.gaussian().withL2(1).fit(data).perfectlyFittedRows()).isZero();
  }

  @Test
  void aColumnThatTheCategoriesExplainIsTheDependentOne() {
    int[][] codes = PANEL.codes("worker firm");
    double[] explained = new double[codes[0].length];
    Arrays.setAll(explained, i -> 1e6 + Math.sin(codes[0][i]) + codes[1][i] / 7.0);
    double[][] numbers = {PANEL.numbers("x1"), explained, PANEL.numbers("x2")};
    Dataset data =
        Dataset.coded(numbers, codes, new int[] {72, 12}, PANEL.numbers("gaussian"))
            .withAbsorbed(2);
    GlmFit fit = Glm.gaussian().fit(data);
    assertThat(fit.dependentColumns()).containsExactly(1);
    CoefficientTable table = Inference.modelBased().table(fit, data);
    assertThat(errors(table, 3))
        .containsExactly(new double[] {0.0794312227, Double.NaN, 0.00799837374}, within(1e-9));
    assertThat(table.toString().lines()).hasSize(5);
  }

  @Test
  void levelsThatSeparateRowsOnlyTogetherLeaveTheOtherCoefficientsTheirLimit() {
    // Worker 2 links firm 1 to the others, by a count of 0 alone.
    int[][] codes = {{0, 0, 0, 1, 1, 1, 2, 2, 2}, {0, 0, 0, 1, 1, 1, 0, 0, 1}};
    double[][] x = {{0, 1, 1, 0, 1, 0, 1, 0, 1}};
    double[] y = {2, 3, 5, 1, 4, 3, 6, 3, 0};
    Dataset data = Dataset.coded(x, codes, new int[] {3, 2}, y).withAbsorbed(2);
    GlmFit fit = Glm.poisson().fit(data);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().warnings()).singleElement().asString().contains("no finite optimum");
    // Without that row, every worker's counts double with x.
    assertThat(fit.model().coefficients()[0]).isCloseTo(Math.log(2), within(1e-6));
    double information = 10 * 0.8 * 0.2 + 8 * 0.5 * 0.5 + 9 * (2 / 9.0);
    assertThat(Inference.modelBased().table(fit, data).coefficient(0).standardError())
        .isCloseTo(Math.sqrt(8 / 4.0 / information), within(1e-6));
  }

  @Test
  void aRidgeMaySpareTheAbsorbedLevels() {
    Dataset all = PANEL.dataset("poisson", "worker firm");
    List<String> names =
        IntStream.range(0, 86)
            .mapToObj(j -> j < 2 ? "x" + j : (j < 74 ? "worker=" : "firm=") + j)
            .toList();
    Dataset data = all.withColumnNames(names).withAbsorbed(2);
    Glm spared = Glm.poisson().withPenaltyFactor("worker", 0).withPenaltyFactor("firm", 0);
    GlmFit fit = spared.withL2(1e-6).fit(data);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    CoefficientTable.Term term = Inference.modelBased().table(fit, data).coefficient(0);
    assertThat(term.estimate()).isCloseTo(0.405702088, within(1e-5));
    assertThat(term.standardError()).isCloseTo(0.0600128089, within(1e-6));
  }

  @Test
  void underARidgeAbsorbingOnlyShortensTheTable() {
    Dataset data = PANEL.dataset("gaussian", "firm year");
    Glm glm = Glm.gaussian().withL2(5);
    CoefficientTable whole = Inference.modelBased().table(glm.fit(data), data);
    Dataset absorbed = data.withAbsorbed(2);
    CoefficientTable table = Inference.modelBased().table(glm.fit(absorbed), absorbed);
    assertThat(errors(table, 2)).containsExactly(errors(whole, 2), within(1e-8));
    assertThat(table.residualDegreesOfFreedom())
        .isCloseTo(whole.residualDegreesOfFreedom(), within(1e-7));
  }

  @Slow
  @Test
  void twoCategoriesOfAHundredThousandLevelsRecoverExactLabels() {
    Careers panel = Careers.of(100_000, 100_000, 3, 0.6, 50_000, 5);
    double[] x = new SplittableRandom(2).doubles(panel.rows()).toArray();
    double[] y = new double[x.length];
    Arrays.setAll(y, i -> 2 * x[i] + Math.sin(panel.worker()[i]) + Math.cos(panel.firm()[i]));
    int[][] codes = {panel.worker(), panel.firm()};
    Dataset data = Dataset.coded(new double[][] {x}, codes, new int[] {100_000, 100_000}, y);
    GlmFit fit = Glm.gaussian().fit(data.withAbsorbed(2));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    double[] means = fit.model().predict(data);
    assertThat(
            IntStream.range(0, y.length)
                .mapToDouble(i -> Math.abs(means[i] - y[i]))
                .max()
                .orElseThrow())
        .isLessThan(1e-8);
  }

  @Test
  void threeLargeCategoriesThatDependOnEachOtherLeaveTheSlope() {
    Careers panel = Careers.of(5000, 1000, 8, 0.02, 500, 1);
    int[] jobs = Careers.of(5000, 1500, 8, 0.03, 700, 2).firm();
    double[] x = new SplittableRandom(2).doubles(panel.rows()).toArray();
    double[] y = new double[x.length];
    Arrays.setAll(
        y,
        i ->
            2 * x[i]
                + Math.sin(panel.worker()[i])
                + Math.cos(panel.firm()[i])
                + jobs[i] % 3
                + 1e-7 * (i % 2));
    int[][] codes = {panel.worker(), panel.firm(), jobs};
    Dataset data = Dataset.coded(new double[][] {x}, codes, new int[] {5000, 1000, 1500}, y);

    GlmFit fit = Glm.gaussian().fit(data.withAbsorbed(3));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().plan()).contains("eliminated");
    assertThat(fit.model().coefficients()[0]).isCloseTo(2, within(1e-7));
  }

  @Test
  void whatCannotBeAbsorbedIsRefused() {
    Dataset data = PANEL.dataset("binomial", "firm").withAbsorbed(1);
    assertThatThrownBy(() -> Glm.multinomial().fit(data))
        .hasMessageContainingAll("withAbsorbed", "multinomial");
    assertThatThrownBy(() -> Glm.binomial().fit(DataBlocks.of(List.of(data))))
        .hasMessageContainingAll("withAbsorbed", "stream");
    assertThatThrownBy(() -> data.withAbsorbed(2)).hasMessageContaining("2 cannot be absorbed");
    double[] y = {1, 2};
    assertThatThrownBy(
            () ->
                Glm.gaussian()
                    .fit(
                        Dataset.coded(new double[0][], new int[][] {{0, -1}}, new int[] {1}, y)
                            .withAbsorbed(1)))
        .hasMessageContaining("no reference level");
    Dataset alone =
        Dataset.coded(new double[0][], new int[][] {{0, 1}}, new int[] {2}, y).withAbsorbed(1);
    assertThatThrownBy(() -> Glm.gaussian().fit(alone)).hasMessageContaining("every row");
  }
}
