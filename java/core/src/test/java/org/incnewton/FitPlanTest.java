package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a request may combine, what it is told, and what works on streams and with checkpoints. */
class FitPlanTest {
  private static final Synthetic DATA = Synthetic.of(Family.binomial(), 300, 6, 4);
  private static final IncrementalNewton CYCLES =
      IncrementalNewton.create().withMethod(Method.INCREMENTAL);

  /** Rows that fail the test if they are read. */
  private static final DataBlocks UNREAD =
      DataBlocks.of(
          () ->
              Stream.<Dataset>generate(
                      () -> org.junit.jupiter.api.Assertions.fail("a row was read"))
                  .iterator());

  private static DataBlocks blocks() {
    return DataBlocks.of(List.of(rows(0, 100), rows(100, 100), rows(100, 300)));
  }

  private static Dataset rows(int from, int to) {
    return DATA.select(IntStream.range(from, to).toArray()).dense();
  }

  private static void assertRefused(Runnable request, String... words) {
    assertThatThrownBy(request::run)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(words);
  }

  @Test
  void whatCannotCombineIsRefusedBeforeAnyRowIsRead() {
    Glm cycles = Glm.binomial().withSolver(CYCLES);
    assertRefused(() -> cycles.withL1(1).check(), "withMethod", "withL1");
    assertRefused(() -> cycles.withUpperBound("a", 1).check(), "withMethod", "withUpperBound");
    assertRefused(() -> cycles.fit(UNREAD), "withMethod", "stream");
    assertRefused(() -> PenaltyPath.of(cycles).crossValidate(UNREAD, 3), "withMethod", "path");
    assertRefused(() -> PenaltyPath.of(Glm.binomial()).crossValidate(UNREAD, 1), "folds");
    assertRefused(
        () -> Glm.of(Family.poisson().withLink(Link.IDENTITY)).withSolver(CYCLES).check(),
        "withMethod",
        "withLink");
    assertRefused(
        () -> Glm.binomial().withLowerBound("a", 2).withUpperBound("a", 1).fit(UNREAD),
        "\"a\"",
        "cross");
    assertRefused(
        () -> Glm.binomial().withNonNegative(true).withUpperBound("a", -1).fit(UNREAD),
        "\"a\"",
        "cross");
    assertRefused(() -> Glm.binomial().withPenaltyFactor("a", -1), "\"a\"", "at least 0");
    assertRefused(
        () -> Glm.binomial().withLowerBound("nope", 0).fit(DATA.dense()),
        "\"nope\"",
        "no such column");
  }

  @Test
  void aSettingThatHasNoEffectGivesAWarning() {
    IncrementalNewton solver = IncrementalNewton.create().withShuffle(1).withDiagnostics(true);
    GlmFit fit = Glm.binomial().withStandardize(true).withSolver(solver).fit(DATA.dense());
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().warnings()).hasSize(3);
    assertThat(fit.toString()).contains("withShuffle", "withDiagnostics", "withStandardize");
    assertThat(Glm.binomial().fit(DATA.dense()).summary().warnings()).isEmpty();
  }

  @Test
  void aCategorysNameStandsForItsLevelsButNotForItsProducts() {
    List<String> names = List.of("x", "at=10:30", "at=11:00", "at=10:30:x", "other=at", "atom");
    GlmFit fit =
        Glm.binomial()
            .withLowerBound("at", 5)
            .withUpperBound("at", 5)
            .fit(DATA.dense().withColumnNames(names));
    assertThat(IntStream.range(0, 6).filter(j -> fit.model().coefficients()[j] == 5))
        .containsExactly(1, 2);
  }

  @Test
  void columnsWithoutAPenaltyAreTestedForSeparationAndDependence() {
    double[][] rows = {{-2, 1, 1}, {-1, 3, 3}, {1, 2, 2}, {2, 1, 1}, {3, 4, 4}, {-3, 2, 2}};
    Dataset data = Dataset.dense(rows, new double[] {0, 0, 1, 1, 1, 0});
    for (Glm glm : List.of(Glm.binomial().withL2(1), Glm.binomial().withL1(0.1))) {
      GlmFit separated = glm.withPenaltyFactor("0", 0).fit(data);
      assertThat(separated.status()).isEqualTo(Status.NO_FINITE_OPTIMUM);
      assertThat(separated.divergingColumns()).containsExactly(0);
      GlmFit repeated = glm.withPenaltyFactor("1", 0).withPenaltyFactor("2", 0).fit(data);
      assertThat(repeated.status()).isEqualTo(Status.CONVERGED);
      assertThat(repeated.dependentColumns()).containsExactly(2);
    }
  }

  @Test
  void aSearchAndItsTableAreTheSameOnAStream() {
    for (Glm glm :
        List.of(Glm.binomial().withL1(1).withStandardize(true), Glm.binomial().withL2(1))) {
      PenaltyPath path = PenaltyPath.of(glm).withSteps(5);
      CrossValidation inMemory = path.crossValidate(DATA.dense(), 3);
      CrossValidation streamed = path.crossValidate(blocks(), 3);
      for (int step = 0; step < 5; step++) {
        assertThat(streamed.scores().get(step).deviance())
            .isCloseTo(inMemory.scores().get(step).deviance(), withinPercentage(0.1));
      }
      assertThat(streamed.fit().objective())
          .isCloseTo(inMemory.fit().objective(), withinPercentage(100 * 2e-10));
    }
    GlmFit fit = Glm.binomial().fit(blocks());
    CoefficientTable streamed = Inference.robust().table(fit, blocks());
    CoefficientTable inMemory = Inference.robust().table(fit, DATA.dense());
    assertThat(streamed.coefficient(2).standardError())
        .isCloseTo(inMemory.coefficient(2).standardError(), withinPercentage(1e-8));
    assertThat(streamed.nullDeviance()).isCloseTo(inMemory.nullDeviance(), withinPercentage(1e-8));
    assertThat(streamed.toString()).contains("(intercept)", "std. error");
  }

  @Test
  void aTableRefusesRowsThatTheFitNeverSaw() {
    GlmFit fit = Glm.binomial().fit(rows(0, 150));
    assertRefused(() -> Inference.modelBased().table(fit, rows(150, 300)), "not the rows");
    assertRefused(() -> Inference.modelBased().table(fit, rows(0, 149)), "not the rows");
    Dataset reversed = DATA.select(IntStream.range(0, 150).map(i -> 149 - i).toArray()).dense();
    assertThat(Inference.modelBased().table(fit, reversed).hasStandardErrors()).isTrue();
  }

  /** A solver that counts its steps, and stops after so many. */
  private static IncrementalNewton stoppingAfter(int most, int[] steps) {
    steps[0] = 0;
    return IncrementalNewton.create()
        .withListener(progress -> steps[0]++)
        .withCancellation(() -> steps[0] >= most);
  }

  /** Runs a job whole, and then stopped halfway and resumed, which must take fewer steps. */
  private static void assertResumes(Glm glm, Path file, ToDoubleFunction<Glm> job, double share) {
    int[] steps = new int[1];
    double whole = job.applyAsDouble(glm.withSolver(stoppingAfter(Integer.MAX_VALUE, steps)));
    int all = steps[0];
    job.applyAsDouble(glm.withCheckpoint(file).withSolver(stoppingAfter(all * 2 / 3, steps)));
    double resumed =
        job.applyAsDouble(
            glm.withCheckpoint(file).withSolver(stoppingAfter(Integer.MAX_VALUE, steps)));
    assertThat(resumed).isCloseTo(whole, withinPercentage(100 * share));
    assertThat(steps[0]).isLessThan(all);
  }

  @Test
  void everyKindOfFitResumes(@TempDir Path folder) {
    Glm lasso = Glm.binomial().withL1(1);
    assertResumes(lasso, folder.resolve("one"), glm -> glm.fit(DATA.dense()).objective(), 2e-10);
    assertResumes(
        lasso,
        folder.resolve("path"),
        glm -> PenaltyPath.of(glm).fit(blocks()).stream().mapToDouble(GlmFit::objective).sum(),
        2e-10);
    assertResumes(
        lasso,
        folder.resolve("search"),
        glm -> PenaltyPath.of(glm).crossValidate(DATA.dense(), 3).best().deviance(),
        1e-3);
    assertRefused(
        () -> lasso.withL1(2).withCheckpoint(folder.resolve("one")).fit(DATA.dense()),
        "another l1");
    assertRefused(
        () ->
            PenaltyPath.of(lasso.withCheckpoint(folder.resolve("search")))
                .crossValidate(DATA.dense(), 4),
        "other folds");
  }

  @Test
  void aPathAndASingleFitShareACheckpointAsTheyAlwaysCould(@TempDir Path folder) {
    Glm glm = Glm.binomial().withL2(1).withCheckpoint(folder.resolve("state"));
    PenaltyPath.of(glm).withSteps(3).fit(DATA.dense());
    assertThat(glm.fit(DATA.dense()).status()).isEqualTo(Status.CONVERGED);
    GlmFit other = PenaltyPath.of(glm).withSteps(4).fit(DATA.dense()).get(0);
    assertThat(other.summary().warnings()).singleElement().asString().contains("other penalties");
  }
}
