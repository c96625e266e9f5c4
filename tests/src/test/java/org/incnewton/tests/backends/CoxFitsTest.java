package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.Function;
import org.incnewton.BackendChoice;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.Groups;
import org.incnewton.IncrementalNewton;
import org.incnewton.Inference;
import org.incnewton.PenaltyPath;
import org.incnewton.testing.Patients;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cox models with the rows' products on the GPU. */
@Tag(Gpu.TAG)
class CoxFitsTest {
  private static final Patients DATA = Patients.of(70, 4, true, 1);

  @AfterEach
  void end() {
    Emulator.end();
  }

  @ParameterizedTest
  @CsvSource({"0, 0, true", "0, 2, false", "3, 0, true"})
  void eachPenaltyReachesItsOptimum(double l1, double l2, boolean dense) {
    GlmFit fit =
        FeaturesTest.onGpu(Family.cox())
            .withL1(l1)
            .withL2(l2)
            .fit(dense ? DATA.dense() : DATA.sparse());
    assertThat(fit.summary().backend()).isEqualTo("cuda");
    DATA.assertOptimal(fit);
  }

  @Test
  void groupsReachTheirOptimum() {
    GlmFit fit =
        FeaturesTest.onGpu(Family.cox())
            .withL1(3)
            .withGroups(Groups.of(0, 0, 1, 1))
            .fit(DATA.dense());
    assertThat(fit.summary().backend()).isEqualTo("cuda");
    DATA.assertOptimal(fit, 2);
  }

  @Test
  void errorsAndFoldsAreThoseOfTheCpu() {
    Function<Glm, double[]> figures =
        glm ->
            new double[] {
              Inference.robust()
                  .table(glm.fit(DATA.dense()), DATA.dense())
                  .coefficient(0)
                  .standardError(),
              PenaltyPath.of(glm.withL2(1))
                  .withMultiples(3)
                  .crossValidate(DATA.dense(), 2)
                  .best()
                  .deviance()
            };
    Glm onCpu = Glm.cox().withSolver(IncrementalNewton.create().withBackend(BackendChoice.CPU));
    assertThat(figures.apply(FeaturesTest.onGpu(Family.cox())))
        .containsExactly(figures.apply(onCpu), within(1e-4));
  }
}
