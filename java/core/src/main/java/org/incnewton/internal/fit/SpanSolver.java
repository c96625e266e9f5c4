package org.incnewton.internal.fit;

import java.util.Arrays;
import org.incnewton.Status;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.hessian.Rank;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.span.ColumnsApart;
import org.incnewton.internal.span.RowSpan;
import org.incnewton.internal.vector.Vectors;

/**
 * Solves a ridge problem, with a few bounds or none, in a {@link RowSpan}, and checks each answer
 * by a pass over the rows themselves. A Gram matrix squares the columns' spread of sizes, so it can
 * lose the small ones. The check then fails, and ordinary steps on all columns go on from there.
 */
final class SpanSolver implements PenaltySolver {
  /**
   * The share of the tolerance for the smaller fit; the rest is for what the span may have lost.
   */
  private static final double SHARE = 0.5;

  private final GlmObjective whole;
  private final Rank rank;
  private final double[] point;
  private final RowSpan span;
  private final GlmObjective reduced;
  private final double[] reducedPoint;
  private PenaltySolver solver;
  private boolean abandoned;

  SpanSolver(GlmObjective whole, Rank rank, double[] point, boolean warm) {
    this.whole = whole;
    this.rank = rank;
    this.point = point;
    span = spanOf(whole);
    whole.monitor().countPasses(1);
    Rank reducedRank = Rank.of(span.task(), whole.backend(), whole.monitor());
    reduced = new GlmObjective(span.task(), whole.backend(), whole.monitor());
    Arrays.stream(reducedRank.dependentColumns()).forEach(reduced.coordinates()::fixColumn);
    reducedPoint = span.reduce(point);
    solver = open(reduced, reducedRank, reducedPoint, warm);
  }

  /** A checkpoint from a release that kept no outsized column apart goes on in its own span. */
  private static RowSpan spanOf(GlmObjective whole) {
    GlmTask task = whole.task();
    RowSpan span = new RowSpan(task, whole.backend(), whole.threads());
    int saved = whole.monitor().savedDimension();
    return saved == 0 || saved == span.task().model().dimension()
        ? span
        : new RowSpan(
            task, ColumnsApart.unspannable(task.penalty()), whole.backend(), whole.threads());
  }

  private static PenaltySolver open(GlmObjective in, Rank rank, double[] point, boolean warm) {
    return FitPlan.Solver.inAllColumns(in.task().penalty()).open(in, rank, point, warm);
  }

  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    if (!abandoned) {
      Penalty own = span.task().penalty().withL2(penalty.l2());
      Outcome outcome =
          solver.solve(own, Goal.objective(SHARE * goal.tolerance()).handingOver(goal.handOver()));
      publishPoint();
      reduced.coordinates().setPenalty(own);
      whole.coordinates().setPenalty(penalty);
      Iterate here = new Iterate(point).evaluate(whole);
      boolean stopped =
          outcome.status() == Status.CANCELLED || outcome.status() == Status.CYCLES_DONE;
      double lost = outcome.status() == Status.CONVERGED ? lost(here, outcome) : Double.NaN;
      double threshold = goal.tolerance() * Math.abs(here.value);
      boolean serves = lost <= (1 - SHARE) * threshold;
      // A gap is a squared distance, and the two errors need not be at right angles.
      double bound = Math.pow(Math.sqrt(outcome.gapBound()) + Math.sqrt(lost), 2);
      if (serves && bound <= threshold) {
        return Outcome.proved(here.value, bound, threshold);
      } else if (stopped
          || (serves && own.penalisesAny() && Double.isInfinite(outcome.gapBound()))) {
        return new Outcome(outcome.status(), outcome.message(), here.value);
      }
      abandon(here.isFinite());
    }
    return solver.solve(penalty, goal);
  }

  /**
   * What the mapping back added to F, and what the gradient outside the span could still gain.
   *
   * <p>An error in the Gram matrix moves the loss, to first order, by −2 times what it moves the
   * ridge. That can cancel the second-order rise in F, which is gap, so the rise is found apart.
   */
  private double lost(Iterate here, Outcome outcome) {
    Iterate there = new Iterate(reducedPoint).evaluate(reduced);
    double inside = span.reducedSquaredLength(there.gradient);
    double outside = Math.abs(span.squaredLength(here.gradient) - inside);
    double added = here.value - outcome.objective();
    double rise = Math.abs(2 * added - (here.sums.loss() - there.sums.loss()));
    return Math.abs(added) + rise + outside / (2 * whole.penalty().l2());
  }

  private void abandon(boolean pointServes) {
    if (!pointServes) {
      Vectors.copy(whole.task().nullStart(), point);
    }
    solver.close();
    solver = open(whole, rank, point, true);
    abandoned = true;
  }

  @Override
  public void publishPoint() {
    solver.publishPoint();
    if (!abandoned) {
      span.expand(reducedPoint, point);
    }
  }

  @Override
  public String description() {
    return solver.description() + (abandoned ? "" : ", in the span of the rows");
  }

  @Override
  public void close() {
    solver.close();
    reduced.close();
  }
}
