package org.incnewton.internal.separation;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.LocalBlocks;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.vector.Vectors;

/**
 * Decides whether a convex model without a penalty has a direction of recession: a direction,
 * within the bounds, that lowers some row's loss for ever and raises none. That depends on the
 * columns and on which labels lie at an end of their range. Weights, offsets and the sizes of
 * counts, which can hide one from a fit or feign one, play no part.
 */
public record Separation(GlmTask task, Monitor monitor) {
  /**
   * The search by projection costs about the cube of the unknowns, so it takes no more than this.
   */
  public static final int MOST_UNKNOWNS = 500;

  private static final int MOST_PASSES = 100;

  /** A direction of recession moves some row by more than this, as a cosine. */
  private static final double LEAST_GAIN = 100 * ConeProjection.TIE;

  private static final int FIRST_ROWS = 1000;

  /**
   * What is known. A direction of recession comes with its direction, in the user's coordinates.
   */
  public record Verdict(boolean decided, double[] recession) {
    public static final Verdict FINITE = new Verdict(true, new double[0]);
    public static final Verdict UNKNOWN = new Verdict(false, new double[0]);

    public boolean isUnbounded() {
      return recession.length > 0;
    }
  }

  /**
   * Finds those of the first {@code columns} that separate each by itself, for any number of them.
   */
  public Verdict bySingleColumns(int columns) {
    ColumnSigns pass = new ColumnSigns(task.model());
    LocalBlocks first = new LocalBlocks(List.of(task.rows().sample().spread(FIRST_ROWS)));
    if (!alone(first.runOnHost(pass), columns, true).isUnbounded()) {
      return Verdict.UNKNOWN;
    }
    return alone(run(pass), columns, false);
  }

  private Verdict alone(byte[][] signs, int columns, boolean zerosCount) {
    Penalty penalty = task.penalty();
    double[] recession = new double[task.model().dimension()];
    for (int j = 0; j < columns; j++) {
      for (int k = 0; k < task.response().outputs(); k++) {
        int output = task.spec().loss().curvatureForm().couplesOutputs() ? k : 1;
        boolean up =
            Double.isInfinite(penalty.upper(j))
                && ColumnSigns.harmless(signs, output, j, ColumnSigns.POSITIVE);
        boolean down =
            Double.isInfinite(penalty.lower(j))
                && ColumnSigns.harmless(signs, output, j, ColumnSigns.NEGATIVE);
        if ((up || down) && (zerosCount || !ColumnSigns.isZero(signs, j))) {
          recession[k * (task.columnCount() + 1) + 1 + j] = (up ? 1 : -1) * scale(j);
        }
      }
    }
    return Vectors.largest(recession) > 0 ? new Verdict(true, recession) : Verdict.UNKNOWN;
  }

  /**
   * Decides by Stiemke's lemma: there is no direction of recession just when the {@link RowDemands}
   * cancel under weights that are all at least 1. The shortest such sum is otherwise a direction of
   * recession itself.
   */
  public Verdict byProjection() {
    int size = task.model().dimension();
    if (size > MOST_UNKNOWNS) {
      return Verdict.UNKNOWN;
    }
    Function<double[], RowDemands.Findings> demands = demands();
    ConeProjection projection = new ConeProjection(demands.apply(new double[size]).sum);
    List<double[]> pool = bounds();
    for (int pass = 0; pass < MOST_PASSES && projection.settle(pool); pass++) {
      double[] direction = projection.direction();
      if (Vectors.largest(direction) == 0) {
        return Verdict.FINITE;
      }
      RowDemands.Findings findings = demands.apply(direction);
      if (findings.failed.isEmpty()) {
        return findings.gain > LEAST_GAIN ? new Verdict(true, unscaled(direction)) : Verdict.FINITE;
      }
      pool.addAll(findings.failedDemands());
    }
    return Verdict.UNKNOWN;
  }

  /** Tries a direction against the demands, in a pass. */
  private Function<double[], RowDemands.Findings> demands() {
    if (task.spec().loss().rowsAreIndependent()) {
      return direction -> run(new RowDemands(task.model(), task.spec().intercept(), direction));
    }
    PairDemands pairs = new PairDemands(task.model(), task.rows().sample());
    return direction -> {
      monitor.countPasses(1);
      return pairs.of(direction);
    };
  }

  private <R extends Serializable> R run(Pass<R> pass) {
    monitor.countPasses(1);
    return task.rows().source().runOnHost(pass);
  }

  /** A bound demands that its coefficient does not move towards it. */
  private List<double[]> bounds() {
    List<double[]> demands = new ArrayList<>();
    int size = task.model().dimension();
    for (int at = 0; at < size; at++) {
      int j = at % (task.columnCount() + 1) - 1;
      for (int sign = -1; j >= 0 && sign <= 1; sign += 2) {
        if (Double.isFinite(sign > 0 ? task.penalty().lower(j) : task.penalty().upper(j))) {
          double[] demand = new double[size];
          demand[at] = sign;
          demands.add(demand);
        }
      }
    }
    return demands;
  }

  /** Only the columns' entries are read, to name them. */
  private double[] unscaled(double[] direction) {
    for (int at = 0; at < direction.length; at++) {
      int j = at % (task.columnCount() + 1) - 1;
      direction[at] *= j < 0 ? 1 : scale(j);
    }
    return direction;
  }

  private double scale(int column) {
    return task.columns().scaling().scales()[column];
  }
}
