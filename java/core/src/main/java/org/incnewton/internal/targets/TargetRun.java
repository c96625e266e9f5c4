package org.incnewton.internal.targets;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.NullModel;
import org.incnewton.internal.glm.Response;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.proof.DualityGap;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vectors;

/**
 * One target on its way to its optimum, between the products that {@link JointSolver} takes for all
 * of them. It keeps its margins, so a line search needs no product.
 *
 * <p>The intercept is eliminated. With the rows' slopes r and curvatures h, its Newton step is τ =
 * −Σ r / Σ h, and the gradient is that of the slopes r + τ h. Those sum to 0, so they are also the
 * dual point that proves the gap.
 */
final class TargetRun {
  /** After so many steps a target is left to a fit of its own, which can afford its Hessian. */
  private static final int MOST_STEPS = 300;

  private static final int MOST_TRIALS = 40;

  /** The share of the first-order decrease that a step must achieve. */
  private static final double SUFFICIENT = 0.1;

  /** A step that lands on kinks is taken whole if the best length is at least this. */
  private static final double NEARLY_WHOLE = 0.7;

  /** The share of the objective that summing it may have lost. */
  private static final double SUM_ROUNDING = 1e-14;

  /**
   * The squared error of unpenalised coefficients in standard errors, for each unit of tolerance.
   */
  private static final double COEFFICIENT_SHARE = 1e-2;

  /** By row: the direction's product with the rows, and after a step the slopes r + τ h. */
  final double[] byRow;

  final TargetDirection direction;

  private final TargetTask task;
  private final SharedBasis basis;
  private final boolean smooth;
  private final double[] labels;
  private final double[] margins;
  private final double[] curvatures;
  private final double[] point;
  private final CoordinatePenalty penalty;

  /** That of the loss and the ridge. */
  private final double[] gradient;

  /** The objective's least slope along each coefficient, which is 0 at the optimum. */
  private final double[] slopes;

  private int target;
  private double multiple;
  private double intercept;
  private double loss;
  private double value;
  private double leastLoss;
  private double slopeSum;
  private double curvatureSum;
  private double shift;
  private double length;

  /** The steps taken; −1 until the margins of the start are known. */
  private int steps;

  private boolean ended;
  private @Nullable Outcome outcome;

  TargetRun(TargetTask task, SharedBasis basis) {
    this.task = task;
    this.basis = basis;
    smooth = task.shared().penalty().isSmooth();
    int rows = task.rows().rows();
    int columns = task.width() - 1;
    byRow = new double[rows];
    labels = new double[rows];
    margins = new double[rows];
    curvatures = new double[rows];
    point = new double[columns];
    gradient = new double[columns];
    slopes = new double[columns];
    penalty = CoordinatePenalty.blank(columns);
    direction = new TargetDirection(task);
  }

  /** Takes up a target. Without a {@code warm} start, it finds an intercept of its own. */
  void start(int newTarget, double newMultiple, double[] points, boolean warm) {
    target = newTarget;
    multiple = newMultiple;
    Penalty shared = task.shared().penalty();
    for (int j = 0; j < point.length; j++) {
      double rest = Math.max(shared.lower(j), Math.min(shared.upper(j), 0));
      boolean fixed = task.shared().columns().redundant()[j];
      penalty.l1()[j] = multiple * shared.l1(j);
      penalty.l2()[j] = multiple * shared.l2(j);
      penalty.lower()[j] = fixed ? rest : shared.lower(j);
      penalty.upper()[j] = fixed ? rest : shared.upper(j);
      point[j] = penalty.clamp(j, points[target * task.width() + 1 + j]);
    }
    intercept = !task.spec().intercept() ? 0 : warm ? points[target * task.width()] : Double.NaN;
    Vectors.copy(point, direction.vector);
    direction.clear();
    leastLoss = Double.NaN;
    steps = -1;
    ended = false;
    outcome = null;
  }

  /** Whether the next step needs the direction's product with the rows. */
  boolean needsProduct() {
    return steps >= 0 || Vectors.largest(point) > 0;
  }

  /** Writes the direction as a run of coefficients, with the intercept that centres the columns. */
  void writeDirection(double[] coefficients, int first) {
    coefficients[first] = -Vectors.dot(basis.means(), direction.vector);
    System.arraycopy(direction.vector, 0, coefficients, first + 1, point.length);
  }

  /** Takes a step, once {@link #byRow} holds the product, and leaves the new slopes there. */
  void step(TargetLoss rows) {
    ended = !(steps < 0 ? evaluateStart(rows) : search(rows));
    steps++;
    curvatureSum = rows.curvatureSum;
    shift = task.spec().intercept() && slopeSum != 0 ? -slopeSum / curvatureSum : 0;
    ended |= !Double.isFinite(shift);
    if (ended) {
      Arrays.fill(byRow, 0);
    } else {
      Vectors.combine(rows.slopes, shift, curvatures, byRow);
    }
  }

  private boolean evaluateStart(TargetLoss rows) {
    task.labels().read(target, labels);
    if (!needsProduct()) {
      Arrays.fill(byRow, 0);
    }
    double ofMeans = Vectors.dot(basis.means(), point);
    if (Double.isNaN(intercept)) {
      double constant = task.labels().constants()[target];
      boolean exact = !Double.isNaN(constant) && task.rows().offsets() == null;
      GlmLoss family = task.spec().loss();
      intercept =
          (exact
                  ? family.family().startMargin(family.link(), labels, constant)
                  : NullModel.start(task.rows().withLabels(labels), 1, task.spec())[0])
              - ofMeans;
    }
    double[] offsets = task.rows().offsets();
    if (offsets == null) {
      Arrays.fill(margins, 0);
    } else {
      Vectors.copy(offsets, margins);
    }
    move(1, intercept + ofMeans, margins);
    loss = rows.evaluate(labels, margins, curvatures);
    value = loss + penalty.value(point);
    slopeSum = rows.slopeSum;
    return Double.isFinite(value);
  }

  private void move(double along, double constant, double[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] = margins[i] + (along * byRow[i] + constant);
    }
  }

  /** Backtracks from the length that is best for the quadratic model. */
  private boolean search(TargetLoss rows) {
    double[] step = direction.vector;
    TargetLoss.multiply(curvatures, byRow, rows.scratch);
    double weighted = rows.sum(rows.scratch);
    double mean = task.spec().intercept() && weighted != 0 ? weighted / curvatureSum : 0;
    double ridge = 0;
    double ridgeSlope = 0;
    for (int j = 0; j < step.length; j++) {
      ridge += penalty.l2()[j] * step[j] * step[j];
      ridgeSlope +=
          step[j]
              * (penalty.l2()[j] * point[j]
                  + penalty.l1()[j] * Math.signum(point[j] == 0 ? step[j] : point[j]));
    }
    double slope = Vectors.dot(slopes, step);
    double best =
        slope == 0 ? 0 : -slope / (rows.dot(rows.scratch, byRow) - mean * weighted + ridge);
    best = smooth || best < NEARLY_WHOLE ? best : 1;
    double constant = shift - best * mean;
    double decrease = -(best * slope + shift * slopeSum);
    double[] trial = new double[point.length];
    double share = 1;
    for (int trials = 0; trials < MOST_TRIALS && decrease > 0 && best >= 0; trials++) {
      length = share * best;
      move(length, share * constant, rows.scratch);
      place(trial);
      double newLoss = rows.evaluate(labels, rows.scratch, curvatures);
      double rise = newLoss + penalty.value(trial) - value;
      slopeSum = rows.slopeSum;
      double endSlope =
          best * (rows.dot(rows.slopes, byRow) + ridgeSlope + length * ridge) + constant * slopeSum;
      // Near the end rounding hides the decrease, and the slope must tell.
      boolean level = rise <= SUM_ROUNDING * Math.abs(value) && endSlope <= decrease / 2;
      if (Double.isFinite(rise)
          && (rise <= -SUFFICIENT * share * decrease || endSlope <= 0 || level)) {
        Vectors.copy(rows.scratch, margins);
        Vectors.copy(trial, point);
        intercept += share * constant - length * Vectors.dot(basis.means(), step);
        loss = newLoss;
        value = loss + penalty.value(point);
        return true;
      }
      double parabola = share * decrease / (2 * (rise + share * decrease));
      share *= parabola > 0.25 ? Math.min(0.5, parabola) : 0.25;
    }
    return false;
  }

  /**
   * Overwrites an array with the end of the step, which meets a bound exactly where it reaches one.
   */
  private void place(double[] trial) {
    Vectors.combine(point, length, direction.vector, trial);
    for (int j = 0; !smooth && j < trial.length; j++) {
      double step = length * direction.vector[j];
      trial[j] =
          step <= penalty.lower()[j] - point[j]
              ? penalty.lower()[j]
              : step >= penalty.upper()[j] - point[j]
                  ? penalty.upper()[j]
                  : penalty.clamp(j, trial[j]);
    }
  }

  /** Takes its run of Xᵀ (r + τ h). It then ends, or begins the next direction. */
  void judge(double[] products, int first, double tolerance, TargetLoss rows) {
    if (ended) {
      return;
    }
    double[] ofLoss = new double[point.length];
    double[] before = gradient.clone();
    for (int j = 0; j < point.length; j++) {
      ofLoss[j] = products[first + 1 + j] - basis.means()[j] * products[first];
      gradient[j] = ofLoss[j] + penalty.l2()[j] * point[j];
      slopes[j] = penalty.excess(j, point[j], ofLoss[j]);
    }
    prove(ofLoss, tolerance, rows);
    ended |= steps >= MOST_STEPS;
    if (steps > 0 && !isExact()) {
      direction.learn(length, before, gradient);
    }
    if (!smooth) {
      direction.leaveOutResting(penalty, point, slopes);
    }
    direction.begin(slopes, rows.kernels);
  }

  private boolean isExact() {
    return basis.vectors() != null && task.spec().loss().isQuadratic();
  }

  private void prove(double[] ofLoss, double tolerance, TargetLoss rows) {
    double threshold = tolerance * Math.abs(value);
    if (multiple * task.shared().penalty().l1() > 0 && Double.isNaN(leastLoss)) {
      leastLoss = Response.leastLoss(task.rows().withLabels(labels), task.spec().loss());
    }
    DualityGap gap = new DualityGap(point, ofLoss, penalty, loss - leastLoss);
    if (gap.tryUncorrected(j -> 0, threshold + shift * slopeSum)) {
      double rounding = rounding(tolerance, rows);
      double bound = gap.bound() + rows.priceOfShift(labels, margins, shift) + rounding;
      outcome = bound <= threshold ? Outcome.proved(value, bound, threshold) : null;
      ended = outcome != null || rounding > threshold / 2;
    }
  }

  /** By how much the objective may differ from that of the point, whose margins were added up. */
  private double rounding(double tolerance, TargetLoss rows) {
    Scaling scaling = task.shared().columns().scaling();
    double size = Math.abs(intercept);
    for (int j = 0; j < point.length; j++) {
      size += Math.abs(point[j]) * (Math.abs(scaling.centers()[j]) + 1 / scaling.scales()[j]);
    }
    return Math.ulp(size) * Math.sqrt(rows.dot(byRow, byRow))
        + Math.min(SUM_ROUNDING, tolerance / 100) * Math.abs(value);
  }

  /** Solves with the initial matrix, in the coordinates of the basis. */
  void divide(double[] coordinates) {
    basis.divide(coordinates, curvatureSum / task.shared().rows().counts().weight(), multiple);
  }

  /** Ends the direction, once the initial matrix has solved for it. */
  void endDirection(double tolerance, RowKernels kernels) {
    direction.end(kernels);
    if (!smooth) {
      direction.stopAtKinks(penalty, point, slopes);
      if (!(Vectors.dot(slopes, direction.vector) < 0)) {
        direction.clear();
        direction.begin(slopes, kernels);
        direction.divide(this::divide);
        direction.stopAtKinks(penalty, point, slopes);
      }
    } else if (isExact() && !JointSolver.canProve(task)) {
      // Columns without a penalty leave no duality gap, but a quadratic's decrement is its gap.
      double gap = -(Vectors.dot(slopes, direction.vector) + shift * slopeSum) / 2;
      double threshold =
          Math.min(tolerance * value, COEFFICIENT_SHARE * tolerance * loss / margins.length);
      outcome = gap <= threshold ? Outcome.converged(value, gap, threshold) : null;
      ended = outcome != null || steps > 2;
    }
  }

  boolean hasEnded() {
    return ended;
  }

  /** Null unless it has converged. */
  @Nullable
  Outcome outcome() {
    return outcome;
  }

  int target() {
    return target;
  }

  /** Writes the last point that it reached, and says whether there is one. */
  boolean writePoint(double[] points) {
    boolean reached = steps >= 0 && Double.isFinite(value);
    if (reached) {
      points[target * task.width()] = intercept;
      System.arraycopy(point, 0, points, target * task.width() + 1, point.length);
    }
    return reached;
  }
}
