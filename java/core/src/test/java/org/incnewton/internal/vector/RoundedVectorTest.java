package org.incnewton.internal.vector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RoundedVectorTest {
  @ParameterizedTest
  @ValueSource(doubles = {1e-250, 1, 1e250})
  void keepsSevenDigitsFarOutsideTheRangeOfFloats(double unit) {
    Vector kept = new RoundedVector(3);
    kept.combine(
        Vector.of(new double[] {0.3 * unit, 1e-50 * unit, unit}),
        Scalar.of(-2),
        Vector.of(new double[] {0.1 * unit, 0, unit}));
    double[] sum = {0, 0, 4 * unit};
    kept.addTo(Vector.of(sum), Scalar.of(3));

    assertThat(sum[0]).isCloseTo(0.3 * unit, withinPercentage(1e-5));
    assertThat(sum[1]).isCloseTo(3e-50 * unit, withinPercentage(1e-5));
    assertThat(sum[2]).isCloseTo(unit, withinPercentage(1e-5));
    assertThat(kept.dot(Vector.of(new double[] {10, 1e50, -1})).value())
        .isCloseTo(3 * unit, withinPercentage(1e-5));

    // A checkpoint holds what was read, and a resumed fit must have the same bits.
    Vector again = new RoundedVector(3);
    again.copyFrom(Vector.of(kept.read()));
    assertThat(again.read()).isEqualTo(kept.read());
  }
}
