package org.incnewton.internal.search;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Goes downhill on a {@link Projection}. It has two kinds of step. A shortened Gauss-Newton step
 * does not care how the parameters are correlated, as they are when x is far from 0. A damped one
 * still works where the Jacobian is nearly singular.
 */
final class Descent {
  private static final int MOST_FAILURES = 6;

  private final Expression expression;
  private final Projection projection;
  private final int[] free;
  private final BitSet geometric;
  private final GramSchmidt jacobian;
  private final GramSchmidt damped;

  /**
   * Prepares for many runs.
   *
   * @param held the parameters that stay as they are
   * @param geometric the parameters whose logarithm is stepped
   */
  Descent(Expression expression, Projection projection, BitSet held, BitSet geometric) {
    this.expression = expression;
    this.projection = projection;
    this.geometric = geometric;
    int[] positions = new int[expression.nonlinear.length];
    int count = 0;
    for (int k = 0; k < positions.length; k++) {
      if (!held.get(expression.nonlinear[k])) {
        positions[count++] = k;
      }
    }
    free = Arrays.copyOf(positions, count);
    jacobian = new GramSchmidt(count, projection.rows());
    damped = new GramSchmidt(count, 2 * count);
  }

  /**
   * The lowest point reached; its objective is infinite if the start has no derivatives.
   *
   * @param tolerance it stops when a step promises less than this share of the objective
   */
  Candidate run(Candidate start, int mostSteps, double tolerance) {
    Candidate here = start;
    Candidate sound = new Candidate(start.point(), Double.POSITIVE_INFINITY);
    double length = 1;
    double damping = 0.01;
    for (int step = 0; here.isFinite(); step++) {
      double[] pull = projection.linearize(here, free, jacobian);
      if (pull == null) {
        break;
      }
      sound = here;
      double promise = GramSchmidt.product(pull, pull) / 2;
      if (step == mostSteps || promise <= tolerance * here.objective()) {
        break;
      }
      double[] newton = jacobian.cancel(pull);
      for (int failures = 0; !here.beats(sound, 0); failures++) {
        if (failures == MOST_FAILURES) {
          return sound;
        }
        Candidate straight = move(sound, newton, length);
        length = straight.beats(sound, 0) ? Math.min(1, 2 * length) : length / 4;
        here = straight;
        if (!(sound.objective() - straight.objective() > promise / 2)) {
          Candidate bent = move(sound, dampedStep(pull, damping), 1);
          damping = bent.beats(sound, 0) ? damping / 5 : damping * 10;
          here = bent.beats(straight, 0) ? bent : straight;
        }
      }
    }
    return sound;
  }

  /** Marquardt's step, as least squares on the triangle with a diagonal below it. */
  private double[] dampedStep(double[] pull, double damping) {
    int n = free.length;
    for (int j = 0; j < n; j++) {
      Arrays.fill(damped.columns[j], 0);
      System.arraycopy(jacobian.triangle[j], 0, damped.columns[j], 0, j + 1);
      damped.columns[j][n + j] = Math.sqrt(damping) * jacobian.norms[j];
    }
    damped.factor();
    return damped.cancel(damped.remove(Arrays.copyOf(pull, 2 * n)));
  }

  private Candidate move(Candidate from, double[] step, double length) {
    double[] point = from.point().clone();
    for (int k = 0; k < free.length; k++) {
      int j = expression.nonlinear[free[k]];
      double change = length * step[k];
      boolean byFactor = geometric.get(j) && point[j] != 0;
      point[j] = byFactor ? point[j] * Math.exp(change / point[j]) : point[j] + change;
    }
    return projection.solve(point);
  }
}
