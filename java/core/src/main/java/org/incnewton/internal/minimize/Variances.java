package org.incnewton.internal.minimize;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.vector.Vectors;

/** The diagonal of the inverse Hessian at a minimum, from which standard errors follow. */
final class Variances {
  private final SumTask task;

  /** See {@link SumAnswer#variances}. */
  final @Nullable double[] values;

  int rank;

  Variances(SumTask task) {
    this.task = task;
    values = task.variances() == null ? null : new double[task.unknowns()];
    if (values != null) {
      Arrays.fill(values, Double.NaN);
    }
  }

  void compute(
      Point point, NewtonSystem system, HessianPlan.Factoring factoring, int[] undetermined) {
    Order order = task.variances();
    if (order == null || values == null) {
      return;
    }
    system.moveTo(point, order, false);
    system.held.clear();
    for (int j = 0; j < values.length; j++) {
      // An unknown ends just short of a bound at which the objective is not finite.
      double target = point.x[j] - point.gradient[j] / system.scale[j];
      if (Math.min(point.x[j], target) <= task.lower()[j]
          || Math.max(point.x[j], target) >= task.upper()[j]) {
        system.held.set(j);
      }
    }
    double[] inverse = null;
    // Rounding can leave a singular Hessian slightly indefinite.
    for (double damping = NewtonSystem.LEAST_DAMPING; inverse == null; damping *= 100) {
      if (damping > 1e-7) {
        return;
      }
      system.setDamping(damping);
      inverse = system.inverseDiagonal(factoring);
    }
    // The trace of λD (H + λD)⁻¹ counts H's flat directions.
    double flat = 0;
    for (int j : undetermined) {
      flat += system.held.get(j) ? 0 : system.damping() * system.scale[j] * inverse[j];
    }
    rank = values.length - system.held.cardinality() - (int) Math.round(flat);
    Vectors.copy(inverse, values);
    IntStream.concat(system.held.stream(), Arrays.stream(undetermined))
        .forEach(j -> values[j] = Double.NaN);
  }
}
