package org.incnewton.tests.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.incnewton.Component;
import org.incnewton.DerivativeError;
import org.incnewton.Derivatives;
import org.incnewton.FiniteSum;
import org.junit.jupiter.api.Test;

class DerivativeCheckerTest {
  private static final double[] POINT = {0.3, -1, 2};
  private static final List<Term> TERMS = Term.fiveLogCosh(1);

  private static List<DerivativeError> checkSpoiled(Consumer<Derivatives> spoil) {
    List<Component> components = new ArrayList<>(TERMS);
    components.set(
        3,
        (x, derivatives) -> {
          double value = TERMS.get(3).evaluate(x, derivatives);
          spoil.accept(derivatives);
          return value;
        });
    return FiniteSum.of(3, components).checkDerivatives(POINT);
  }

  /** e^(a·x) with unknowns in very different units, one of which it ignores. */
  @Property(tries = 200, seed = "1")
  void rightDerivativesPassAndAThousandthIsCaughtInAnyUnits(
      @ForAll @IntRange(min = -6, max = 6) int exponent, @ForAll long seed) {
    Random random = new Random(seed);
    double unit = Math.pow(10, exponent);
    double[] a = {unit * (1 + random.nextDouble()), -1 - random.nextDouble(), 0};
    double[] point = {random.nextInt(3) * random.nextGaussian() / unit, random.nextGaussian(), 5};
    for (double slip : new double[] {1, 1.001}) {
      Term term =
          new Term(
              x -> Math.exp(Dense.dot(a, x)),
              x -> Dense.times(Math.exp(Dense.dot(a, x)), new double[] {slip * a[0], a[1], 0}),
              x -> Dense.outer(Math.exp(Dense.dot(a, x)), a));
      assertThat(FiniteSum.of(3, List.of(term)).checkDerivatives(point)).hasSize(slip == 1 ? 0 : 1);
    }
  }

  @Test
  void rightDerivativesPassAtAMinimiserToo() {
    assertThat(FiniteSum.of(3, Term.fiveLogCosh(0)).checkDerivatives(new double[3])).isEmpty();
    assertThat(checkSpoiled(derivatives -> {})).isEmpty();
  }

  @Test
  void aWrongGradientEntryIsNamed() {
    double truth = TERMS.get(3).gradient().apply(POINT)[1];
    assertThat(checkSpoiled(derivatives -> derivatives.gradient()[1] += 1e-4))
        .singleElement()
        .satisfies(
            error -> {
              assertThat(error.toString()).startsWith("component 3: gradient entry 1 is ");
              assertThat(error.column()).isEmpty();
              assertThat(error.supplied()).isEqualTo(truth + 1e-4);
              assertThat(error.expected()).isCloseTo(truth, within(1e-8));
            });
    assertThat(checkSpoiled(derivatives -> derivatives.gradient()[2] = Double.NaN))
        .singleElement()
        .matches(error -> error.component() == 3 && error.row() == 2);
  }

  @Test
  void aWrongHessianEntryIsNamedInAnyForm() {
    double[][] corner = {{0, 0, 1e-4}, {0, 0, 0}, {0, 0, 0}};
    assertThat(checkSpoiled(derivatives -> derivatives.addDense(corner)))
        .singleElement()
        .asString()
        .startsWith("component 3: Hessian entry [0][2] is ");
    assertThat(checkSpoiled(derivatives -> derivatives.addDiagonal(corner[0])))
        .singleElement()
        .asString()
        .contains("[2][2]");
    assertThat(checkSpoiled(derivatives -> derivatives.addRankOne(-9, new double[] {0, 1, 0})))
        .singleElement()
        .asString()
        .contains("[1][1]");
  }

  @Test
  void aComponentThatCannotBeEvaluatedIsNamed() {
    assertThatThrownBy(() -> checkSpoiled(derivatives -> derivatives.gradient()[3] = 0))
        .hasMessageStartingWith("component 3 threw")
        .hasCauseInstanceOf(ArrayIndexOutOfBoundsException.class);
    Component root = (x, derivatives) -> Math.sqrt(x[1]);
    assertThatThrownBy(() -> FiniteSum.of(3, List.of(root)).checkDerivatives(POINT))
        .hasMessageStartingWith("component 0 returned the value NaN");
  }
}
