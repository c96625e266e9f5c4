package org.incnewton.internal.groups;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.columns.ColumnProducts;
import org.incnewton.internal.columns.KnownGradients;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.ComposedLoss;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.HeapCheck;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.penalty.GroupNorm;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.proof.DualProof;
import org.incnewton.internal.solve.Extrapolation;
import org.incnewton.internal.solve.GapProof;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.GroupStep;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.NewtonDriver;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.PredictorLoss;
import org.incnewton.internal.vector.Vectors;

/**
 * The group lasso, on a working set of the groups. A pass over all columns, or an estimate from
 * {@link KnownGradients}, then finds the groups outside whose slopes exceed their l1, and the fit
 * ends only when there is none.
 */
public final class GroupLassoSolver implements PenaltySolver {
  /** A set takes along the groups whose KKT ratio is above this, as they may soon move. */
  private static final double NEAR = 0.92;

  private static final int FEWEST_ADDED = 64;

  /** The share of its gap that a set is solved to, while the next set is sure to differ. */
  private static final double PROVISIONAL = 0.01;

  /** After so many sets none is provisional and each holds the last, so the search must end. */
  private static final int MOST_PROVISIONAL = 25;

  private final GlmObjective objective;
  private final ScaledLoss whole;
  private final GroupColumns groups;
  private final ColumnProducts columns;
  private final PredictorLoss loss;
  private final KnownGradients known;
  private final FacePreconditioner preconditioner;
  private final Extrapolation path = new Extrapolation();
  private final double[] userPoint;

  /** In scaled coordinates. Outside the set its gradient may be an estimate. */
  private final Iterate here;

  /** The loss's gradient in the margins, by output and row. */
  private final double[][] slopes;

  /** Brings {@link #here}'s point up to date in the middle of a fit. */
  private Runnable publishing = () -> {};

  private double lastLoss = Double.NaN;
  private double dualDistance;

  /** The solver moves {@code point}, which is in the user's coordinates. */
  public GroupLassoSolver(GlmObjective objective, double[] point) {
    this.objective = objective;
    userPoint = point;
    whole = new ScaledLoss(objective);
    here = new Iterate(whole.toScaled(point));
    groups = new GroupColumns(objective, (GroupNorm) objective.task().penalty().norm());
    LabelledRows rows = objective.task().rows().resident().orElseThrow();
    columns = new ColumnProducts(rows.design(), objective.model(), objective.threads());
    loss = objective.loss().on(rows, columns.outputs, columns.kernels);
    slopes = new double[columns.outputs][columns.rows];
    known = new KnownGradients(objective);
    preconditioner = new FacePreconditioner(objective);
  }

  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    try {
      if (Double.isNaN(here.value)) {
        here.evaluate(whole);
      }
      Outcome outcome = solveBySets(penalty, goal);
      if (outcome.status() == Status.CONVERGED) {
        path.add(penalty.l1(), here.point);
      } else {
        here.value = Double.NaN;
      }
      return outcome;
    } finally {
      publishPoint();
    }
  }

  private Outcome solveBySets(Penalty penalty, Goal goal) {
    BitSet inside = groups.support(here.point);
    Outcome exact = null;
    for (int round = 0; ; round++) {
      double[] ratios = groups.ratios(here.gradient, penalty, exact == null ? 0 : dualDistance);
      inside.stream().forEach(group -> ratios[group] = 0);
      long missing = Arrays.stream(ratios).filter(ratio -> ratio > 1).count();
      if (missing == 0 && exact != null) {
        return exact;
      }
      int room = Math.max(FEWEST_ADDED, inside.cardinality());
      boolean provisional = missing > room && round < MOST_PROVISIONAL;
      double least = Math.max(NEAR, ratios.length > room ? Vectors.largest(ratios, room) : 0);
      for (int group = 0; group < ratios.length; group++) {
        inside.set(group, inside.get(group) || ratios[group] >= least);
      }
      double[] guess = round == 0 ? path.at(penalty.l1()) : null;
      Outcome outcome =
          solveOn(inside, penalty, provisional ? goal.provisional(PROVISIONAL) : goal, guess);
      if (outcome.status() != Status.CONVERGED) {
        return outcome;
      }
      exact = provisional ? null : outcome;
      // A group that was dropped and came back would be dropped again for ever.
      inside = provisional ? groups.support(here.point) : inside;
      findSlopes(inside, penalty);
    }
  }

  private Outcome solveOn(BitSet inside, Penalty penalty, Goal goal, @Nullable double[] guess) {
    int[] coordinates = groups.coordinates(inside, true);
    requireRoom(coordinates.length / columns.outputs);
    columns.hold(coordinates);
    GroupSet set = new GroupSet(columns, groups, coordinates, penalty);
    double[] point = set.gather(here.point);
    publishing = () -> set.scatter(point, here.point);
    ComposedLoss composed =
        new ComposedLoss(set.operator(set.places(group -> true)), set.size(), loss, slopes);
    GroupSearch search = new GroupSearch(set, loss, preconditioner, objective.meanWeight());
    GroupStep step = new GroupStep(composed, set.penalty, search, objective.monitor(), point);
    if (guess != null) {
      step.moveIfBelow(
          lastLoss + set.penalty.value(point), sameZeros(set, point, set.gather(guess)));
    }
    GroupGap proof = new GroupGap(objective, set, composed, search, slopes);
    step.setProof(DualProof.applies(objective, penalty) ? proof : GapProof.NONE);
    Outcome outcome = NewtonDriver.minimize(step, goal);
    composed.returnTo(point);
    publishing.run();
    lastLoss = step.iterate().sums.loss();
    dualDistance = proof.distance();
    return outcome;
  }

  /**
   * Sets a guess to 0 in the groups that are 0 at the point, and in those that it takes through 0.
   */
  private static double[] sameZeros(GroupSet set, double[] point, double[] guess) {
    double[] agreement = set.penalty.dots(point, guess);
    int[] own = set.penalty.groups();
    Arrays.setAll(
        guess, j -> agreement[own[j]] > 0 || set.penalty.l1()[own[j]] == 0 ? guess[j] : 0);
    return guess;
  }

  private void requireRoom(int count) {
    // Dense columns are held in float32 as well.
    double bytes = 1.5 * ColumnSubset.bytes(objective.heldRows().design(), count);
    HeapCheck.requireCopy(
        objective.task(), bytes, "the group lasso's copy of " + count + " columns");
  }

  /** Brings the gradient up to date, at least wherever a group outside the set may move. */
  private void findSlopes(BitSet inside, Penalty penalty) {
    if (known.isEmpty() || !screen(inside, penalty)) {
      here.evaluate(whole);
      known.learn(columns, slopes, here.gradient);
    }
  }

  private boolean screen(BitSet inside, Penalty penalty) {
    double error = 0;
    for (int k = 0; k < columns.outputs; k++) {
      KnownGradients.Estimate estimate = known.estimate(k, slopes[k]);
      known.combine(
          estimate,
          groups.layout.coordinate(k, 0),
          groups.layout.coordinate(k + 1, -1),
          here.gradient);
      error = Math.hypot(error, estimate.error());
    }
    double[] ratios = groups.ratios(here.gradient, penalty, error + dualDistance);
    BitSet doubtful = new BitSet();
    for (int group = 0; group < ratios.length; group++) {
      doubtful.set(group, !(ratios[group] <= 1) && !inside.get(group));
    }
    int held = groups.coordinates(inside, true).length;
    return known.readExactly(
        columns, held, groups.coordinates(doubtful, false), slopes, here.gradient);
  }

  @Override
  public void publishPoint() {
    publishing.run();
    whole.toUser(here.point, userPoint);
    objective.coordinates().projectFreeColumns(userPoint);
  }

  @Override
  public String description() {
    return "Newton steps on a working set of groups, by conjugate gradients";
  }

  @Override
  public void close() {
    preconditioner.close();
    columns.close();
  }
}
