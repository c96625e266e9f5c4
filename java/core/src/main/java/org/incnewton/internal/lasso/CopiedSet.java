package org.incnewton.internal.lasso;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.hessian.GlmQuadraticModel;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.proof.DualProof;
import org.incnewton.internal.proof.ProofSample;
import org.incnewton.internal.solve.GapProof;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.NewtonDriver;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.solve.ProximalStep;

/** A {@link WorkingSet} of whole columns, copied into rows of their own for the back end. */
final class CopiedSet implements WorkingSet {
  /** In rising order. */
  private final int[] columns;

  private final int[] coordinates;

  private final GlmObjective whole;
  private final GlmObjective objective;
  private final ScaledLoss loss;
  private final GlmQuadraticModel model;
  private final ProximalStep method;
  private final ProofSample sample;
  private final PathGuess path = new PathGuess();
  private final double[] wholePoint;
  private final double[] point;
  private double dualDistance;

  /** It keeps {@code wholePoint}, which is in scaled coordinates, up to date. */
  CopiedSet(GlmObjective whole, int[] columns, double[] wholePoint) {
    this.whole = whole;
    this.columns = columns;
    this.wholePoint = wholePoint;
    objective =
        holdsAll()
            ? whole
            : new GlmObjective(whole.task().withColumns(columns), whole.backend(), whole.monitor());
    point = new double[objective.dimension()];
    coordinates = IntStream.range(0, point.length).map(this::wholeCoordinate).toArray();
    Arrays.setAll(point, at -> wholePoint[coordinates[at]]);
    loss = new ScaledLoss(objective);
    model = new GlmQuadraticModel(objective);
    sample = new ProofSample(objective);
    method = new ProximalStep(loss, model, whole.monitor(), point);
  }

  @Override
  public int[] coordinates() {
    return coordinates;
  }

  @Override
  public boolean isCheapToChange() {
    return false;
  }

  private boolean holdsAll() {
    return columns.length == whole.layout().width() - 1;
  }

  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    try {
      CoordinatePenalty scaled = loss.penalty(holdsAll() ? penalty : penalty.select(columns));
      method.setPenalty(scaled);
      double[] guess = path.at(penalty.l1(), coordinates, point, scaled);
      if (guess != null) {
        method.moveIfBelow(method.iterate().value, guess);
      }
      method.setProof(
          DualProof.applies(objective, penalty)
              ? (here, request) -> prove(here, scaled, request)
              : GapProof.NONE);
      return NewtonDriver.minimize(method, goal);
    } finally {
      publishPoint();
    }
  }

  private GapProof.Evidence prove(
      Iterate here, CoordinatePenalty scaled, GapProof.Request request) {
    DualProof proof =
        new DualProof(sample, here.point, here.gradient, here.sums.loss(), scaled, request);
    GapProof.Evidence evidence =
        model.form().solvesIteratively() ? proof.attemptOnFaces(model::solve) : proof.attempt();
    dualDistance = proof.length();
    return evidence;
  }

  @Override
  public double dualDistance() {
    return dualDistance;
  }

  @Override
  public void publishPoint() {
    for (int at = 0; at < point.length; at++) {
      wholePoint[coordinates[at]] = point[at];
    }
  }

  @Override
  public String description() {
    return model.form().description();
  }

  private int wholeCoordinate(int at) {
    int j = at % (columns.length + 1);
    return at / (columns.length + 1) * whole.layout().width() + (j == 0 ? 0 : 1 + columns[j - 1]);
  }

  @Override
  public void close() {
    model.close();
    if (!holdsAll()) {
      objective.close();
    }
  }
}
