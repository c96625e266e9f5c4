package org.incnewton.internal.lasso;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.hessian.GlmQuadraticModel;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Layout;

/** Holds the present working set, and makes each next one in the cheaper of the two ways. */
final class WorkingSets implements AutoCloseable {
  /** The share of the memory that a copy of some columns may take. */
  private static final double COPY_SHARE = 0.25;

  /** About the steps that one set takes, and the Hessians among them. */
  private static final double STEPS = 5;

  private static final double REFRESHES = 2;

  /** A large factor serves several penalties of a path. */
  private static final double REFRESHES_ON_PATH = 0.2;

  private final GlmObjective objective;
  private final Layout layout;
  private final double[] point;
  private final FactorPrecision precisions;
  private @Nullable WorkingSet present;

  /** The present set, if it is of this kind. */
  private @Nullable UpdatedSet updated;

  private boolean holdsAll;

  /** The sets move {@code point}, which is in scaled coordinates. */
  WorkingSets(GlmObjective objective, double[] point) {
    this.objective = objective;
    this.point = point;
    layout = objective.layout();
    precisions = new FactorPrecision(objective);
  }

  /** Null before the first. */
  @Nullable
  WorkingSet present() {
    return present;
  }

  /** Whether the present set has every column, so that there will be no other. */
  boolean holdsAll() {
    return holdsAll;
  }

  WorkingSet all() {
    return copy(IntStream.range(0, layout.columns()).toArray());
  }

  /**
   * A set of the chosen coordinates and those that are {@code kept}.
   *
   * @param onPath whether an earlier penalty has been fitted
   */
  WorkingSet next(SetChoice choice, int[] kept, SlopeScreen screen, boolean onPath) {
    BitSet chosen = choice.choose();
    for (int at : kept) {
      chosen.set(at, !objective.coordinates().isFixed(at));
    }
    int[] coordinates = new int[chosen.cardinality()];
    BitSet columns = new BitSet(layout.columns());
    for (int i = 0, at = -1; i < coordinates.length; i++) {
      at = chosen.nextSetBit(at + 1);
      coordinates[i] = at;
      if (layout.column(at) >= 0) {
        columns.set(layout.column(at));
      }
    }
    if (outgrowsMatrix(columns.cardinality())) {
      return all();
    }
    double free = choice.supportSize + Math.min(choice.missing, choice.room()) / 2.0;
    // Along a path an updated set of dense rows is screened, where a copy is checked by a pass.
    double check = onPath && objective.costs().dense() ? objective.costs().pass() : 0;
    if (updateCost(free, coordinates.length, onPath) < copyCost(columns.cardinality()) + check) {
      return update(coordinates, screen);
    }
    boolean most =
        columns.cardinality() > layout.width() / 2 || copyBytes(columns.cardinality()) > room();
    return most ? all() : copy(columns.stream().toArray());
  }

  /** Whether so many levels of large categories are better eliminated than held in a matrix. */
  private boolean outgrowsMatrix(int columns) {
    Costs all = objective.costs();
    return !GlmQuadraticModel.isCheap(all.withColumns(columns, all.perRow() - 1, all.dense()))
        && GlmQuadraticModel.eliminates(objective);
  }

  private WorkingSet update(int[] coordinates, SlopeScreen screen) {
    if (updated == null) {
      close();
      updated = new UpdatedSet(objective, point, screen, precisions);
    }
    present = updated;
    updated.use(coordinates);
    return updated;
  }

  private WorkingSet copy(int[] columns) {
    // The last set goes first, so that two copies are never held at once.
    close();
    holdsAll = columns.length == layout.columns();
    present = new CopiedSet(objective, columns, point);
    return present;
  }

  private double updateCost(double free, int size, boolean onPath) {
    Costs costs = objective.costs();
    Precision precision = precisions.of(free);
    boolean rounded = precision == Precision.FLOAT32;
    // A factor in float32 also packs its members' columns.
    double factorBytes = Double.BYTES * free * (free / 2 + (rounded ? costs.rows() / 2 : 0));
    if (copyBytes(Math.min(size, layout.width())) + factorBytes > room()) {
      return Double.POSITIVE_INFINITY;
    }
    double perColumn = entriesPerColumn();
    // Constant curvature is factored once, and a set that is in use has done most of that.
    double factors = updated != null ? 0 : 1;
    if (!objective.loss().isQuadratic()) {
      factors = rounded && onPath ? REFRESHES_ON_PATH : REFRESHES;
    }
    return factors * UpdatedSet.factorCost(free, perColumn, costs, precision)
        + STEPS * UpdatedSet.stepCost(free, size, perColumn, costs);
  }

  private double copyCost(int columns) {
    Costs all = objective.costs();
    double stored = columns * entriesPerColumn() / all.rows();
    // Where a device could hold an updated set, only a copy's entries would have to cross to it.
    double crossing =
        all.dense() && layout.outputs() == 1 ? all.rates().hostEntry() * all.rows() * columns : 0;
    return crossing
        + GlmQuadraticModel.fitCost(
            objective, all.withColumns(columns, stored, all.dense()), REFRESHES, STEPS);
  }

  /**
   * In sparse rows the columns that matter are the frequent ones, so those that are held tell best.
   */
  private double entriesPerColumn() {
    return updated != null
        ? updated.columns.entries(1)
        : objective.task().rows().counts().entries() / layout.columns();
  }

  private double copyBytes(int columns) {
    return ColumnSubset.bytes(objective.heldRows().design(), columns);
  }

  private double room() {
    return COPY_SHARE * Math.min(objective.backend().memory(), Runtime.getRuntime().maxMemory());
  }

  @Override
  public void close() {
    if (present != null) {
      present.close();
    }
    present = updated = null;
  }
}
