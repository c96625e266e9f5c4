package org.incnewton.internal.glm;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.data.Outline;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.solve.Vectors;
import org.incnewton.internal.spi.Scaling;

/**
 * Solves one problem for one penalty after another, each from the last one's point and curvature.
 *
 * <p>Where the columns are many, it fits a {@link WorkingSet} of them. A pass over all columns then
 * finds those outside whose slope exceeds l1, and the fit ends only when there is none.
 */
public final class ElasticNetSolver implements AutoCloseable {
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
  public ElasticNetSolver(GlmObjective objective, double[] point) {
    if (objective.monitor.settings().method() != Method.AUTO) {
      throw new InvalidInputException(
          "the incremental method takes one smooth objective; for an L1 penalty or a path of"
              + " penalties, use the default method");
    }
    this.objective = objective;
    this.point = point;
    loss = new ScaledLoss(objective);
    columns = objective.problem.width() - 1;
    here = new Iterate(loss.toScaled(point));
  }

  public Outcome solve(double l1, double l2, double tolerance) {
    try {
      if (set == null && (l1 == 0 || streams() || GlmQuadraticModel.isCheap(objective))) {
        use(IntStream.range(0, columns).toArray());
      }
      return set != null && set.holdsAll()
          ? set.solve(l1, l2, tolerance, 0)
          : solveBySets(l1, l2, tolerance);
    } finally {
      loss.toUser(here.point, point);
      centreClasses(l1 == 0 ? columns + 1 : 1);
    }
  }

  /** Rows that are not in memory have no columns to copy. */
  private boolean streams() {
    return objective.problem.design() instanceof Outline;
  }

  private Outcome solveBySets(double l1, double l2, double tolerance) {
    if (Double.isNaN(here.value)) {
      here.evaluate(loss);
    }
    Outcome exact = null;
    for (int round = 0; ; round++) {
      double[] pulls = pulls(l1);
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
      Outcome outcome = current.solve(l1, l2, tolerance, provisional ? PROVISIONAL : 0);
      if (current.holdsAll() || outcome.status() != Status.CONVERGED) {
        here.value = Double.NaN;
        return outcome;
      }
      exact = provisional ? null : outcome;
      here.evaluate(loss);
    }
  }

  /** Each column's largest slope over the classes, as a multiple of l1. */
  private double[] pulls(double l1) {
    double[] scales = objective.problem.scaling().scales();
    double[] pulls = new double[columns];
    for (int first = 1; first < point.length; first += columns + 1) {
      for (int j = 0; j < columns; j++) {
        pulls[j] = Math.max(pulls[j], Math.abs(here.gradient[first + j]) / scales[j] / l1);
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
    Scaling scaling = objective.problem.scaling();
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
        count > columns / 2 || ColumnSubset.bytes(objective.problem.design(), count) > room;
    return IntStream.range(0, columns).filter(j -> all || kept[j]).toArray();
  }

  private WorkingSet use(int[] chosen) {
    close();
    set = new WorkingSet(objective, chosen, here.point);
    return set;
  }

  /** Centres the first {@code count} positions, where a shift that all classes share is free. */
  private void centreClasses(int count) {
    int outputs = objective.problem.outputs();
    for (int j = 0; outputs > 1 && j < count; j++) {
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
