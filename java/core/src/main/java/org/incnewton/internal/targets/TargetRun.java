package org.incnewton.internal.targets;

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
import org.incnewton.internal.spi.TargetWorkspace;
import org.incnewton.internal.spi.TargetWorkspace.DualPoint;
import org.incnewton.internal.spi.TargetWorkspace.Move;
import org.incnewton.internal.spi.TargetWorkspace.Sums;
import org.incnewton.internal.vector.Vectors;

/**
 * One target on its way to its optimum, between the products that {@link JointSolver} takes for all
 * of them. Its margins are in a slot of a {@link TargetWorkspace}.
 *
 * <p>The intercept is eliminated. With the rows' slopes r and curvatures h, its Newton step is τ =
 * −Σ r / Σ h, and the gradient is that of the slopes r + τ h. Those sum to 0, so they are also the
 * dual point that proves the gap.
 */
final class TargetRun implements TargetWorkspace.Search {
  /** After so many steps a target is left to a fit of its own, which can afford its Hessian. */
  private static final int MOST_STEPS = 300;

  /** A step that lands on kinks is taken whole if the best length is at least this. */
  private static final double NEARLY_WHOLE = 0.7;

  /**
   * The squared error of unpenalised coefficients in standard errors, for each unit of tolerance.
   */
  private static final double COEFFICIENT_SHARE = 1e-2;

  final TargetDirection direction;
  final double[] labels;

  private final TargetTask task;
  private final SharedBasis basis;
  private final boolean smooth;
  private final int slot;
  private final double[] point;
  private final double[] trial;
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

  /** Null while the step is the move to the start. */
  private @Nullable TargetSearch search;

  /** The duality gap apart from the rows' part, if that is near enough to try; otherwise NaN. */
  private double columnsGap;

  private boolean ended;
  private @Nullable Outcome outcome;

  TargetRun(TargetTask task, SharedBasis basis, int slot) {
    this.task = task;
    this.slot = slot;
    this.basis = basis;
    smooth = task.shared().penalty().isSmooth();
    int columns = task.width() - 1;
    labels = new double[task.rows().rows()];
    point = new double[columns];
    trial = new double[columns];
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

  /** Reads the labels, and finds an intercept if it has none. */
  void prepare() {
    task.labels().read(target, labels);
    if (Double.isNaN(intercept)) {
      double constant = task.labels().constants()[target];
      boolean exact = !Double.isNaN(constant) && task.rows().offsets() == null;
      GlmLoss family = task.spec().loss();
      intercept =
          (exact
                  ? family.family().startMargin(family.link(), labels, constant)
                  : NullModel.start(task.rows().withLabels(labels), 1, task.spec())[0])
              - Vectors.dot(basis.means(), point);
    }
  }

  @Override
  public int slot() {
    return slot;
  }

  @Override
  public boolean hasDirection() {
    return steps >= 0 || Vectors.largest(point) > 0;
  }

  /** Its intercept centres the columns. */
  @Override
  public void writeDirection(double[] coefficients, int first) {
    coefficients[first] = -Vectors.dot(basis.means(), direction.vector);
    System.arraycopy(direction.vector, 0, coefficients, first + 1, point.length);
  }

  @Override
  public @Nullable Move begin(double weighted, double squares) {
    search = steps++ < 0 ? null : searchFrom(weighted, squares);
    return search == null
        ? new Move(1, intercept + Vectors.dot(basis.means(), point))
        : nextOf(search);
  }

  /** Its first move is the best for the quadratic model, with the intercept's own step. */
  private TargetSearch searchFrom(double weighted, double squares) {
    double[] step = direction.vector;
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
    double best = slope == 0 ? 0 : -slope / (squares - mean * weighted + ridge);
    best = smooth || best < NEARLY_WHOLE ? best : 1;
    double decrease = -(best * slope + shift * slopeSum);
    return new TargetSearch(new Move(best, shift - best * mean), decrease, ridgeSlope, ridge);
  }

  private @Nullable Move nextOf(TargetSearch going) {
    ended = !going.goesOn();
    return ended ? null : going.move();
  }

  @Override
  public @Nullable Move tried(Sums sums) {
    if (search != null) {
      Move move = search.move();
      length = move.length();
      place();
      if (!search.accepts(sums, value, sums.loss() + penalty.value(trial) - value)) {
        return nextOf(search);
      }
      Vectors.copy(trial, point);
      intercept += move.constant() - length * Vectors.dot(basis.means(), direction.vector);
    }
    loss = sums.loss();
    value = loss + penalty.value(point);
    slopeSum = sums.slope();
    curvatureSum = sums.curvature();
    shift = task.spec().intercept() && slopeSum != 0 ? -slopeSum / curvatureSum : 0;
    ended = !Double.isFinite(value) || !Double.isFinite(shift);
    return null;
  }

  @Override
  public double shift() {
    return ended ? Double.NaN : shift;
  }

  /** Sets the trial to the end of the step, which meets a bound exactly where it reaches one. */
  private void place() {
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

  /** Takes its run of Xᵀ (r + τ h), and begins the next direction. */
  void judge(double[] products, int first, double tolerance, RowKernels kernels) {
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
    columnsGap = columnsGap(ofLoss, tolerance);
    ended |= steps >= MOST_STEPS;
    if (steps > 0 && !isExact()) {
      direction.learn(length, before, gradient);
    }
    if (!smooth) {
      direction.leaveOutResting(penalty, point, slopes);
    }
    direction.begin(slopes, kernels);
  }

  private boolean isExact() {
    return basis.vectors() != null && task.spec().loss().isQuadratic();
  }

  private double columnsGap(double[] ofLoss, double tolerance) {
    if (multiple * task.shared().penalty().l1() > 0 && Double.isNaN(leastLoss)) {
      leastLoss = Response.leastLoss(task.rows().withLabels(labels), task.spec().loss());
    }
    DualityGap gap = new DualityGap(point, ofLoss, penalty, loss - leastLoss);
    boolean near = gap.tryUncorrected(j -> 0, tolerance * Math.abs(value) + shift * slopeSum);
    return near ? gap.bound() : Double.NaN;
  }

  /** Whether the last gradient leaves so little that the rows' part may close the gap. */
  boolean awaitsProof() {
    return !ended && !Double.isNaN(columnsGap);
  }

  /** Ends the run if its slopes prove the gap, or show that rounding never will. */
  void prove(DualPoint dual, double tolerance) {
    double threshold = tolerance * Math.abs(value);
    double rounding = rounding(tolerance, dual.length());
    double bound = columnsGap + dual.price() + rounding;
    outcome = bound <= threshold ? Outcome.proved(value, bound, threshold) : null;
    ended = outcome != null || rounding > threshold / 2;
  }

  /** By how much the objective may differ from that of the point, whose margins were added up. */
  private double rounding(double tolerance, double slopesLength) {
    Scaling scaling = task.shared().columns().scaling();
    double size = Math.abs(intercept);
    for (int j = 0; j < point.length; j++) {
      size += Math.abs(point[j]) * (Math.abs(scaling.centers()[j]) + 1 / scaling.scales()[j]);
    }
    return Math.ulp(size) * slopesLength
        + Math.min(TargetSearch.SUM_ROUNDING, tolerance / 100) * Math.abs(value);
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
          Math.min(tolerance * value, COEFFICIENT_SHARE * tolerance * loss / labels.length);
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
