package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.incnewton.testing.Clusters;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A loose fit leaves a gap that is large enough to see. No point at all may lie further below it
 * than its bound, so a tight fit's point is a fair witness. tests/solver judges both independently.
 */
class GapBoundTest {
  private static final double LOOSE = 1e-4;

  static Stream<Arguments> routes() {
    Glm ridge = Glm.binomial().withL2(0.01);
    return Stream.of(
        Arguments.of(
            "a dense Hessian", ridge, Synthetic.of(Family.binomial(), 20_000, 10, 1).dense()),
        Arguments.of("span", ridge, Synthetic.of(Family.binomial(), 30, 3000, 2).dense()),
        Arguments.of(
            "active columns",
            Glm.binomial().withL1(2),
            Synthetic.of(Family.binomial(), 60, 3000, 3).dense()),
        Arguments.of(
            "proximal",
            Glm.poisson().withL1(5).withNonNegative(true),
            Synthetic.of(Family.poisson(), 500, 10, 4).dense()),
        Arguments.of(
            "pairs", Glm.multinomial().withL2(1), Clusters.of(900, 40, 60, 1.2, 1).doubles()),
        Arguments.of("eliminated", Glm.poisson().withL2(1), levels()));
  }

  private static Dataset levels() {
    SplittableRandom random = new SplittableRandom(6);
    int count = 800;
    int[] codes = random.ints(4 * count, 0, count).toArray();
    double[] labels = random.ints(codes.length, 1, 9).asDoubleStream().toArray();
    double[][] numbers = {random.doubles(codes.length).toArray()};

    return Dataset.coded(numbers, new int[][] {codes}, new int[] {count}, labels);
  }

  private static Glm loosely(Glm glm) {
    return glm.withSolver(IncrementalNewton.create().withTolerance(LOOSE));
  }

  private static void assertBounds(GlmFit loose, GlmFit tight) {
    assertThat(loose.summary().message()).contains("a duality gap proves");
    assertThat(loose.summary().gapBound().orElseThrow())
        .isBetween(loose.objective() - tight.objective(), LOOSE * Math.abs(loose.objective()));
    assertThat(tight.summary().gapBound().orElseThrow())
        .isLessThan(1.01e-10 * Math.abs(tight.objective()));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("routes")
  void everyRouteBoundsItsGap(String plan, Glm glm, Dataset data) {
    GlmFit loose = loosely(glm).fit(data);
    assertThat(loose.summary().plan()).contains(plan);
    assertBounds(loose, glm.fit(data));
  }

  @Test
  void soDoStreamedRowsAndEveryFitOfAPath() {
    Dataset data = Synthetic.of(Family.binomial(), 60, 1500, 7).dense();
    Glm lasso = Glm.binomial().withL1(1);
    List<GlmFit> tight = PenaltyPath.of(lasso).withSteps(8).fit(data);
    List<GlmFit> loose = PenaltyPath.of(loosely(lasso)).withSteps(8).fit(data);
    for (int k = 0; k < tight.size(); k++) {
      assertBounds(loose.get(k), tight.get(k));
    }
    Dataset tall = Synthetic.of(Family.binomial(), 3000, 8, 8).dense();
    assertBounds(loosely(lasso).fit(DataBlocks.of(List.of(tall))), lasso.fit(tall));
  }

  @Test
  void withoutAPenaltyOrConvexityTheExactHessianConfirms() {
    Dataset data = Synthetic.of(Family.gamma(), 300, 4, 9).dense();
    for (Glm glm :
        List.of(Glm.of(Family.gamma()), Glm.of(Family.gaussian().withLink(Link.LOG)).withL2(1))) {
      Summary summary = glm.fit(data).summary();
      assertThat(summary.gapBound()).isEmpty();
      assertThat(summary.message()).endsWith("as the exact Hessian confirms");
    }
  }

  /** The rows overlap by a millionth, so the optimum is far out but finite. */
  @Test
  void nearSeparationIsNoSeparation() {
    double[] labels = {0, 0, 1, 0, 1, 1};
    for (double overlap : new double[] {1e-6, 0}) {
      double[][] rows = {{-2}, {-1}, {-overlap}, {overlap}, {1}, {2}};
      assertThat(Glm.binomial().fit(Dataset.dense(rows, labels)).status())
          .isEqualTo(overlap > 0 ? Status.CONVERGED : Status.NO_FINITE_OPTIMUM);
    }
  }
}
