package org.incnewton.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;

import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.spi.Drift;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefreshPolicyTest {
  private static final double THRESHOLD = 1e-10;
  private static final Drift LARGE = new Drift(0.5, 2);

  private final Separable model = Separable.parabola(1);
  private final SmoothRefreshPolicy policy = new SmoothRefreshPolicy(model);

  /** The passes before the first refresh, while the gap falls at this rate; or −1 for none. */
  private int passesUntil(Effort expected, double rate, Drift drift) {
    double gap = 1;
    for (int pass = 1; pass <= 200 && gap > THRESHOLD; pass++, gap *= rate) {
      policy.spent(1);
      policy.moved(1);
      Effort effort = policy.advise(gap, THRESHOLD, drift, false);
      if (effort != null) {
        assertThat(effort).isEqualTo(expected);
        return pass;
      }
    }
    return -1;
  }

  @Test
  void freshCurvatureIsNeverTakenAgain() {
    policy.refreshed(Effort.USUAL);
    assertThat(policy.advise(1e-20, THRESHOLD, LARGE, false)).isNull();
    policy.moved(1);
    assertThat(policy.advise(1e-20, THRESHOLD, LARGE, false)).isEqualTo(Effort.USUAL);
  }

  @ParameterizedTest
  @CsvSource({"1,0.7,1", "20,0.7,5", "20,0.01,-1"})
  void driftBuysARefreshOnlyWhereItSavesItsCost(double cost, double rate, int passes) {
    model.usualCost = cost;
    assertThat(passesUntil(Effort.USUAL, rate, LARGE)).isEqualTo(passes);
  }

  @Test
  void slowStepsBuyAStrongerHessianOnceTheyHaveCostHalfAsMuch() {
    model.quality = Quality.ROUGH;
    model.strongerCost = 30;
    assertThat(passesUntil(Effort.STRONGER, 0.9, Drift.NONE)).isEqualTo(16);
  }

  @ParameterizedTest
  @CsvSource({"true,10,40", "true,400,100", "false,10,-1"})
  void aRoughPlanThatIsNotPayingGivesWayByCountedWork(boolean better, double cost, int passes) {
    model.quality = Quality.ROUGH;
    model.canImprove = better;
    model.bestCost = cost;
    assertThat(passesUntil(Effort.BEST, 0.99, Drift.NONE)).isEqualTo(passes);
    assertThat(model.samples).isEqualTo(!better);
  }

  /** At a rate of 0.6 it ends after 46 passes, and at 0.8 after 104. */
  @ParameterizedTest
  @CsvSource({"0.6,-1", "0.8,40"})
  void aPlanThatIsNearlyDoneDoesNotGiveWayToADearerOne(double rate, int passes) {
    model.quality = Quality.ROUGH;
    model.canImprove = true;
    model.bestCost = 60;
    assertThat(passesUntil(Effort.BEST, rate, Drift.NONE)).isEqualTo(passes);
  }

  @Test
  void aHessianOfShortRangeIsDueOnceTheMovesAddUpToIt() {
    model.range = 0.1;
    model.usualCost = 0.2;
    policy.moved(0.06);
    assertThat(policy.isDue()).isFalse();
    policy.moved(0.06);
    assertThat(policy.isDue()).isTrue();
  }

  @Test
  void aDearOneServesTwoStepsEvenBeyondItsRange() {
    model.range = 0;
    model.usualCost = 5;
    for (int step = 1; step <= 2; step++) {
      policy.advise(1, THRESHOLD, Drift.NONE, false);
      policy.moved(1);
      assertThat(policy.isDue()).isEqualTo(step == 2);
    }
  }

  @Test
  void aRestoredPolicyCountsOnFromWhereItWas() {
    model.usualCost = 5;
    policy.wasted(3);
    SavedState state = new SavedState();
    policy.save(state);
    SmoothRefreshPolicy restored = new SmoothRefreshPolicy(model);
    restored.restore(state);
    assertThat(restored.isDue()).isFalse();
    restored.wasted(2);
    assertThat(restored.isDue()).isTrue();
  }

  @Test
  void slowProximalStepsBuyARefreshOnceTheyHaveCostAsMuch() {
    model.usualCost = 6;
    ProximalRefreshPolicy proximal = new ProximalRefreshPolicy(model);
    proximal.stepped(1, 1);
    proximal.stepped(0.5, 5);
    assertThat(proximal.advise(0.4, THRESHOLD, Drift.NONE, false)).isNull();
    proximal.stepped(0.4, 1);
    assertThat(proximal.advise(0.3, THRESHOLD, Drift.NONE, false)).isEqualTo(Effort.USUAL);
  }
}
