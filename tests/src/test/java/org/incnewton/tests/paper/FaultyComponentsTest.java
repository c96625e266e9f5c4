package org.incnewton.tests.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.incnewton.Component;
import org.incnewton.Derivatives;
import org.incnewton.FiniteSum;
import org.incnewton.IncrementalNewton;
import org.incnewton.Method;
import org.incnewton.Solution;
import org.incnewton.Status;
import org.incnewton.StepRule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A component that returns NaN, throws or curves downwards is named, under both methods. */
class FaultyComponentsTest {
  private static final double[] START = {4, -2, 1.5};
  private static final List<Term> TERMS = Term.fiveLogCosh(1);

  private static Solution withThird(Method method, Component third) {
    List<Component> components = new ArrayList<>(TERMS);
    components.set(2, third);
    return IncrementalNewton.create()
        .withStep(StepRule.adaptive())
        .withMethod(method)
        .minimize(FiniteSum.of(3, components), START);
  }

  private static void assertFails(Solution solution, String words) {
    assertThat(solution.status()).as("%s", solution).isEqualTo(Status.FAILED);
    assertThat(solution.summary().message()).contains("component 2 ").contains(words);
    assertThat(Dense.norm(solution.point())).isFinite();
  }

  /** Spoils the component from the start, and then only once the run is under way. */
  private static void assertNamed(Method method, Consumer<Derivatives> spoil, String words) {
    for (double edge : new double[] {5, 3}) {
      Component third =
          (x, derivatives) -> {
            double value = TERMS.get(2).evaluate(x, derivatives);
            if (x[0] < edge) {
              spoil.accept(derivatives);
            }
            return value;
          };
      assertFails(withThird(method, third), words);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aValueThatIsNotFinite(Method method) {
    for (double bad : new double[] {Double.NaN, 1 / 0.0, -1 / 0.0}) {
      assertFails(withThird(method, (x, derivatives) -> bad), "the value " + bad);
      assertFails(
          withThird(method, (x, out) -> x[0] < 3 ? bad : TERMS.get(2).evaluate(x, out)),
          "the value " + bad);
    }
  }

  @ParameterizedTest
  @EnumSource
  void derivativesThatAreNotFinite(Method method) {
    double[][] corner = {{0, 0, Double.NaN}, {0, 0, 0}, {0, 0, 0}};
    assertNamed(method, out -> out.gradient()[1] = Double.NaN, "NaN in entry 1 of its gradient");
    assertNamed(method, out -> out.addDense(corner), "Hessian that is not finite");
    assertNamed(method, out -> out.addRankOne(1 / 0.0, START), "Hessian that is not finite");
    assertNamed(method, out -> out.addDiagonal(corner[0]), "Hessian that is not finite");
  }

  /** Each is slight enough to leave the whole sum's Hessian definite. */
  @ParameterizedTest
  @EnumSource
  void anIndefiniteHessian(Method method) {
    double[][] saddle = {{0, 2.5, 0}, {2.5, 0, 0}, {0, 0, 0}};
    assertNamed(method, out -> out.addDense(saddle), "indefinite");
    assertNamed(method, out -> out.addDiagonal(new double[] {0, -2.1, 0}), "indefinite");
    assertNamed(method, out -> out.addRankOne(-0.7, new double[] {1, 1, 1}), "indefinite");
  }

  @ParameterizedTest
  @EnumSource
  void aHessianOfTheWrongSize(Method method) {
    assertNamed(method, out -> out.addDiagonal(new double[2]), "2 entries in the diagonal");
    assertNamed(method, out -> out.addDense(new double[3][4]), "4 columns in the Hessian");
  }

  @ParameterizedTest
  @EnumSource
  void anExceptionIsKeptWithTheBestPointSoFar(Method method) {
    RuntimeException thrown = new IllegalStateException("no data");
    int[] calls = {0};
    Solution solution =
        withThird(
            method,
            (x, derivatives) -> {
              if (++calls[0] > 5) {
                throw thrown;
              }
              return TERMS.get(2).evaluate(x, derivatives);
            });
    assertFails(solution, "no data");
    assertThat(solution.cause()).containsSame(thrown);
    assertThat(solution.objective())
        .isCloseTo(Term.sumOf(TERMS).value().applyAsDouble(solution.point()), within(1e-12))
        .isLessThan(Term.sumOf(TERMS).value().applyAsDouble(START));
  }

  @ParameterizedTest
  @EnumSource
  void aComponentThatOverwritesItsArgumentDoesNoHarm(Method method) {
    Component careless =
        (x, derivatives) -> {
          double value = TERMS.get(2).evaluate(x, derivatives);
          Arrays.fill(x, 9);
          return value;
        };
    assertThat(withThird(method, careless).point())
        .isEqualTo(withThird(method, TERMS.get(2)).point());
  }

  /** From 10, the Newton step on x − log x lands at −80. */
  @Test
  void aStepOutOfTheDomainIsShortened() {
    Term barrier =
        new Term(
            x -> x[0] - Math.log(x[0]),
            x -> new double[] {1 - 1 / x[0]},
            x -> new double[][] {{1 / (x[0] * x[0])}});
    for (Component term : List.of(barrier, barrier.withoutHessian())) {
      Solution solution =
          IncrementalNewton.create().minimize(FiniteSum.of(1, List.of(term)), new double[] {10});
      assertThat(solution.status()).isEqualTo(Status.CONVERGED);
      assertThat(solution.objective()).isCloseTo(1, within(1e-10));
    }
  }

  @ParameterizedTest
  @EnumSource
  void aSumWithNoLowerBoundNeverConverges(Method method) {
    double[][] flat = {{0, 0}, {0, 0}};
    double[][] trough = {{1, -1}, {-1, 1}};
    for (double[][] hessian : List.of(flat, trough)) {
      Term slope = Term.quadratic(hessian, new double[] {1, 2});
      for (Component term : List.of(slope, slope.withoutHessian())) {
        Solution solution =
            IncrementalNewton.create()
                .withMethod(method)
                .minimize(FiniteSum.of(2, List.of(term)), new double[2]);
        assertThat(solution.status()).as("%s", solution).isNotEqualTo(Status.CONVERGED);
      }
    }
  }
}
