package org.incnewton.internal.glm;

import java.util.Arrays;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.solve.ProximalNewton;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Scaling;

/** A proximal fit of some of a problem's columns, with every other coefficient at 0. */
final class WorkingSet implements AutoCloseable {
  /** In rising order. */
  final int[] columns;

  private final GlmObjective whole;
  private final GlmObjective objective;
  private final ScaledLoss loss;
  private final GlmQuadraticModel model;
  private final ProximalNewton method;
  private final double[] wholePoint;
  private final double[] point;

  /** It keeps {@code wholePoint}, which is in scaled coordinates, up to date. */
  WorkingSet(GlmObjective whole, int[] columns, double[] wholePoint) {
    this.whole = whole;
    this.columns = columns;
    this.wholePoint = wholePoint;
    objective =
        holdsAll()
            ? whole
            : new GlmObjective(whole.spec, subset(whole.problem), whole.backend, whole.monitor);
    point = new double[objective.dimension()];
    Arrays.setAll(point, at -> wholePoint[wholeCoordinate(at)]);
    loss = new ScaledLoss(objective);
    model = new GlmQuadraticModel(objective);
    method = new ProximalNewton(loss, model, whole.monitor, point);
  }

  boolean holdsAll() {
    return columns.length == whole.problem.width() - 1;
  }

  /** See {@link ProximalNewton#run}. */
  Outcome solve(double l1, double l2, double tolerance, double reduction) {
    try {
      return method.run(loss.penalty(l1, l2), tolerance, reduction);
    } finally {
      for (int at = 0; at < point.length; at++) {
        wholePoint[wholeCoordinate(at)] = point[at];
      }
    }
  }

  private int wholeCoordinate(int at) {
    int j = at % (columns.length + 1);
    return at / (columns.length + 1) * whole.problem.width() + (j == 0 ? 0 : 1 + columns[j - 1]);
  }

  private GlmProblem subset(GlmProblem problem) {
    Scaling all = problem.scaling();
    return new GlmProblem(
        ColumnSubset.of(problem.design(), columns),
        problem.labels(),
        problem.weights(),
        problem.offsets(),
        problem.loss(),
        problem.outputs(),
        new Scaling(chosen(all.centers()), chosen(all.scales()), chosen(all.normWeights())));
  }

  private double[] chosen(double[] byColumn) {
    return Arrays.stream(columns).mapToDouble(j -> byColumn[j]).toArray();
  }

  @Override
  public void close() {
    model.close();
    if (!holdsAll()) {
      objective.close();
    }
  }
}
