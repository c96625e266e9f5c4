package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import org.incnewton.Family;
import org.incnewton.Link;
import org.incnewton.TargetsFit;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Many targets on the GPU. */
@Slow
@Tag(Gpu.TAG)
class GpuTargetFitsTest {
  @AfterEach
  void end() {
    Emulator.end();
  }

  @ParameterizedTest
  @CsvSource({
    "gaussian, FLOATS, 0, 2, 5",
    "binomial, DOUBLES, 0, 1, 9",
    "huber, DOUBLES, 0, 1, 3",
    "poisson, SPARSE, 0.5, 1, 70",
    "binomial, CODED, 0, 1, 5"
  })
  void eachTargetReachesItsOwnOptimum(
      String name, Problems.Layout layout, double l1, double l2, int count) {
    Family family = Family.named(name);
    TargetsFit fit =
        SeededTargets.of(layout, family, 60, 6, count)
            .assertMatchesSingleFits(FeaturesTest.onGpu(family).withL1(l1).withL2(l2));
    assertThat(fit.summary().backend()).isEqualTo("cuda");
    assertThat(fit.summary().plan())
        .contains("all targets at once")
        .doesNotContain("one at a time");
  }

  @Test
  void aLinkWhoseCurvatureTheKernelsBoundKeepsItsMarginsOnTheHost() {
    Family family = Family.binomial().withLink(Link.CLOGLOG);
    SeededTargets.of(Problems.Layout.DOUBLES, family, 60, 6, 5)
        .assertMatchesSingleFits(FeaturesTest.onGpu(family).withL2(1));
  }
}
