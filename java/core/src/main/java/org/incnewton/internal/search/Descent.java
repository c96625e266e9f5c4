package org.incnewton.internal.search;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.linalg.LevenbergMarquardt;
import org.incnewton.internal.linalg.LevenbergMarquardt.Step;
import org.incnewton.internal.vector.Vectors;

/** Goes downhill on a {@link Projection}, by {@link LevenbergMarquardt}. */
final class Descent {
  private static final int MOST_FAILURES = 12;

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
   * @param tolerance it stops when the predicted reduction is below this share of the objective
   */
  Candidate run(Candidate start, int mostSteps, double tolerance) {
    Candidate here = start;
    Candidate sound = new Candidate(start.point(), Double.POSITIVE_INFINITY);
    double[] scales = new double[free.length];
    Arrays.fill(scales, 1);
    LevenbergMarquardt region = null;
    for (int steps = 0; here.isFinite(); steps++) {
      double[] residuals = projection.linearize(here, free, jacobian);
      if (residuals == null) {
        break;
      }
      sound = here;
      double predictedReduction = GramSchmidt.product(residuals, residuals) / 2;
      if (steps == mostSteps || predictedReduction <= tolerance * here.objective()) {
        break;
      }
      Triangle model = new Triangle(residuals);
      // The whole Gauss-Newton step is tried first, since correlated parameters do not shorten it.
      if (region == null) {
        region =
            new LevenbergMarquardt(
                Box.unbounded(free.length), Vectors.length(scales, model.newtonStep()));
      }
      for (int failures = 0; ; failures++) {
        if (failures == MOST_FAILURES) {
          return sound;
        }
        Step step = region.propose(model, scales);
        here = move(sound, step.change());
        if (region.accepts(step, sound.objective() - here.objective())) {
          break;
        }
      }
    }
    return sound;
  }

  /**
   * The model of the current Jacobian, in units that give each column a length of 1. Its origin is
   * the current point.
   */
  private final class Triangle implements LevenbergMarquardt.Model {
    private final double[] residuals;
    private final double[] gradient = new double[free.length];

    /** {@code residuals} are coordinates in the Jacobian's orthonormal columns. */
    Triangle(double[] residuals) {
      this.residuals = residuals;
      for (int j = 0; j < free.length; j++) {
        gradient[j] = GramSchmidt.product(jacobian.triangle[j], residuals) / unit(j);
      }
    }

    @Override
    public double[] point() {
      return new double[free.length];
    }

    @Override
    public double[] gradient() {
      return gradient;
    }

    @Override
    public double[] newtonStep() {
      return Vectors.times(jacobian.cancel(residuals), jacobian.norms);
    }

    @Override
    public void damp(double[] diagonal) {
      for (int j = 0; j < free.length; j++) {
        Arrays.fill(damped.columns[j], 0);
        for (int i = 0; i <= j; i++) {
          damped.columns[j][i] = jacobian.triangle[j][i] / unit(j);
        }
        damped.columns[j][free.length + j] = Math.sqrt(diagonal[j]);
      }
      damped.factor();
    }

    @Override
    public void solve(double[] vector) {
      damped.solve(vector);
    }

    @Override
    public double curvatureAlong(double[] step) {
      double[] product = new double[free.length];
      for (int j = 0; j < free.length; j++) {
        Vectors.combine(product, step[j] / unit(j), jacobian.triangle[j], product);
      }
      return GramSchmidt.product(product, product);
    }
  }

  private double unit(int k) {
    return jacobian.norms[k] > 0 ? jacobian.norms[k] : 1;
  }

  private Candidate move(Candidate from, double[] step) {
    double[] point = from.point().clone();
    for (int k = 0; k < free.length; k++) {
      int j = expression.nonlinear[free[k]];
      double change = step[k] / unit(k);
      boolean byFactor = geometric.get(j) && point[j] != 0;
      point[j] = byFactor ? point[j] * Math.exp(change / point[j]) : point[j] + change;
    }
    return projection.solve(point);
  }
}
