package org.incnewton.internal.columns;

import java.util.Arrays;
import java.util.Objects;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.linalg.UpdatedCholesky;
import org.incnewton.internal.spi.ColumnFactor;
import org.incnewton.internal.spi.LossCurvature;

/** A {@link ColumnFactor} in float64, for any columns and any number of outputs. */
final class DoubleFactor implements ColumnFactor {
  /** Members enter in batches whose columns fit the second-level cache. */
  private static final int BATCH_ENTRIES = 1 << 15;

  private static final int LONGEST_BATCH = 16;

  private final ColumnProducts columns;
  private final UpdatedCholesky factor;

  /** The weighted columns of members that enter together. */
  private final double[][][] batch;

  private @Nullable LossCurvature curvature;

  DoubleFactor(ColumnProducts columns) {
    this.columns = columns;
    factor = new UpdatedCholesky(columns.kernels);
    long fitting = BATCH_ENTRIES / ((long) columns.outputs * columns.rows);
    int length = (int) Math.max(1, Math.min(LONGEST_BATCH, fitting));
    batch = new double[length][columns.outputs][columns.rows];
  }

  @Override
  public int size() {
    return factor.size();
  }

  @Override
  public void reset(LossCurvature newCurvature) {
    curvature = newCurvature;
    factor.clear();
  }

  @Override
  public void remove(int member) {
    factor.remove(member);
  }

  @Override
  public void append(int[] members, double[] shifts) {
    for (int from = 0; from < shifts.length; from += batch.length) {
      int to = Math.min(shifts.length, from + batch.length);
      appendBatch(members, Arrays.copyOfRange(shifts, from, to));
    }
  }

  private void appendBatch(int[] members, double[] shifts) {
    int size = factor.size();
    double[][] entries = new double[shifts.length][];
    for (int i = 0; i < shifts.length; i++) {
      columns.multiply(new int[] {members[size + i]}, new double[] {1}, batch[i]);
      Objects.requireNonNull(curvature).multiply(batch[i]);
      entries[i] = new double[size + i + 1];
    }
    columns.project(members, batch, entries);
    for (int i = 0; i < shifts.length; i++) {
      entries[i][size + i] += shifts[i];
    }
    factor.append(entries, shifts);
  }

  @Override
  public void solve(double[] vector) {
    factor.solve(vector);
  }
}
