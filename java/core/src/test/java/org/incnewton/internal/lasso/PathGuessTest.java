package org.incnewton.internal.lasso;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.junit.jupiter.api.Test;

class PathGuessTest {
  private static CoordinatePenalty lasso(int size, double l1) {
    CoordinatePenalty penalty = CoordinatePenalty.blank(size);
    Arrays.fill(penalty.l1(), l1);
    Arrays.fill(penalty.lower(), Double.NEGATIVE_INFINITY);
    Arrays.fill(penalty.upper(), Double.POSITIVE_INFINITY);
    return penalty;
  }

  @Test
  void itFollowsTheLineThroughTwoOptimaAndStopsAtZero() {
    PathGuess path = new PathGuess();
    assertThat(path.at(10, new int[] {1}, new double[] {0}, lasso(1, 10))).isNull();
    // Each call is given the optimum of the penalty before.
    assertThat(path.at(8, new int[] {1, 4}, new double[] {1, 3}, lasso(2, 8))).isNull();
    int[] wider = {1, 2, 4, 7};
    assertThat(path.at(7, wider, new double[] {2, 5, 0.5, 0}, lasso(4, 7)))
        .containsExactly(2.5, 5, 0, 0);
    assertThat(path.at(7, wider, new double[] {2.5, 5, 0, 0}, lasso(4, 7))).isNull();
  }
}
