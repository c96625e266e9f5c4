package org.incnewton.tests.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.incnewton.ConvergenceConstants;
import org.incnewton.Cycle;
import org.incnewton.FiniteSum;
import org.incnewton.IncrementalNewton;
import org.incnewton.StepRule;
import org.junit.jupiter.api.Test;

class ConvergenceConstantsTest {
  /** B₂ = 2/3 and B₃ = (1 + 4φ/3) B₂ + 2/3, so B = 2 + 8φ/9. */
  private static final ConvergenceConstants THREE = ConvergenceConstants.of(3, 1, 2, 1);

  @Test
  void threeComponentsWorkedOnPaper() {
    double kappa = 0.09 / 4 / (8.32 / (1 - 4.16 * 0.09) + 1);
    assertThat(THREE.conditionNumber()).isEqualTo(2);
    assertThat(THREE.phi(0.9775)).isCloseTo(0.09, within(1e-15));
    assertThat(THREE.distanceBound(0.09)).isCloseTo(2.08, within(1e-15));
    assertThat(THREE.kappa(0.09)).isCloseTo(kappa, within(1e-17));
    assertThat(THREE.rate(0.5, 0.09)).isCloseTo(1 - kappa / 4 + 0.0081 * 2 * 4.16, within(1e-15));
    assertThat(THREE.refinedRate(0.5, 0.09))
        .isCloseTo(1 - kappa / 2 + 0.0081 * 4.16, within(1e-15));
  }

  @Test
  void theDistanceBoundIsAGeometricSumThatStartsFromItsMinimum() {
    ConvergenceConstants constants = ConvergenceConstants.of(40, 0.5, 3, 7);
    double r = 2 * 6 * 0.01 / 40;
    double sum = 2 * 7 / (0.5 * 40) * ((Math.pow(1 + r, 40) - 1) / r - 40) / r;
    assertThat(constants.distanceBound(0.01)).isCloseTo(sum, within(1e-7));
    assertThat(constants.distanceBound(0)).isCloseTo(7 * 39 / 0.5, within(1e-10));
  }

  @Test
  void theLargestPhiIsTheFirstRootOfThePapersPolynomial() {
    double psi = 0.5 / 16;
    double root = 0;
    for (int i = 0; i < 20; i++) {
      double bc = 2 * (2 + 8 * root / 9);
      double middle = 2 * bc + 1 + psi;
      root = 2 * psi / (middle + Math.sqrt(middle * middle - 4 * psi)) / bc;
    }
    assertThat(THREE.largestPhi(0.5)).isCloseTo(root, within(1e-17));
    assertThat(THREE.leastEta(0.5)).isCloseTo(1 - root / 4, within(1e-15));
    assertThat(THREE.rate(0.5, 0.99 * root)).isLessThan(1);
    assertThat(THREE.rate(0.5, 1.01 * root)).isGreaterThan(1);
  }

  /** Three copies of x² / 2 have c = C = 1 and M = 1/3. */
  @Test
  void theProvenStepIsAcceptedAndBeatsTheProvenRate() {
    ConvergenceConstants constants = ConvergenceConstants.of(3, 1, 1, 1 / 3.0);
    double eta = (1 + constants.leastEta(0.9)) / 2;
    double phi = constants.phi(eta);
    double kappa = constants.kappa(phi);
    Term bowl = Term.quadratic(new double[][] {{1}}, new double[1]);
    List<Cycle> trace =
        IncrementalNewton.create()
            .withStep(StepRule.linearGrowth(eta, 0.9, kappa))
            .withCycles(100)
            .minimize(FiniteSum.of(1, List.of(bowl, bowl, bowl)).withPrior(1), new double[] {1})
            .summary()
            .trace();
    Cycle last = trace.get(99);
    assertThat(last.normalizedStep()).isCloseTo(0.9 * kappa, within(1e-15));
    assertThat(last.stepBound() / 100).isBetween(kappa, phi);
    assertThat(Math.sqrt(last.objective() / trace.get(98).objective()))
        .isLessThan(constants.rate(0.9, phi));
  }

  @Test
  void numbersOutsideTheTheoremAreRefused() {
    assertThatThrownBy(() -> THREE.kappa(0.3)).hasMessageContaining("below 1");
    assertThatThrownBy(() -> THREE.phi(1)).hasMessageContaining("eta");
    assertThatThrownBy(() -> ConvergenceConstants.of(3, 2, 1, 1)).hasMessageContaining("below c");
    assertThatThrownBy(() -> ConvergenceConstants.of(1, 1, 1, 1)).hasMessageContaining("least 2");
  }
}
