package org.incnewton.internal.hessian;

import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/**
 * The whole Hessian of all rows plus a positive diagonal, however small that is. It is factored by
 * Cholesky's method while that can be trusted, and then by orthogonal updates if those are
 * affordable.
 */
public final class ExactHessian implements AutoCloseable {
  private static final double ALL_TERMS = Double.POSITIVE_INFINITY;

  /** In Cholesky steps. Orthogonal updates take every row as dense, so they can cost far more. */
  private static final double MOST_COST = 50;

  private final GlmObjective objective;
  private final Penalty penalty;
  private final double[] diagonal;
  private MatrixForm form = MatrixForm.DOUBLE;
  private Hessian hessian;

  public ExactHessian(GlmObjective objective, Penalty penalty) {
    this.objective = objective;
    this.penalty = penalty;
    diagonal = new double[objective.dimension()];
    hessian = open();
  }

  /** A Newton step with its Cholesky factor; infinite if that does not fit in memory. */
  public static double stepCost(GlmObjective objective) {
    return MatrixForm.DOUBLE.suits(objective)
        ? MatrixForm.DOUBLE.refreshCost(objective, ALL_TERMS)
            + MatrixForm.DOUBLE.stepCost(objective)
        : Double.POSITIVE_INFINITY;
  }

  private Hessian open() {
    HessianForms.noteIfSlow(form, objective, ALL_TERMS);
    form.announce(objective, ALL_TERMS);
    return form.open(objective);
  }

  /** At the point that was evaluated last. An infinite shift leaves its coordinate out. */
  public void factor(double[] shift) {
    objective.monitor().countRefresh();
    hessian.clear();
    hessian.add(RowRange.all(objective.components()), ImportanceSampling.NONE);
    hessian.diagonal(diagonal);
    double[] finite = new double[shift.length];
    double[] whole = new double[shift.length];
    for (int j = 0; j < shift.length; j++) {
      finite[j] =
          Double.isFinite(shift[j]) && !isImplied(j)
              ? shift[j]
              : Conditioning.leaveOut(diagonal[j]);
      whole[j] = diagonal[j] + finite[j];
    }
    boolean factored = hessian.factor(finite);
    if (form == MatrixForm.SQUARE_ROOT
        || (factored
            && Conditioning.leastEigenvalue(whole, hessian::solve) > MatrixForm.FLOAT64_LIMIT)) {
      return;
    }
    // The shift keeps a loss with flat pieces definite, so this form suits that too.
    if (MatrixForm.SQUARE_ROOT.refreshCost(objective, ALL_TERMS)
        <= MOST_COST * stepCost(objective)) {
      hessian.close();
      form = MatrixForm.SQUARE_ROOT;
      hessian = open();
      factor(shift);
      return;
    }
    for (double share = MatrixForm.FLOAT64_LIMIT; !factored && share < 1; share *= 100) {
      Vectors.combine(finite, share, diagonal, whole);
      factored = hessian.factor(whole);
    }
  }

  /** A free column's coefficient for the last class can stay, as the others' make up for it. */
  private boolean isImplied(int coordinate) {
    int column = objective.layout().column(coordinate);
    return objective.layout().isImplied(coordinate) && (column < 0 || penalty.isFree(column));
  }

  /** In place, in scaled coordinates. */
  public void solve(double[] vector) {
    hessian.solve(vector);
  }

  /** The gap that rounding a point to float64 can leave. */
  public double roundingFloor(double[] point) {
    double sum = 0;
    for (int j = 0; j < point.length; j++) {
      sum += diagonal[j] * Math.ulp(point[j]) * Math.ulp(point[j]);
    }
    return sum;
  }

  @Override
  public void close() {
    hessian.close();
  }
}
