package org.incnewton.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.incnewton.Status;
import org.incnewton.internal.solve.GapProof.Evidence;
import org.junit.jupiter.api.Test;

class NewtonDriverTest {
  private static Outcome minimize(Separable problem) {
    return NewtonDriver.minimize(problem.step(), Goal.objective(1e-10));
  }

  @Test
  void aQuadraticTakesOneStep() {
    Separable problem = Separable.parabola(3, -4);
    assertThat(minimize(problem).message()).contains("the exact Hessian confirms");
    assertThat(problem.point).containsExactly(0, 0);
    assertThat(problem.monitor.passes()).isEqualTo(2);
  }

  @Test
  void dampingCrossesALossThatIsLinear() {
    Separable damped = Separable.huber(30, -22, 15, 0.5);
    damped.takesDamping = true;
    Outcome outcome = minimize(damped);
    assertThat(outcome.status()).isEqualTo(Status.CONVERGED);
    assertThat(outcome.objective()).isCloseTo(1, within(1e-10));
    assertThat(minimize(Separable.huber(30, -22, 15, 0.5)).status())
        .isEqualTo(Status.NOT_CONVERGED);
  }

  @Test
  void aWrongGradientIsNotBlamedOnRounding() {
    Separable problem = new Separable(x -> x * x / 2, x -> -x, x -> 1, 1);
    Outcome outcome = minimize(problem);
    assertThat(outcome.status()).isEqualTo(Status.NOT_CONVERGED);
    assertThat(outcome.message()).startsWith("no step makes progress").contains("5.00e-01, above");
  }

  @Test
  void aProofThatFailsAtTheOptimumSaysSo() {
    SmoothStep step = Separable.parabola(3).step();
    step.setProof((here, request) -> new Evidence(1e-3, true));
    Outcome outcome = NewtonDriver.minimize(step, Goal.objective(1e-10));
    assertThat(outcome.status()).isEqualTo(Status.NOT_CONVERGED);
    assertThat(outcome.message()).contains("rounding", "the duality gap is 1.00e-03");
  }

  @Test
  void anEstimateWithinTheThresholdIsNotSaidToBeAboveIt() {
    for (Outcome outcome :
        List.of(
            Outcome.limit(false, "9 steps", 1, 9.5e-14, 3.49e-7),
            Outcome.stalled(1, 9.5e-14, 3.49e-7, true))) {
      assertThat(outcome.message())
          .endsWith("9.50e-14, within the threshold of 3.49e-07, but that is not confirmed");
    }
  }

  @Test
  void aStartThatIsNotFiniteFails() {
    assertThat(minimize(Separable.parabola(1e200)).status()).isEqualTo(Status.FAILED);
  }
}
