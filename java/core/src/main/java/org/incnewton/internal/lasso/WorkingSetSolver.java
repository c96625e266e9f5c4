package org.incnewton.internal.lasso;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.glm.Costs;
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
  private static final double NEAR_FOR_COPY = 0.8;

  /** A panel is cheap to change, so it takes about what the strong rule would on a fine path. */
  private static final double NEAR_FOR_PANEL = 0.92;

  /** The share of its gap that a set is solved to, while the next set is sure to differ. */
  private static final double PROVISIONAL = 0.01;

  /** After so many sets none is provisional and each holds the last, so the search must end. */
  private static final int MOST_PROVISIONAL = 25;

  /** The share of the memory that a copy of some columns may take. */
  private static final double COPY_SHARE = 0.25;

  /** About the steps that one set takes, and the Hessians among them. */
  private static final double STEPS = 5;

  private static final double REFRESHES = 2;

  private final GlmObjective objective;
  private final ScaledLoss loss;
  private final int width;
  private final double[] point;

  /** In scaled coordinates. Its value is NaN while its gradient is unknown. */
  private final Iterate here;

  private @Nullable WorkingSet set;
  private @Nullable SteepSlopes steepSlopes;
  private @Nullable SlopeScreen screen;
  private boolean holdsAll;
  private int fits;

  /** The solver moves {@code point}, which is in the user's coordinates. */
  public WorkingSetSolver(GlmObjective objective, double[] point) {
    this.objective = objective;
    this.point = point;
    loss = new ScaledLoss(objective);
    width = objective.model.width();
    here = new Iterate(loss.toScaled(point));
  }

  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    try {
      // Rows that are not in memory have no columns to copy.
      if (set == null
          && (penalty.l1() == 0
              || !objective.costs.resident()
              || GlmQuadraticModel.isCheap(objective.costs))) {
        copy(IntStream.range(0, width - 1).toArray());
      }
      return set != null && holdsAll ? set.solve(penalty, goal) : solveBySets(penalty, goal);
    } finally {
      fits++;
      publishPoint();
    }
  }

  private Outcome solveBySets(Penalty penalty, Goal goal) {
    SteepSlopes steep =
        steepSlopes == null ? new SteepSlopes(objective, here.gradient) : steepSlopes;
    steepSlopes = steep;
    if (Double.isNaN(here.value)) {
      pass(steep);
    }
    Outcome exact = null;
    for (int round = 0; ; round++) {
      WorkingSet current = set;
      int[] inside = current == null ? nonZeros() : current.coordinates();
      // After an exact fit, what counts is whether any would move.
      double near =
          exact != null ? 1 : current instanceof CopiedSet ? NEAR_FOR_COPY : NEAR_FOR_PANEL;
      double doubt = exact == null || current == null ? 0 : current.dualDistance();
      SetChoice choice = new SetChoice(objective, here.point, steep, penalty, inside, near, doubt);
      if (choice.missing == 0 && exact != null) {
        return exact;
      }
      int few = current instanceof CopiedSet ? choice.supportSize / 100 : choice.room();
      boolean provisional = choice.missing > few && round < MOST_PROVISIONAL;
      // The second fit shows that there is a path, which a panel may suit better.
      boolean chooseAgain = current instanceof PanelSet || (fits == 1 && objective.costs.dense());
      if (current == null || choice.missing > 0 || (round == 0 && chooseAgain)) {
        // A coordinate that was dropped and came back would be dropped again for ever.
        current = next(choice, provisional || round == 0 ? new int[0] : inside);
      }
      provisional &= !holdsAll;
      Outcome outcome = current.solve(penalty, provisional ? goal.provisional(PROVISIONAL) : goal);
      if (holdsAll || outcome.status() != Status.CONVERGED) {
        here.value = Double.NaN;
        return outcome;
      }
      exact = provisional ? null : outcome;
      findSlopes(current, penalty, steep);
    }
  }

  private int[] nonZeros() {
    return IntStream.range(0, point.length).filter(at -> here.point[at] != 0).toArray();
  }

  private void pass(SteepSlopes steep) {
    here.evaluate(loss);
    steep.forget();
  }

  private void findSlopes(WorkingSet current, Penalty penalty, SteepSlopes steep) {
    if (!(current instanceof PanelSet panel
        && objective.task.rows().sample().design() instanceof DenseRows dense)) {
      pass(steep);
      return;
    }
    if (screen == null) {
      screen = new SlopeScreen(objective, dense, steep);
    }
    if (!screen.estimate(panel, penalty)) {
      pass(steep);
      screen.learn(panel);
    }
  }

  /** Makes the next set, which also holds {@code kept}, in the cheaper of the two ways. */
  private WorkingSet next(SetChoice choice, int[] kept) {
    BitSet chosen = choice.choose();
    for (int at : kept) {
      chosen.set(at, !objective.coordinates.isFixed(at));
    }
    int[] coordinates = new int[chosen.cardinality()];
    BitSet columns = new BitSet(width);
    for (int i = 0, at = -1; i < coordinates.length; i++) {
      at = chosen.nextSetBit(at + 1);
      coordinates[i] = at;
      if (at % width > 0) {
        columns.set(at % width - 1);
      }
    }
    double free = choice.supportSize + Math.min(choice.missing, choice.room()) / 2.0;
    // Along a path a panel of dense rows is screened, where a copy is checked by a pass.
    double check = fits > 0 && objective.costs.dense() ? objective.costs.pass() : 0;
    if (panelCost(free, coordinates.length) < copyCost(columns.cardinality()) + check) {
      PanelSet panel =
          set instanceof PanelSet present
              ? present
              : replaceSet(new PanelSet(objective, here.point));
      panel.use(coordinates);
      return panel;
    }
    boolean all = columns.cardinality() > width / 2 || copyBytes(columns.cardinality()) > room();
    return copy(all ? IntStream.range(0, width - 1).toArray() : columns.stream().toArray());
  }

  private double panelCost(double free, int size) {
    if (copyBytes(Math.min(size, width)) + Double.BYTES * free * free / 2 > room()) {
      return Double.POSITIVE_INFINITY;
    }
    double perColumn = entriesPerColumn();
    // Constant curvature is factored once, and a panel that is in use has done most of that.
    double factors =
        !objective.spec.loss().isQuadratic() ? REFRESHES : set instanceof PanelSet ? 0 : 1;
    return factors * PanelSet.factorCost(free, perColumn, objective.costs)
        + STEPS * PanelSet.stepCost(free, size, perColumn, objective.costs);
  }

  private double copyCost(int columns) {
    Costs all = objective.costs;
    double stored = columns * entriesPerColumn() / all.rows();
    return GlmQuadraticModel.fitCost(
        all.withColumns(columns, stored, all.dense()), REFRESHES, STEPS);
  }

  /** In sparse rows the columns that matter are the frequent ones, so a panel knows best. */
  private double entriesPerColumn() {
    return set instanceof PanelSet panel
        ? panel.panel.entries(1)
        : objective.task.rows().counts().entries() / (width - 1);
  }

  private double copyBytes(int columns) {
    return ColumnSubset.bytes(objective.task.rows().sample().design(), columns);
  }

  private double room() {
    return COPY_SHARE * Math.min(objective.backend.memory(), Runtime.getRuntime().maxMemory());
  }

  private WorkingSet copy(int[] columns) {
    // The last set goes first, so that two copies are never held at once.
    close();
    holdsAll = columns.length == width - 1;
    return replaceSet(new CopiedSet(objective, columns, here.point));
  }

  private <S extends WorkingSet> S replaceSet(S next) {
    close();
    set = next;
    return next;
  }

  @Override
  public void publishPoint() {
    if (set == null) {
      loss.toUser(here.point, point);
    } else {
      set.publishPoint();
      loss.toUser(here.point, set.coordinates(), point);
    }
    centreClasses();
  }

  /** Centres the positions where a shift that all classes share is free. */
  private void centreClasses() {
    int outputs = objective.model.outputs();
    if (outputs == 1) {
      return;
    }
    int[] free = objective.penalty().freeColumns();
    for (int i = -1; i < free.length; i++) {
      int position = i < 0 ? 0 : 1 + free[i];
      double sum = 0;
      for (int at = position; at < point.length; at += width) {
        sum += point[at];
      }
      for (int at = position; at < point.length; at += width) {
        point[at] -= sum / outputs;
      }
    }
  }

  @Override
  public String description() {
    return "proximal Newton steps"
        + (holdsAll ? "" : " on a working set")
        + (set == null ? "" : " with " + set.description());
  }

  @Override
  public void close() {
    if (set != null) {
      set.close();
      set = null;
    }
  }
}
