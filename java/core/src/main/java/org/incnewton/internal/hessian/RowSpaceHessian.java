package org.incnewton.internal.hessian;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.solve.LowRankModel;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/**
 * D + ZᵀW Z, solved with by Woodbury's identity. The Gram matrix Z D⁻¹Zᵀ of the free columns does
 * not depend on the rows' weights, so it changes only by the columns that enter and leave.
 */
final class RowSpaceHessian implements StoredHessian, LowRankModel {
  /** The identity divides by D, so an entry is at least this share of the rows' own curvature. */
  private static final double LEAST_SHIFT = 1e-10;

  /** An entry of D that changes by less than this share stays, and the Gram matrix with it. */
  private static final double SAME_SHIFT = 1e-5;

  /** A row's least weight, as a share of the largest. */
  private static final double LEAST_WEIGHT = 1e-30;

  /** The columns that are copied at a time. */
  private static final int CHUNK = 2048;

  private final GlmObjective objective;
  private final DesignWorkspace workspace;
  private final ScaledLoss coordinates;
  private final double[] weights;
  private final double[] entries;
  private final double[] shifts;
  private final Curvature gram;

  /** By coordinate: D⁻¹ as the Gram matrix holds it, and 0 for one that it leaves out. */
  private final double[] inverses;

  private boolean factored;

  RowSpaceHessian(GlmObjective objective) {
    this.objective = objective;
    workspace = objective.rows().resident().orElseThrow();
    coordinates = new ScaledLoss(objective);
    weights = new double[objective.components()];
    entries = new double[objective.dimension()];
    shifts = new double[entries.length];
    inverses = new double[entries.length];
    gram = objective.backend().curvature(weights.length, Precision.FLOAT64);
  }

  @Override
  public void clear() {
    Arrays.fill(entries, 0);
  }

  @Override
  public void add(RowRange rows, ImportanceSampling sampling) {
    workspace.accumulateDiagonal(rows, entries);
    workspace.readCurvatures(weights);
    double least = Math.max(LEAST_WEIGHT * Vectors.largest(weights), Double.MIN_NORMAL);
    Arrays.setAll(weights, row -> Math.max(weights[row], least));
    factored = false;
  }

  @Override
  public void diagonal(double[] diagonal) {
    Vectors.copy(entries, diagonal);
  }

  /** Sets D. Its floor is a power of two, so that it seldom changes. */
  LowRankModel shiftedBy(double[] shift) {
    for (int j = 0; j < shifts.length; j++) {
      setShift(j, shift[j]);
    }
    return this;
  }

  private void setShift(int j, double shift) {
    double wanted = Math.max(shift, Math.scalb(1.0, Math.getExponent(LEAST_SHIFT * entries[j])));
    if (Math.abs(wanted - shifts[j]) > SAME_SHIFT * wanted) {
      shifts[j] = wanted;
    }
  }

  @Override
  public boolean factor(double[] shift) {
    boolean[] free = new boolean[shift.length];
    for (int j = 0; j < free.length; j++) {
      free[j] = shift[j] < Conditioning.leaveOut(entries[j]);
      if (free[j]) {
        setShift(j, shift[j]);
      }
    }
    factorOn(free);
    return true;
  }

  private void factorOn(boolean[] free) {
    double[] wanted = new double[free.length];
    int size = 0;
    int changed = 0;
    for (int j = 0; j < free.length; j++) {
      wanted[j] = free[j] ? 1 / shifts[j] : 0;
      size += free[j] ? 1 : 0;
      changed += wanted[j] == inverses[j] ? 0 : 1;
    }
    if (factored && changed == 0) {
      return;
    }
    // What is taken away leaves its rounding behind, which a new matrix is rid of.
    if (changed >= size || !updateAndFactor(wanted, 0)) {
      gram.clear();
      Arrays.fill(inverses, 0);
      double jitter = 0;
      while (!updateAndFactor(wanted, jitter) && jitter < 1) {
        jitter = Math.max(100 * jitter, MatrixForm.FLOAT64_LIMIT);
      }
    }
    factored = true;
  }

  private boolean updateAndFactor(double[] wanted, double jitter) {
    double[] changes = new double[wanted.length];
    Vectors.combine(wanted, -1, inverses, changes);
    addColumns(changes, 1);
    addColumns(changes, -1);
    Vectors.copy(wanted, inverses);
    double[] shift = new double[weights.length];
    gram.diagonal(shift);
    Arrays.setAll(shift, row -> 1 / weights[row] + jitter * shift[row]);
    objective.monitor().countFactorization();
    return gram.factor(shift) == Curvature.FACTORED;
  }

  /** Adds change × z zᵀ for each column z whose change has this sign. */
  private void addColumns(double[] changes, int sign) {
    int[] all =
        IntStream.range(0, changes.length - 1).filter(j -> sign * changes[1 + j] > 0).toArray();
    if (all.length == 0 && !(sign * changes[0] > 0)) {
      return;
    }
    // A matrix only adds, so it is turned over to take columns away.
    gram.scale(sign);
    if (sign * changes[0] > 0) {
      double[][] intercept = new double[1][weights.length];
      Arrays.fill(intercept[0], Math.sqrt(sign * changes[0]));
      gram.addRows(intercept, 1);
    }
    for (int first = 0; first < all.length; first += CHUNK) {
      int[] columns = Arrays.copyOfRange(all, first, Math.min(all.length, first + CHUNK));
      double[] centers = new double[columns.length];
      double[] scales = new double[columns.length];
      for (int k = 0; k < columns.length; k++) {
        int j = columns[k];
        centers[k] = objective.scaling().centers()[j];
        scales[k] = objective.scaling().scales()[j] * Math.sqrt(sign * changes[1 + j]);
      }
      Design some = ColumnSubset.of(objective.heldRows().design(), columns);
      gram.addMatrix(objective.backend().rowGram(some, centers, scales));
    }
    gram.scale(sign);
  }

  @Override
  public void solveRows(boolean[] free, double[] byRow) {
    factorOn(free);
    gram.solve(byRow);
  }

  @Override
  public void solve(double[] vector) {
    Arrays.setAll(vector, j -> vector[j] * inverses[j]);
    double[] byRow = multiplyRows(vector);
    gram.solve(byRow);
    double[] explained = sumRows(byRow);
    Arrays.setAll(vector, j -> vector[j] - explained[j] * inverses[j]);
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    double[] byRow = multiplyRows(vector);
    Arrays.setAll(byRow, row -> byRow[row] * weights[row]);
    Vectors.copy(sumRows(byRow), product);
  }

  @Override
  public double[] weights() {
    return weights;
  }

  @Override
  public double[] shifts() {
    return shifts;
  }

  @Override
  public double[] multiplyRows(double[] vector) {
    double[] user = new double[vector.length];
    coordinates.toUser(vector, user);
    double[][] byRow = new double[1][weights.length];
    workspace.multiply(user, byRow);
    objective.monitor().countPasses(0.5);
    return byRow[0];
  }

  @Override
  public double[] sumRows(double[] byRow) {
    double[] product = new double[entries.length];
    workspace.multiplyTransposed(new double[][] {byRow}, product);
    coordinates.scaleGradient(product);
    objective.monitor().countPasses(0.5);
    return product;
  }

  @Override
  public void close() {
    gram.close();
  }
}
