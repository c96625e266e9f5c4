package org.incnewton.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.PenaltyPath;
import org.incnewton.io.DataReader;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;

/** The counted work of lassos on sparse rows with rare columns, whose curvature fades. */
class LassoWorkTest {
  private static final Glm BINOMIAL =
      Glm.binomial().withSolver(IncrementalNewton.create().withBackend(BackendChoice.CPU));

  private static Dataset read(String name) throws IOException {
    return DataReader.create().read(Shared.path("data/libsvm/" + name)).dataset();
  }

  private static void assertProved(GlmFit fit) {
    assertThat(fit.summary().gapBound().orElseThrow()).isLessThan(1.01e-10 * fit.objective());
  }

  /** They take 29 to 31 passes. */
  @Test
  void stepsThatOvershootBringInDampingAndNewCurvature() throws IOException {
    Dataset data = read("w8a");
    for (double l1 : new double[] {0.1, 0.3, 1}) {
      GlmFit fit = BINOMIAL.withL1(l1).fit(data);
      assertProved(fit);
      assertThat(fit.summary().passes()).as("l1 " + l1).isLessThan(32);
    }
  }

  /** It takes about 140 passes. Proofs that miss rare columns take more. */
  @Test
  void proofsAlongAPathReachRareColumns() throws IOException {
    List<GlmFit> fits = PenaltyPath.of(BINOMIAL.withL1(1)).fit(read("a9a"));
    fits.forEach(LassoWorkTest::assertProved);
    assertThat(fits.stream().mapToDouble(fit -> fit.summary().passes()).sum()).isLessThan(145);
  }
}
