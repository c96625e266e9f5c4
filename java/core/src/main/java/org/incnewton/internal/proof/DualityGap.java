package org.incnewton.internal.proof;

import java.util.function.IntToDoubleFunction;
import org.incnewton.internal.glm.SlopeChange;
import org.incnewton.internal.penalty.CoordinatePenalty;

/**
 * The duality gap of F(x) = Σ w ℓ(η) + R(x), which bounds F − F*.
 *
 * <p>A dual point gives each row a slope α, and with v = Σ α z the gap is Σ [wℓ(η) + (wℓ)*(α) − αη]
 * + [R(x) + R*(−v) + v·x]. The rows' own slopes make the first part 0. But the second is infinite
 * unless v is exactly 0 for the intercept and within ±l1 for a lasso, and is large under a weak
 * ridge. So the slopes are corrected along a Newton step, which leaves both parts of the second
 * order in the distance to the optimum. The step need not be accurate for the bound to be true.
 */
public final class DualityGap {
  /** A remnant below this share of the terms that sum to an entry of v is their rounding. */
  private static final double ROUNDING = 64 * Math.ulp(1.0);

  /** Each refinement must leave less than this share of the dual residual on the face. */
  private static final double PROGRESS = 0.5;

  /** This share of the gap that is wanted is not worth any work to save. */
  private static final double SLIGHT = 0.1;

  private static final int MOST_ROUNDS = 30;

  private final double[] point;
  private final double[] gradient;
  private final CoordinatePenalty penalty;
  private final double lossAboveLeast;
  private double best = Double.POSITIVE_INFINITY;
  private double length;
  private boolean infeasible;

  /**
   * All in scaled coordinates.
   *
   * @param gradient that of the loss alone
   * @param lossAboveLeast the loss less that of perfect predictions; NaN if that is unknown
   */
  public DualityGap(
      double[] point, double[] gradient, CoordinatePenalty penalty, double lossAboveLeast) {
    this.point = point;
    this.gradient = gradient;
    this.penalty = penalty;
    this.lossAboveLeast = Math.abs(lossAboveLeast);
  }

  /** The least bound so far. */
  public double bound() {
    return best;
  }

  /** How far that bound's dual point lies from the rows' own slopes. */
  public double length() {
    return length;
  }

  /** Whether the last dual point left some |v| above its l1, and paid most of its gap for that. */
  boolean isInfeasible() {
    return infeasible;
  }

  /** Which coordinates a correction sees to. The others pay for what their slopes lack. */
  public enum Scope {
    UNPENALISED,
    WITHOUT_RIDGE,
    ALL,

    /** All, but those on a kink wait a round, since their slopes may be mostly rounding. */
    FREE_FIRST;

    boolean covers(CoordinatePenalty penalty, int j) {
      return this == ALL
          || this == FREE_FIRST
          || (penalty.l2()[j] == 0 && (this != UNPENALISED || penalty.l1()[j] == 0));
    }
  }

  /** How many coordinates a correction would start with. */
  int faceSize(Scope scope) {
    int count = 0;
    for (int j = 0; j < point.length; j++) {
      count += belongs(scope, j, gradient[j]) ? 1 : 0;
    }
    return count;
  }

  private boolean belongs(Scope scope, int j, double slope) {
    return scope.covers(penalty, j)
        && (!penalty.isKink(j, point[j]) || penalty.excess(j, point[j], slope) != 0);
  }

  /** What the coordinates under a ridge pay if they are left as they are. */
  double ridgePart() {
    double sum = 0;
    for (int j = 0; j < point.length; j++) {
      sum += penalty.l2()[j] > 0 ? penalty.conjugateGap(j, point[j], gradient[j]) : 0;
    }
    return sum;
  }

  /** Tries the rows' own slopes, and says whether the bound is now small {@code enough}. */
  public boolean tryUncorrected(IntToDoubleFunction sizes, double enough) {
    consider(gradient, 0, 0, sizes, enough);
    return best <= enough;
  }

  /** Corrects and refines them for as long as that gains, and says the same. */
  public boolean tryCorrected(SlopeCorrection rows, Scope scope, double enough) {
    int size = point.length;
    boolean[] face = new boolean[size];
    boolean[] above = new boolean[size];
    double[] step = new double[size];
    double[] residual = new double[size];
    double[] slopes = gradient;
    double lastResidual = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      double largest = 0;
      for (int j = 0; j < size; j++) {
        boolean waits = round == 0 && scope == Scope.FREE_FIRST && penalty.isKink(j, point[j]);
        if (!face[j] && !waits && belongs(scope, j, slopes[j])) {
          face[j] = true;
          above[j] = penalty.excess(j, point[j], slopes[j]) < 0;
          lastResidual = Double.POSITIVE_INFINITY;
        }
        double ridge = penalty.l2()[j];
        double piece = above[j] ? penalty.slopeAbove(j, point[j]) : penalty.slopeBelow(j, point[j]);
        residual[j] = face[j] ? -(slopes[j] + ridge * point[j] + piece) - ridge * step[j] : 0;
        double remnant = Math.abs(residual[j]);
        // A size may take a product to find, so it is asked for only where it decides.
        if (remnant > largest && (round == 0 || remnant > ROUNDING * rows.size(j))) {
          largest = remnant;
        }
      }
      if (!(largest < PROGRESS * lastResidual)) {
        return false;
      }
      lastResidual = largest;
      rows.solve(face, residual);
      for (int j = 0; j < size; j++) {
        step[j] += residual[j];
      }
      SlopeChange change = rows.apply(step);
      slopes = change.gradient();
      for (int j = 0; j < size; j++) {
        slopes[j] += gradient[j];
      }
      consider(slopes, change.rowGap(), change.length(), rows::size, enough);
      if (best <= enough || !(change.rowGap() <= enough)) {
        break;
      }
    }
    return best <= enough;
  }

  /**
   * Takes the gap of one dual point. Where some |v| still exceeds its l1, the point is shrunk
   * towards 0, and by convexity the rows then pay that share of the loss.
   */
  private void consider(
      double[] slopes, double rowGap, double distance, IntToDoubleFunction sizes, double enough) {
    double gap = rowGap;
    double shrink = 0;
    double aboveLeast = lossAboveLeast + penalty.value(point);
    for (int j = 0; j < point.length; j++) {
      double needed = 1 - penalty.l1()[j] / Math.abs(slopes[j]);
      // What is shrunk anyway, or for next to nothing, need not be excused as rounding.
      boolean cheap =
          (needed <= shrink || needed * aboveLeast <= SLIGHT * enough)
              && needed > 0
              && penalty.conjugateGap(j, point[j], slopes[j]) == Double.POSITIVE_INFINITY;
      double part = penaltyGap(j, slopes[j], cheap ? unknown -> 0 : sizes);
      if (part == Double.POSITIVE_INFINITY) {
        shrink = Math.max(shrink, needed);
      }
      gap += part;
    }
    if (shrink > 0) {
      gap = rowGap + shrink * lossAboveLeast;
      for (int j = 0; j < point.length; j++) {
        gap += penaltyGap(j, slopes[j] - shrink * slopes[j], sizes);
      }
    }
    infeasible = shrink > 0 && !(shrink * lossAboveLeast <= rowGap);
    if (gap < best) {
      best = gap;
      length = distance;
    }
  }

  /** A remnant that is only rounding pays as if the coordinate were wrong by all its size. */
  private double penaltyGap(int j, double slope, IntToDoubleFunction sizes) {
    double excess = Math.abs(penalty.excess(j, point[j], slope));
    if (excess == 0) {
      return 0;
    }
    double gap = penalty.conjugateGap(j, point[j], slope);
    double ifRounding = excess * Math.abs(point[j]);
    boolean rounding =
        2 * ifRounding < gap
            && (excess <= ROUNDING * Math.abs(slope)
                || excess <= ROUNDING * sizes.applyAsDouble(j));
    return rounding ? ifRounding : gap;
  }
}
