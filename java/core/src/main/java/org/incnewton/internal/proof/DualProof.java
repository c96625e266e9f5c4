package org.incnewton.internal.proof;

import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.proof.DualityGap.Scope;
import org.incnewton.internal.solve.GapProof;
import org.incnewton.internal.solve.GapProof.Evidence;
import org.incnewton.internal.solve.GapProof.Request;
import org.incnewton.internal.spi.Precision;

/**
 * One attempt to close a {@link DualityGap}, with the cheapest correction that can. Where that
 * would cost more than a further step, it leaves the gap open: each step makes the next attempt
 * cheaper.
 */
public final class DualProof {
  /** Work, as {@link Costs} counts it, that is too little to save. */
  private static final double NEGLIGIBLE_WORK = 2e5;

  /** What an attempt may cost in passes, and what each step so far adds to that. */
  private static final double USUAL_PASSES = 0.4;

  private static final double PASSES_PER_STEP = 0.03;

  /** What it may cost where steps would not help: so many passes, and this work besides. */
  private static final double MOST_PASSES = 20;

  private static final double MOST_WORK = 1e9;

  /** A correction on all rows gives about this multiple of the true gap, and a little to spare. */
  private static final double WIDTH = 4;

  private static final int FEWEST_ROWS = 256;
  private static final int ROWS_PER_COORDINATE = 4;
  private static final int GROWTH = 6;

  /** Reading a row on one thread for each output, in passes over it. */
  private static final double HOST_READINGS = 6;

  private final GlmObjective objective;
  private final ProofSample sample;
  private final Costs costs;
  private final Request request;
  private final double[] userPoint;
  private final double[] ridge;
  private final DualityGap gap;

  /**
   * The vectors are in scaled coordinates.
   *
   * @param gradient that of the loss alone
   */
  public DualProof(
      ProofSample sample,
      double[] point,
      double[] gradient,
      double loss,
      CoordinatePenalty penalty,
      Request request) {
    this(sample, point, new double[point.length], gradient, loss, penalty, request);
    new ScaledLoss(objective).toUser(point, userPoint);
  }

  private DualProof(
      ProofSample sample,
      double[] point,
      double[] userPoint,
      double[] gradient,
      double loss,
      CoordinatePenalty penalty,
      Request request) {
    this.sample = sample;
    objective = sample.objective;
    this.request = request;
    costs = objective.task().costs();
    this.userPoint = userPoint;
    ridge = penalty.l2();
    gap = new DualityGap(point, gradient, penalty, loss - objective.task().leastLoss());
  }

  /**
   * Whether a model has a duality gap to close. Without a penalty, v would have to be exactly 0.
   */
  public static boolean applies(GlmObjective objective, Penalty penalty) {
    return penalty.penalisesAny() && objective.loss().isConvex();
  }

  /**
   * The proof for a method that works in the user's coordinates under the objective's ridge.
   *
   * @param solve with its Hessian, in scaled coordinates
   */
  public static GapProof underRidge(GlmObjective objective, Consumer<double[]> solve) {
    if (!applies(objective, objective.penalty())) {
      return GapProof.NONE;
    }
    ProofSample sample = new ProofSample(objective);
    return (here, request) -> {
      objective.rows().workspace().freeScratch();
      ScaledLoss coordinates = new ScaledLoss(objective);
      CoordinatePenalty penalty = coordinates.penalty(objective.penalty());
      double[] user = here.pointVector.read();
      double[] point = coordinates.toScaled(user);
      double[] gradient = here.gradientVector.read().clone();
      coordinates.scaleGradient(gradient);
      for (int j = 0; j < gradient.length; j++) {
        gradient[j] -= penalty.l2()[j] * point[j];
      }
      DualProof proof =
          new DualProof(sample, point, user, gradient, here.sums.loss(), penalty, request);
      Evidence found = proof.attempt();
      boolean needsSolve = !found.binding() || request.isLastResort();
      return found.bound() > request.threshold() && request.exact() && needsSolve
          ? proof.attemptWith(solve)
          : found;
    };
  }

  public Evidence attempt() {
    int needed = gap.faceSize(Scope.WITHOUT_RIDGE);
    int all = gap.faceSize(Scope.ALL);
    double most = MOST_PASSES * costs.pass() + MOST_WORK;
    double least = cost(needed, fewestRows(needed));
    if (least > most) {
      int unpenalised = gap.faceSize(Scope.UNPENALISED);
      tryGrowing(Scope.UNPENALISED, unpenalised, fewestRows(unpenalised), costs.pass());
      return new Evidence(gap.bound(), false);
    }
    double passes = USUAL_PASSES + PASSES_PER_STEP * objective.monitor().iterations();
    boolean last = request.isLastResort();
    double budget = last ? most : Math.max(2 * least, passes * costs.pass() + NEGLIGIBLE_WORK);
    double rows =
        request.gap() > 0 ? WIDTH * request.gap() / request.threshold() * costs.rows() : 0;
    // The intercepts alone hold a small part of the gap.
    double few = needed > costs.outputs() ? rows : 0;
    boolean closed =
        needed < all
            && gap.ridgePart() <= request.threshold()
            && tryGrowing(Scope.WITHOUT_RIDGE, needed, few, budget);
    if (!closed) {
      tryGrowing(Scope.ALL, all, rows, budget);
    }
    return new Evidence(
        gap.bound(),
        !last || cost(all, costs.rows()) <= most || (!request.stalled() && needed < all));
  }

  private Evidence attemptWith(Consumer<double[]> solve) {
    tryOn(Scope.ALL, objective.components(), solve);
    return new Evidence(gap.bound(), true);
  }

  /**
   * In place of {@link #attempt}, for a method whose Hessian has a structure that a matrix of the
   * proof's own would lose. It waits until that Hessian is exact, and so refines in few passes.
   */
  public Evidence attemptOnFaces(BiConsumer<boolean[], double[]> solve) {
    if (request.exact()) {
      try (SampleCorrection correction =
          new SampleCorrection(sample, userPoint, ridge, objective.components(), solve)) {
        gap.tryCorrected(correction, Scope.FREE_FIRST, request.threshold());
      }
    }
    return new Evidence(gap.bound(), false);
  }

  /** See {@link DualityGap#length}. */
  public double length() {
    return gap.length();
  }

  private boolean tryGrowing(Scope scope, int size, double wanted, double budget) {
    double held = objective.heldRows().rows();
    double rows = Math.max(wanted, fewestRows(size));
    while (true) {
      rows = rows > held || 2 * rows > costs.rows() ? costs.rows() : rows;
      if (!(cost(size, rows) <= budget)) {
        return false;
      } else if (tryOn(scope, (int) rows, null)) {
        return true;
      } else if (rows == costs.rows()) {
        return false;
      } else if (gap.isInfeasible() && sample.coverColumns()) {
        continue;
      }
      rows = rows < held ? Math.min(GROWTH * rows, held) : costs.rows();
    }
  }

  private boolean tryOn(Scope scope, int rows, @Nullable Consumer<double[]> solve) {
    if (!objective.loss().rowsAreIndependent()) {
      try (ComposedCorrection correction =
          new ComposedCorrection(objective, userPoint, ridge, solve)) {
        return gap.tryCorrected(correction, scope, request.threshold());
      }
    }
    try (SampleCorrection correction =
        new SampleCorrection(
            sample, userPoint, ridge, rows, solve == null ? null : (face, v) -> solve.accept(v))) {
      return gap.tryCorrected(correction, scope, request.threshold());
    }
  }

  private double fewestRows(int size) {
    return objective.loss().rowsAreIndependent()
        ? Math.min(costs.rows(), Math.max(FEWEST_ROWS, ROWS_PER_COORDINATE * size))
        : costs.rows();
  }

  private double cost(double size, double spread) {
    double held = objective.heldRows().rows();
    double rows = spread < held ? Math.min(held, spread + sample.extraRows()) : spread;
    long memory = Math.min(Runtime.getRuntime().maxMemory(), objective.backend().memory());
    if (4 * Double.BYTES * size * size > costs.freeBytes(memory)) {
      return Double.POSITIVE_INFINITY;
    }
    Costs face = new Costs(rows, size, 1, size, true, true, Double.BYTES, costs.rates());
    Costs taken =
        new Costs(
            rows,
            costs.width(),
            costs.outputs(),
            costs.perRow(),
            costs.dense(),
            true,
            Double.BYTES,
            costs.rates());
    double stored = Math.min(size, costs.perRow() * costs.outputs());
    double term =
        (costs.dense() && costs.outputs() == 1) || !objective.loss().rowsAreIndependent()
            ? face.term(Precision.FLOAT64)
            : stored + costs.rates().sparseUpdate() * stored * stored / 2;
    double fetching = rows > held ? 2 * costs.pass() : 0;
    return HOST_READINGS * taken.pass()
        + rows * term
        + face.factor(size, Precision.FLOAT64)
        + fetching;
  }
}
