package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.Groups;
import org.incnewton.IncrementalNewton;
import org.incnewton.io.DataReader;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Group lassos on both back ends. */
@Tag(Gpu.TAG)
class GroupFitsTest {
  @AfterEach
  void end() {
    Emulator.end();
  }

  private static Groups runs(int columns, int size) {
    return Groups.of(IntStream.range(0, columns).map(j -> j / size).toArray());
  }

  /** The expected values are adelie 1.1.52's, from peers/make_groups.py. */
  @ParameterizedTest
  @CsvSource({
    "gaussian, 246.64167722945962, 32",
    "poisson, 589.4758018374912, 35",
    "multinomial, 915.3611313714393, 15"
  })
  void theBasesOfASequenceEnterAsInAdelie(String family, double objective, int groups)
      throws IOException {
    Dataset dna = DataReader.create().read(Shared.path("data/libsvm/dna.scale")).dataset();
    GlmFit fit =
        Glm.of(Family.named(family))
            .withSolver(IncrementalNewton.create().withBackend(BackendChoice.CPU))
            .withL1(12)
            .withGroups(runs(180, 3))
            .fit(dna);
    assertThat(fit.objective()).isCloseTo(objective, withinPercentage(1e-8));
    assertThat(Arrays.stream(fit.model().coefficients(0)).filter(value -> value != 0))
        .hasSize(3 * groups);
  }

  /** With few rows the factor is theirs, and with many that of the coefficients. */
  @ParameterizedTest
  @CsvSource({"binomial, 25, 90", "multinomial, 80, 8"})
  void theGpuReachesTheCpusProvedOptimum(String name, int rows, int columns) {
    Family family = Family.named(name);
    Dataset data = Synthetic.of(family, rows, columns, 1).dense();
    Glm glm = FeaturesTest.onGpu(family).withL1(0.05).withGroups(runs(columns, 4));
    GlmFit onGpu = glm.fit(data);
    GlmFit onCpu =
        glm.withSolver(IncrementalNewton.create().withBackend(BackendChoice.CPU)).fit(data);
    assertThat(FeaturesTest.pointOf(onGpu))
        .containsExactly(Drawn.estimates(onCpu.model()), within(1e-3));
    assertThat(onGpu.objective()).isCloseTo(onCpu.objective(), withinPercentage(2e-8));
    assertThat(onGpu.summary().gapBound()).isPresent();
  }
}
