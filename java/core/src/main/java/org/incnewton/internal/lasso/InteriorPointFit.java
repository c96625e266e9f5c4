package org.incnewton.internal.lasso;

import java.util.Arrays;
import java.util.Optional;
import org.incnewton.Status;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.hessian.ExactHessian;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.proof.DualProof;
import org.incnewton.internal.proof.ProofSample;
import org.incnewton.internal.solve.GapProof;
import org.incnewton.internal.solve.GapThreshold;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.vector.Vectors;

/** Follows the {@link CentralPath} once, and tries to prove its end with the same exact Hessian. */
final class InteriorPointFit implements AutoCloseable {
  private final GlmObjective objective;
  private final Penalty penalty;
  private final double[] point;
  private final ScaledLoss loss;
  private final CoordinatePenalty scaled;
  private final ExactHessian hessian;
  private final CentralPath path;
  private boolean[] factoredFace = {};

  /** The point is the best so far, in the user's coordinates. */
  InteriorPointFit(GlmObjective objective, Penalty penalty, double[] point) {
    this.objective = objective;
    this.penalty = penalty;
    this.point = point;
    loss = new ScaledLoss(objective);
    scaled = loss.penalty(penalty);
    hessian = new ExactHessian(objective, penalty);
    double largest = Vectors.largest(loss.toScaled(point));
    path = new CentralPath(objective, scaled, hessian, largest > 0 ? largest : 1);
  }

  /** About its work; infinite where it does not apply. */
  static double cost(GlmObjective objective) {
    return objective.loss().isConvex()
        ? CentralPath.USUAL_STEPS * ExactHessian.stepCost(objective)
        : Double.POSITIVE_INFINITY;
  }

  /**
   * Moves the point, unless its objective {@code value} is the better. The result is empty if the
   * path did not reach its end.
   */
  Optional<Outcome> run(Goal goal, double value) {
    Monitor monitor = objective.monitor();
    double least = objective.task().leastLoss();
    boolean ended =
        path.follow(
            least < value ? least : value,
            now -> monitor.cancelled() || monitor.isAtLimit() || goal.handOver().test(now));
    Outcome outcome = ended ? judge(goal) : null;
    if (path.here.value < value || (outcome != null && outcome.status() == Status.CONVERGED)) {
      loss.toUser(path.here.point, point);
      objective.coordinates().projectFreeColumns(point);
    }
    return Optional.ofNullable(outcome);
  }

  private Outcome judge(Goal goal) {
    Iterate end = path.here;
    GapThreshold thresholds =
        new GapThreshold(() -> hessian.roundingFloor(end.point), goal, end.value);
    double threshold = thresholds.ofObjective(end);
    if (path.hasLanded()
        && DualProof.applies(objective, penalty)
        && objective.loss().rowsAreIndependent()) {
      GapProof.Request request = new GapProof.Request(path.gap(), threshold, true, true);
      DualProof proof =
          new DualProof(
              new ProofSample(objective),
              end.point,
              end.gradient,
              end.sums.loss(),
              scaled,
              request);
      double bound = proof.attemptOnFaces(this::solveOnFace).bound();
      // No objective is below the loss of perfect predictions.
      double aboveLeast = Math.abs(end.value - objective.task().leastLoss());
      bound = aboveLeast < bound ? aboveLeast : bound;
      if (bound <= threshold) {
        return Outcome.proved(end.value, thresholds.widened(bound, end), threshold);
      }
    }
    String steps = Outcome.count(objective.monitor().iterations(), "step");
    return Outcome.limit(false, steps, end.value, path.gap(), threshold);
  }

  private void solveOnFace(boolean[] face, double[] vector) {
    if (!Arrays.equals(face, factoredFace)) {
      factoredFace = face.clone();
      double[] shift = new double[face.length];
      Arrays.setAll(
          shift, j -> face[j] ? scaled.l2()[j] + path.leastRidge() : Double.POSITIVE_INFINITY);
      hessian.factor(shift);
    }
    hessian.solve(vector);
  }

  @Override
  public void close() {
    hessian.close();
  }
}
