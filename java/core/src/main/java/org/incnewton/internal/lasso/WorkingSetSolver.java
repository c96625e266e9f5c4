package org.incnewton.internal.lasso;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.hessian.GlmQuadraticModel;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vectors;

/**
 * Solves one problem for one penalty after another, each from the last one's point and curvature.
 *
 * <p>Where the columns are many, it fits a {@link WorkingSet} of them. A pass over all columns then
 * finds those outside whose slope exceeds l1, and the fit ends only when there is none.
 */
public final class WorkingSetSolver implements PenaltySolver {
  private static final int SMALLEST_SET = 256;

  /** A column whose slope is this share of l1 may soon enter, so a new set takes it along. */
  private static final double NEAR = 0.8;

  /** The share of its gap that a set is solved to, while the next set is sure to differ. */
  private static final double PROVISIONAL = 0.01;

  /** After so many sets none is provisional and each holds the last, so the search must end. */
  private static final int MOST_PROVISIONAL = 25;

  /** The share of the memory that a copy of some columns may take. */
  private static final double COPY_SHARE = 0.25;

  private final GlmObjective objective;
  private final ScaledLoss loss;
  private final int columns;
  private final double[] point;
  private final Iterate here;
  private @Nullable WorkingSet set;

  /** The solver moves {@code point}, which is in the user's coordinates. */
  public WorkingSetSolver(GlmObjective objective, double[] point) {

    this.objective = objective;
    this.point = point;
    loss = new ScaledLoss(objective);
    columns = objective.model.width() - 1;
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
        use(IntStream.range(0, columns).toArray());
      }
      return set != null && set.holdsAll() ? set.solve(penalty, goal) : solveBySets(penalty, goal);
    } finally {
      publishPoint();
    }
  }

  @Override
  public void publishPoint() {
    if (set != null) {
      set.publishPoint();
    }
    loss.toUser(here.point, point);
    centreClasses();
  }

  @Override
  public String description() {
    return "proximal Newton steps" + (set == null ? "" : " with " + set.description());
  }

  private Outcome solveBySets(Penalty penalty, Goal goal) {
    if (Double.isNaN(here.value)) {
      here.evaluate(loss);
    }
    Outcome exact = null;
    for (int round = 0; ; round++) {
      double[] pulls = pulls(penalty);
      boolean[] kept = support();
      int support = count(kept);
      int missing = missing(pulls);
      if (missing == 0 && exact != null) {
        return exact;
      }
      boolean provisional = missing > support / 100 && round < MOST_PROVISIONAL;
      WorkingSet current = set;
      if (current == null || missing > 0) {
        if (current != null && !provisional) {
          Arrays.stream(current.columns).forEach(j -> kept[j] = true);
        }
        current = use(choose(kept, pulls, Math.max(SMALLEST_SET, support)));
      }
      provisional &= !current.holdsAll();
      Outcome outcome = current.solve(penalty, provisional ? goal.provisional(PROVISIONAL) : goal);
      if (current.holdsAll() || outcome.status() != Status.CONVERGED) {
        here.value = Double.NaN;
        return outcome;
      }
      exact = provisional ? null : outcome;
      here.evaluate(loss);
    }
  }

  /** Each column's largest slope over the classes, as a multiple of l1. */
  private double[] pulls(Penalty penalty) {
    double[] scales = objective.model.scaling().scales();
    double[] pulls = new double[columns];
    for (int first = 1; first < point.length; first += columns + 1) {
      for (int j = 0; j < columns; j++) {
        double slope = here.gradient[first + j] / scales[j];
        boolean blocked =
            objective.coordinates.isFixed(1 + j)
                || (slope > 0 ? penalty.lower(j) >= 0 : penalty.upper(j) <= 0);
        if (!blocked && slope != 0) {
          pulls[j] = Math.max(pulls[j], Math.abs(slope) / penalty.l1(j));
        }
      }
    }
    return pulls;
  }

  private boolean[] support() {
    boolean[] support = new boolean[columns];
    for (int first = 1; first < point.length; first += columns + 1) {
      for (int j = 0; j < columns; j++) {
        support[j] |= here.point[first + j] != 0;
      }
    }
    return support;
  }

  /** Counts the columns outside the set that would leave 0. */
  private int missing(double[] pulls) {
    int[] inside = set == null ? new int[0] : set.columns;
    return (int)
        (Arrays.stream(pulls).filter(pull -> pull > 1).count()
            - Arrays.stream(inside).filter(j -> pulls[j] > 1).count());
  }

  /** The kept columns, and up to {@code more} others: those that would lower F most. */
  private int[] choose(boolean[] kept, double[] pulls, int more) {
    Scaling scaling = objective.model.scaling();
    int[] near = IntStream.range(0, columns).filter(j -> !kept[j] && pulls[j] > NEAR).toArray();
    double[] scores = new double[near.length];
    for (int k = 0; k < near.length; k++) {
      int j = near[k];
      double inverseNorm = scaling.scales()[j] * Math.sqrt(scaling.normWeights()[j]);
      scores[k] = (pulls[j] - 1) * (pulls[j] > 1 ? inverseNorm : 1);
    }
    double least = near.length > more ? Vectors.largest(scores, more) : Double.NEGATIVE_INFINITY;
    for (int k = 0; k < near.length; k++) {
      kept[near[k]] = scores[k] >= least;
    }
    int count = count(kept);
    double room =
        COPY_SHARE * Math.min(objective.backend.memory(), Runtime.getRuntime().maxMemory());
    boolean all =
        count > columns / 2
            || ColumnSubset.bytes(objective.task.rows().sample().design(), count) > room;
    return IntStream.range(0, columns).filter(j -> all || kept[j]).toArray();
  }

  private WorkingSet use(int[] chosen) {
    close();
    set = new WorkingSet(objective, chosen, here.point);
    return set;
  }

  /** Centres the positions where a shift that all classes share is free. */
  private void centreClasses() {
    int outputs = objective.model.outputs();
    for (int j = 0; outputs > 1 && j <= columns; j++) {
      if (j > 0 && !objective.penalty().isFree(j - 1)) {
        continue;
      }
      double sum = 0;
      for (int at = j; at < point.length; at += columns + 1) {
        sum += point[at];
      }
      for (int at = j; at < point.length; at += columns + 1) {
        point[at] -= sum / outputs;
      }
    }
  }

  private static int count(boolean[] flags) {
    int count = 0;
    for (boolean flag : flags) {
      count += flag ? 1 : 0;
    }
    return count;
  }

  @Override
  public void close() {
    if (set != null) {
      set.close();
      set = null;
    }
  }
}
