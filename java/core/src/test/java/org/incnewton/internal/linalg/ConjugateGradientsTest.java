package org.incnewton.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.incnewton.internal.linalg.ConjugateGradients.End;
import org.incnewton.internal.vector.Vectors;
import org.junit.jupiter.api.Test;

class ConjugateGradientsTest {
  private static ConjugateGradients<double[]> diagonal(double... entries) {
    return ConjugateGradients.of(
        entries.length, (x, into) -> Arrays.setAll(into, j -> entries[j] * x[j]), Vectors::copy);
  }

  @Test
  void takesOneProductForEachDistinctEigenvalue() {
    ConjugateGradients<double[]> solver = diagonal(1, 2, 2, 8, 8);
    double[] right = {1, 1, 4, 4, 2};
    assertThat(solver.solve(right, 1e-12, 2)).isEqualTo(End.LIMIT);
    assertThat(solver.solve(right, 1e-12, 10)).isEqualTo(End.CONVERGED);
    assertThat(solver.products()).isEqualTo(3);
    assertThat(solver.solution())
        .containsExactly(new double[] {1, 0.5, 2, 0.5, 0.25}, within(1e-13));
    assertThat(solver.solve(new double[5], 1e-12, 10)).isEqualTo(End.CONVERGED);
  }

  @Test
  void stopsOnADirectionOfNegativeCurvature() {
    ConjugateGradients<double[]> solver = diagonal(4, -1);
    assertThat(solver.solve(new double[] {1, 1}, 1e-12, 10)).isEqualTo(End.NEGATIVE_CURVATURE);
    double[] d = solver.direction();
    assertThat(solver.curvature())
        .isNegative()
        .isCloseTo(4 * d[0] * d[0] - d[1] * d[1], within(1e-12));
    assertThat(solver.solution()).containsExactly(new double[] {2 / 3.0, 2 / 3.0}, within(1e-15));
  }
}
