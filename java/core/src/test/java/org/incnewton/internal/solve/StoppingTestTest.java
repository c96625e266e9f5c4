package org.incnewton.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;

import org.incnewton.Status;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.solve.GapProof.Evidence;
import org.incnewton.internal.solve.StoppingTest.Verdict;
import org.incnewton.internal.spi.Drift;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The objectives are near 1, so the threshold is about 1e-10. */
class StoppingTestTest {
  private static final Goal GOAL = Goal.objective(1e-10);

  private static Separable withGap(double gap) {
    return Separable.parabola(Math.sqrt(2 * gap));
  }

  private static Verdict judge(Separable problem, Goal goal, GapProof proof, Drift drift) {
    SmoothStep step = problem.step();
    step.setProof(proof);
    step.open(null);
    StoppingTest test = new StoppingTest(step, goal, step.iterate().value);
    return test.judge(step.propose(test.threshold()), test.threshold(), drift);
  }

  private static Verdict judge(Separable problem, Goal goal) {
    return judge(problem, goal, GapProof.NONE, Drift.NONE);
  }

  @ParameterizedTest
  @CsvSource({
    "EXACT,1,2e-11,true",
    "EXACT,1,3e-11,false",
    "EXACT,50,2e-11,false",
    "EXACT,50,9e-13,true",
    "ROUGH,1,1e-15,false",
    "ROUGH,1,9e-17,true"
  })
  void anEstimateMustBeatTheThresholdByWhatItsHessianCouldHide(
      Quality quality, double overstatement, double gap, boolean stops) {
    Separable problem = withGap(gap);
    problem.quality = quality;
    Verdict verdict = judge(problem, GOAL, GapProof.NONE, new Drift(0, overstatement));
    assertThat(verdict.outcome() != null).isEqualTo(stops);
  }

  @Test
  void withoutAProofTheBestHessianMustConfirm() {
    Separable problem = withGap(1e-14);
    problem.canImprove = true;
    assertThat(judge(problem, GOAL)).isEqualTo(Verdict.CONFIRM);
  }

  @Test
  void aProofNeedsNoBetterHessian() {
    Separable problem = withGap(1e-14);
    problem.canImprove = true;
    Outcome outcome =
        judge(problem, GOAL, (here, request) -> new Evidence(5e-11, true), Drift.NONE).outcome();
    assertThat(outcome.status()).isEqualTo(Status.CONVERGED);
    assertThat(outcome.gapBound()).isBetween(5e-11, 5.1e-11);
  }

  @ParameterizedTest
  @ValueSource(doubles = {2e-10, Double.POSITIVE_INFINITY, Double.NaN})
  void aFailedProofOverrulesTheEstimate(double bound) {
    Verdict verdict =
        judge(withGap(1e-14), GOAL, (here, request) -> new Evidence(bound, true), Drift.NONE);
    assertThat(verdict).isEqualTo(new Verdict(null, false, true));
  }

  @Test
  void aLossThatOnlyFadesHasADirectionOfRecession() {
    Goal suspicious = new Goal(1e-10, 0, 0, 1e-6, Double.NEGATIVE_INFINITY);
    Separable fading = new Separable(Math::exp, Math::exp, Math::exp, -20);
    assertThat(judge(fading, suspicious).outcome().recession()).containsExactly(-1);
    assertThat(judge(withGap(1e-14), suspicious).outcome().status()).isEqualTo(Status.CONVERGED);
  }

  @Test
  void theEdgeOfADomainIsNoDirectionOfRecession() {
    Goal suspicious = new Goal(1e-10, 0, 0, 1e-6, Double.NEGATIVE_INFINITY);
    Separable bounded =
        new Separable(
            x -> x < -25 ? Double.POSITIVE_INFINITY : Math.exp(x), Math::exp, Math::exp, -20);
    assertThat(judge(bounded, suspicious).outcome()).isNull();
  }

  @Test
  void aRunThatIsHandedOverIsNotUnbounded() {
    Outcome outcome = judge(withGap(1), GOAL.handingOver(value -> value < 3)).outcome();
    assertThat(outcome.status()).isEqualTo(Status.CYCLES_DONE);
    assertThat(outcome.recession()).isNull();
  }
}
