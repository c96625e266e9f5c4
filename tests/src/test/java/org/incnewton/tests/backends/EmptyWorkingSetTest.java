package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.BackendChoice;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.Groups;
import org.incnewton.IncrementalNewton;
import org.incnewton.PenaltyPath;
import org.incnewton.Status;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Patients;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A wide lasso without an intercept, under a penalty so strong that no coefficient is free. */
class EmptyWorkingSetTest {
  private static final int ROWS = 12;
  private static final int COLUMNS = 900;
  private static final double STRONG = 1e4;
  private static final IncrementalNewton CPU =
      IncrementalNewton.create().withBackend(BackendChoice.CPU);

  @AfterEach
  void end() {
    Emulator.end();
  }

  private static void assertEmpty(GlmFit fit, double loss) {
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
    assertThat(fit.model().coefficients(0)).containsOnly(0);
    assertThat(fit.objective()).isCloseTo(loss, within(1e-10 * loss));
  }

  private static Dataset data(Family family) {
    return Drawn.from(family, ROWS, COLUMNS, 1).dataset();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void everyClassIsAsLikely(int groupSize) {
    Glm glm = Glm.binomial().withIntercept(false).withL1(STRONG).withSolver(CPU);
    int[] groups = IntStream.range(0, COLUMNS).map(j -> j / groupSize).toArray();
    glm = groupSize > 1 ? glm.withGroups(Groups.of(groups)) : glm;
    assertEmpty(glm.fit(data(Family.binomial())), ROWS * Math.log(2));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCoxPathStartsEmptyAndGoesOn(boolean sparse) {
    Patients patients = Patients.of(ROWS, COLUMNS, true, 1);
    List<GlmFit> fits =
        PenaltyPath.of(Glm.cox().withL1(1).withSolver(CPU))
            .withMultiples(STRONG, STRONG / 2, 1)
            .fit(sparse ? patients.sparse() : patients.dense());
    assertThat(fits.get(0).model().coefficients(0)).containsOnly(0);
    assertThat(Arrays.stream(fits.get(2).model().coefficients(0))).anyMatch(value -> value != 0);
    fits.forEach(patients::assertOptimal);
  }

  @Tag(Gpu.TAG)
  @Test
  void theSameOnTheGpu() {
    Glm glm = FeaturesTest.onGpu(Family.binomial()).withIntercept(false).withL1(STRONG);
    assertEmpty(glm.fit(data(Family.binomial())), ROWS * Math.log(2));
  }
}
