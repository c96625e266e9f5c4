package org.incnewton.internal.lasso;

import java.util.stream.IntStream;
import org.incnewton.Status;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.hessian.GlmQuadraticModel;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.Outcome;

/**
 * Proximal Newton steps for an L1 penalty or bounds. Where the columns are many, it fits a {@link
 * WorkingSet} of them. A pass over all columns, or a {@link SlopeScreen}, then finds those outside
 * whose slope exceeds l1, and the fit ends only when there is none.
 */
public final class WorkingSetSolver implements PenaltySolver {
  /** A set takes along the coordinates whose slope is this share of l1, as they may soon move. */
  private static final double NEAR = 0.8;

  /** One that is cheap to change takes about what the strong rule would on a fine path. */
  private static final double NEAR_IF_CHEAP = 0.92;

  /** The share of its gap that a set is solved to, while the next set is sure to differ. */
  private static final double PROVISIONAL = 0.01;

  /** After so many sets none is provisional and each holds the last, so the search must end. */
  private static final int MOST_PROVISIONAL = 25;

  private final GlmObjective objective;
  private final ScaledLoss loss;

  private final double[] point;

  /** In scaled coordinates. Its value is NaN while its gradient is unknown. */
  private final Iterate here;

  private final WorkingSets sets;
  private final SteepSlopes steep;
  private final SlopeScreen screen;
  private int fits;

  /** The solver moves {@code point}, which is in the user's coordinates. */
  public WorkingSetSolver(GlmObjective objective, double[] point) {
    this.objective = objective;
    this.point = point;
    loss = new ScaledLoss(objective);

    here = new Iterate(loss.toScaled(point));
    sets = new WorkingSets(objective, here.point);
    steep = new SteepSlopes(objective, here.gradient);
    screen = new SlopeScreen(objective, steep);
  }

  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    try {
      WorkingSet set = sets.present();
      if (set == null && !setsPay(penalty)) {
        set = sets.all();
      }
      return set != null && sets.holdsAll() ? set.solve(penalty, goal) : solveBySets(penalty, goal);
    } finally {
      fits++;
      publishPoint();
    }
  }

  /** Rows that are not in memory have no columns to copy, and a set holds all that have no l1. */
  private boolean setsPay(Penalty penalty) {
    return penalty.l1() > 0
        && objective.costs().resident()
        && !GlmQuadraticModel.isCheap(objective.costs())
        && (penalty.penalisesAll() || mostHaveL1(penalty));
  }

  private static boolean mostHaveL1(Penalty penalty) {
    return IntStream.range(0, penalty.columns()).filter(j -> penalty.l1(j) > 0).count()
        > penalty.columns() / 2;
  }

  private Outcome solveBySets(Penalty penalty, Goal goal) {
    if (Double.isNaN(here.value)) {
      pass();
    }
    Outcome exact = null;
    for (int round = 0; ; round++) {
      WorkingSet current = sets.present();
      boolean cheap = current == null || current.isCheapToChange();
      int[] inside = current == null ? nonZeros() : current.coordinates();
      // After an exact fit, what counts is whether any would move.
      double near = exact != null ? 1 : cheap ? NEAR_IF_CHEAP : NEAR;
      double doubt = exact == null || current == null ? 0 : current.dualDistance();
      SetChoice choice = new SetChoice(objective, here.point, steep, penalty, inside, near, doubt);
      if (choice.missing == 0 && exact != null) {
        return exact;
      }
      int few = cheap ? choice.room() : choice.supportSize / 100;
      boolean provisional = choice.missing > few && round < MOST_PROVISIONAL;
      // The second fit shows that there is a path, which another kind of set may suit better.
      boolean chooseAgain = cheap || (fits == 1 && objective.costs().dense());
      if (current == null || choice.missing > 0 || (round == 0 && chooseAgain)) {
        // A coordinate that was dropped and came back would be dropped again for ever.
        int[] kept = provisional || round == 0 ? new int[0] : inside;
        current = sets.next(choice, kept, screen, fits > 0);
      }
      provisional &= !sets.holdsAll();
      Outcome outcome = current.solve(penalty, provisional ? goal.provisional(PROVISIONAL) : goal);
      if (sets.holdsAll() || outcome.status() != Status.CONVERGED) {
        here.value = Double.NaN;
        return outcome;
      }
      exact = provisional ? null : outcome;
      current.findSlopes(penalty, this::pass);
    }
  }

  private int[] nonZeros() {
    return IntStream.range(0, point.length).filter(at -> here.point[at] != 0).toArray();
  }

  private void pass() {
    here.evaluate(loss);
    steep.forget();
  }

  @Override
  public void publishPoint() {
    WorkingSet set = sets.present();
    if (set == null) {
      loss.toUser(here.point, point);
    } else {
      set.publishPoint();
      loss.toUser(here.point, set.coordinates(), point);
    }
    objective.coordinates().projectFreeColumns(point);
  }

  @Override
  public String description() {
    WorkingSet set = sets.present();
    return "proximal Newton steps"
        + (sets.holdsAll() ? "" : " on a working set")
        + (set == null ? "" : " with " + set.description());
  }

  @Override
  public void close() {
    sets.close();
  }
}
