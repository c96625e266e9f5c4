package org.incnewton.internal.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.minimize.ComponentFailure;
import org.incnewton.internal.solve.Preconditioner;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/**
 * The default method's Hessian for a user's finite sum. Where the whole matrix is dear it starts as
 * a diagonal, and becomes whole when progress is slow or an answer is to be confirmed.
 */
final class SumPreconditioner implements Preconditioner {
  /** Up to this many unknowns, even an estimate of the whole matrix is cheap. */
  private static final int SMALL = 32;

  /** An estimate of the whole matrix costs a pass for each unknown. */
  private static final int MOST_ESTIMATED = 500;

  private static final int MOST_AT_ONCE = 1000;
  private static final int MOST_UNKNOWNS = 10_000;
  private static final int LEAST_FIRST_BLOCK = 64;
  private static final double EPSILON = Math.ulp(1.0);

  private final SumObjective objective;
  private final Backend backend;
  private final SumSpec spec;
  private final int dimension;
  private final double[] scratch;
  private double[] diagonal;
  private @Nullable GuardedFactor whole;

  /** What the last survey found: the components without a Hessian, and the others' ranks. */
  private int absent;

  private long rank;

  SumPreconditioner(SumObjective objective, Backend backend) {
    this.objective = objective;
    this.backend = backend;
    spec = objective.spec;
    dimension = spec.dimension();
    scratch = new double[dimension];
    diagonal = new double[dimension];
  }

  /** Learns the kinds of Hessian at the start, with one pass. False if they are not finite. */
  boolean prepare() {
    if (!survey()) {
      return false;
    }
    if (canImprove() && dimension <= (absent > 0 ? SMALL : MOST_AT_ONCE)) {
      whole = new GuardedFactor(backend, dimension, objective.monitor);
    }
    return true;
  }

  private boolean survey() {
    double[] sum = new double[dimension];
    List<Integer> without = new ArrayList<>();
    rank = 0;
    double loss =
        objective.sum(
            RowRange.all(spec.count()),
            objective.lastPoint,
            scratch,
            call -> {
              Vectors.combine(sum, 1, call.checkedDiagonal(), sum);
              rank += call.rank();
            },
            without);
    if (!Double.isFinite(loss)) {
      return false;
    }
    absent = without.size();
    double estimate =
        absent == 0
            ? 0
            : SecantHessian.scale(
                objective.gradientOf(without), objective.lastPoint, spec.estimates().times(absent));
    Arrays.setAll(diagonal, j -> sum[j] + estimate + spec.l2());
    return true;
  }

  @Override
  public Quality quality() {
    if (whole != null) {
      return absent > 0 ? Quality.APPROXIMATE : Quality.EXACT;
    }
    return isDiagonal() ? Quality.EXACT : Quality.ROUGH;
  }

  private boolean isDiagonal() {
    return absent == 0 && rank == 0;
  }

  @Override
  public int firstBlock() {
    int asked = objective.monitor.settings().blockSize();
    int first = asked > 0 ? asked : Math.max(LEAST_FIRST_BLOCK, 4 * dimension);
    return whole != null && absent == 0 && first <= spec.count() / 8 ? first : 0;
  }

  @Override
  public void extend(RowRange block) {
    if (whole != null) {
      accumulate(block, whole);
      // A prior worth n / 10 components steadies the first blocks, and fades as more come.
      whole.factorDamped(0.1 * dimension / block.to());
    }
  }

  /** The sweep's curvature comes from points far apart, and no drift can be measured to tell. */
  @Override
  public void complete(double share) {
    refresh(Effort.USUAL);
    objective.monitor.countRefresh();
  }

  @Override
  public void refresh(Effort effort) {
    if (effort != Effort.USUAL && canImprove()) {
      whole = new GuardedFactor(backend, dimension, objective.monitor);
    }
    if (whole == null) {
      require(survey());
      return;
    }
    whole.clear();
    whole.add(Semidefinite.identity(dimension, spec.l2()));
    accumulate(RowRange.all(spec.count()), whole);
    whole.factor();
    diagonal = whole.diagonal().clone();
  }

  private void accumulate(RowRange rows, GuardedFactor into) {
    require(
        Double.isFinite(objective.sumWithHessian(rows, objective.lastPoint, scratch, into::add)));
  }

  private void require(boolean finite) {
    if (!finite) {
      String fault = objective.faultWithin(0);
      throw new ComponentFailure(fault == null ? "the sum overflows" : fault, null);
    }
  }

  @Override
  public double refreshCost(Effort effort) {
    if (effort != Effort.USUAL && !canImprove() && quality() == Quality.ROUGH) {
      return Double.POSITIVE_INFINITY;
    } else if (whole == null && (effort == Effort.USUAL || !canImprove())) {
      // A diagonal seldom repays the secant pairs that a refresh forgets.
      return isDiagonal() ? 1 : 100;
    }
    double n = dimension;
    double step = 10.0 * spec.count() * n + n * n;
    return 1 + n * absent / spec.count() + (rank + n / 3) * n * n / 8 / step;
  }

  @Override
  public boolean canImprove() {
    return whole == null
        && !isDiagonal()
        && dimension <= (absent > 0 ? MOST_ESTIMATED : MOST_UNKNOWNS)
        && GuardedFactor.fits(dimension, 2, backend.memory() / backend.rates().triangleSize());
  }

  @Override
  public Drift drift() {
    return Drift.UNKNOWN;
  }

  @Override
  public void solve(double[] vector) {
    if (whole != null) {
      whole.solve(vector);
      return;
    }
    double largest = Vectors.largest(diagonal);
    for (int j = 0; j < dimension; j++) {
      vector[j] /= diagonal[j] > 0 ? diagonal[j] : largest > 0 ? largest : 1;
    }
  }

  @Override
  public double gapBound(double[] gradient) {
    return spec.l2() > 0
        ? Vectors.dot(gradient, gradient) / (2 * spec.l2())
        : Double.POSITIVE_INFINITY;
  }

  @Override
  public double roundingFloor(double[] point) {
    double floor = 0;
    for (int j = 0; j < dimension; j++) {
      floor += diagonal[j] * (EPSILON * point[j]) * (EPSILON * point[j]);
    }
    return floor;
  }

  @Override
  public void close() {
    if (whole != null) {
      whole.close();
    }
  }
}
