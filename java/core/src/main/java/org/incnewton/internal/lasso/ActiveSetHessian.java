package org.incnewton.internal.lasso;

import java.util.Arrays;
import java.util.Objects;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.QuadraticModel;
import org.incnewton.internal.spi.ColumnFactor;
import org.incnewton.internal.spi.ColumnWorkspace;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.PredictorLoss;

/**
 * The Hessian of a working set, never formed: products go through the {@link ColumnWorkspace}, and
 * solves through a {@link ColumnFactor} of the coordinates that are free. That factor outlives a
 * change of set or of penalty, so a gaussian lasso's whole path never factors anything twice.
 */
final class ActiveSetHessian implements QuadraticModel {
  /** The share of its diagonal that M gains, a little above the rounding of its factor. */
  private static final double DAMPING = 1e-12;

  /** The factor is kept until a member's ridge has changed by this share. Steps mend the rest. */
  private static final double RIDGE_DRIFT = 0.25;

  private final ColumnWorkspace columns;
  private final PredictorLoss loss;
  private final GlmObjective whole;
  private ColumnFactor factor;
  private Precision precision = Precision.FLOAT64;

  private final FactorPrecision precisions;

  /** As it was at the last refresh; null until the first. */
  private @Nullable LossCurvature taken;

  private final double[][] scratch;

  private int[] coordinates = {};
  private DesignOperator operator;
  private double[] curvatures = {};
  private double[] asked = {};

  /** The ridge that M holds, which for a member of the factor is the one that it entered with. */
  private double[] ridge = {};

  private double[] diagonal = {};

  /** The factor's members in its order, by place in the set and by coordinate. */
  private int[] memberPlaces = {};

  private int[] members = {};
  private boolean[] isMember = {};

  ActiveSetHessian(
      ColumnWorkspace columns, PredictorLoss loss, GlmObjective whole, FactorPrecision precisions) {
    this.precisions = precisions;
    this.columns = columns;
    this.loss = loss;
    this.whole = whole;
    factor = columns.factor(precision);
    operator = columns.operator(coordinates);
    scratch = new double[whole.layout().outputs()][whole.components()];
  }

  Precision precision() {
    return precision;
  }

  /** Turns to another set, whose columns are held. What both sets have carries over. */
  void use(int[] chosen) {
    for (int i = factor.size() - 1; i >= 0; i--) {
      if (Arrays.binarySearch(chosen, members[i]) < 0) {
        remove(i);
      }
    }
    double[] oldCurvatures = curvatures;
    double[] oldRidge = ridge;
    curvatures = new double[chosen.length];
    ridge = new double[chosen.length];
    int[] added =
        Arrays.stream(chosen).filter(at -> Arrays.binarySearch(coordinates, at) < 0).toArray();
    double[] addedCurvatures = holdsCurvature() ? curvaturesOf(added) : new double[added.length];
    for (int i = 0, next = 0; i < chosen.length; i++) {
      int before = Arrays.binarySearch(coordinates, chosen[i]);
      curvatures[i] = before >= 0 ? oldCurvatures[before] : addedCurvatures[next++];
      ridge[i] = before >= 0 ? oldRidge[before] : 0;
    }

    coordinates = chosen;
    operator = columns.operator(chosen);
    diagonal = new double[chosen.length];
    isMember = new boolean[chosen.length];
    members = Arrays.copyOf(members, chosen.length);
    memberPlaces = new int[chosen.length];
    for (int i = 0; i < factor.size(); i++) {
      memberPlaces[i] = Arrays.binarySearch(chosen, members[i]);
      isMember[memberPlaces[i]] = true;
    }
  }

  private double[] curvaturesOf(int[] some) {
    return columns.weightedSquares(some, curvature().diagonal());
  }

  /** The loss's curvature that M was made from. */
  LossCurvature curvature() {
    return Objects.requireNonNull(taken);
  }

  @Override
  public boolean updatesFactor() {
    return true;
  }

  @Override
  public boolean hasCostlyProducts() {
    return precision == Precision.FLOAT32;
  }

  @Override
  public boolean holdsCurvature() {
    return taken != null;
  }

  @Override
  public void refresh(Effort effort) {
    taken = loss.curvature();
    curvatures = curvaturesOf(coordinates);
    if (effort != Effort.USUAL && canImprove()) {
      stopRounding();
    }
    dropFactor();
    setRidge(asked);
  }

  @Override
  public void dampLeast() {
    if (canImprove()) {
      stopRounding();
    }
  }

  private void stopRounding() {
    precisions.fellShort(factor.size());
    usePrecision(Precision.FLOAT64);
  }

  private void usePrecision(Precision next) {
    precision = next;
    factor = columns.factor(next);
    dropFactor();
  }

  private void dropFactor() {
    factor.reset(curvature());
    Arrays.fill(isMember, false);
  }

  @Override
  public void setRidge(double[] newRidge) {
    asked = newRidge;
    for (int i = 0; i < factor.size(); i++) {
      int at = memberPlaces[i];
      if (Math.abs(newRidge[at] - ridge[at]) > RIDGE_DRIFT * newRidge[at]) {
        dropFactor();
      }
    }
    for (int i = 0; i < coordinates.length; i++) {
      ridge[i] = isMember[i] ? ridge[i] : newRidge[i];
      diagonal[i] = curvatures[i] + shift(i);
    }
  }

  /** A column that no curved row holds is given one row's worth, so that its step is finite. */
  private double shift(int place) {
    double shift = ridge[place] + DAMPING * curvatures[place];
    return shift >= Double.MIN_NORMAL ? shift : whole.meanWeight();
  }

  @Override
  public double[] diagonal() {
    return diagonal;
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    whole.monitor().countCurvatureWork(stepCost());
    operator.multiply(vector, scratch);
    curvature().multiply(scratch);
    operator.multiplyTransposed(scratch, product);
    for (int i = 0; i < product.length; i++) {
      product[i] += shift(i) * vector[i];
    }
  }

  @Override
  public void solve(boolean[] free, double[] vector) {
    if (factor.size() == 0) {
      whole.monitor().countFactorization();
    }
    for (int i = factor.size() - 1; i >= 0; i--) {
      if (!free[memberPlaces[i]]) {
        remove(i);
      }
    }
    admit(free);
    double[] packed = new double[factor.size()];
    Arrays.setAll(packed, i -> vector[memberPlaces[i]]);
    factor.solve(packed);
    if (!factor.isAccurate()) {
      stopRounding();
      solve(free, vector);
      return;
    }
    for (int i = 0; i < packed.length; i++) {
      vector[memberPlaces[i]] = packed[i];
    }
  }

  private void remove(int member) {
    isMember[memberPlaces[member]] = false;
    factor.remove(member);
    System.arraycopy(members, member + 1, members, member, factor.size() - member);
    System.arraycopy(memberPlaces, member + 1, memberPlaces, member, factor.size() - member);
  }

  /** Brings into the factor the free coordinates that it lacks. */
  private void admit(boolean[] free) {
    int count = 0;
    for (boolean isFree : free) {
      count += isFree ? 1 : 0;
    }
    if (precision == Precision.FLOAT64
        && columns.hasFloatFactor()
        && precisions.of(count) == Precision.FLOAT32) {
      usePrecision(Precision.FLOAT32);
    }
    int size = factor.size();
    double[] shifts = new double[count - size];
    for (int place = 0, next = size; next < count; place++) {
      if (free[place] && !isMember[place]) {
        shifts[next - size] = shift(place);
        members[next] = coordinates[place];
        memberPlaces[next++] = place;
        isMember[place] = true;
      }
    }
    if (shifts.length > 0) {
      factor.append(members, shifts);
      whole
          .monitor()
          .countCurvatureWork(factorCost(count, precision) - factorCost(size, precision));
    }
  }

  private double factorCost(int size, Precision in) {
    return UpdatedSet.factorCost(size, (double) columns.entries(1), whole.costs(), in);
  }

  private double stepCost() {
    return UpdatedSet.stepCost(
        factor.size(), coordinates.length, (double) columns.entries(1), whole.costs());
  }

  @Override
  public Drift drift() {
    if (whole.loss().isQuadratic()) {
      return Drift.NONE;
    }
    return Drift.between(curvature().diagonal(), loss.curvature().diagonal());
  }

  @Override
  public double refreshCost(Effort effort) {
    boolean gains = effort == Effort.USUAL ? !whole.loss().isQuadratic() : canImprove();
    if (!gains) {
      return Double.POSITIVE_INFINITY;
    }
    return factorCost(factor.size(), effort == Effort.USUAL ? precision : Precision.FLOAT64)
        / stepCost();
  }

  @Override
  public Quality quality() {
    return canImprove() ? Quality.APPROXIMATE : Quality.EXACT;
  }

  @Override
  public boolean canImprove() {
    return precision == Precision.FLOAT32;
  }

  @Override
  public boolean isDiagonal() {
    return false;
  }

  @Override
  public void close() {}
}
