package org.incnewton.internal.minimize;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.linalg.ConjugateGradients;
import org.incnewton.internal.spi.AssembledHessian;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.Step;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.internal.vector.SparseLdl;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/**
 * The equations (H + λD) d = b at one point after another, for the unknowns that are not held. D is
 * the size of H's diagonal, so the damping λ has no unit.
 *
 * <p>One rule serves every form of H. Conjugate gradients run with the last factor as their
 * preconditioner, or with an incomplete one if there is none. Once they have cost as much as a
 * better factor would, that is made.
 */
final class NewtonSystem implements AutoCloseable {
  /** Keeps a singular H factorable, and is too small to slow the steps on any other. */
  static final double LEAST_DAMPING = 1e-12;

  static final double MOST_DAMPING = 1e30;

  /** With fewer products to spend than this, an old factor is not tried. */
  private static final int LEAST_PRODUCTS = 4;

  private static final int MOST_PRODUCTS = 20_000;

  /** How the accuracy of a solve follows its progress. */
  interface Accuracy {
    /** The share of the first squared residual to reach, where b·d is so far this much. */
    double share(double decrement);
  }

  private final SumFunction function;
  private final SumTask task;
  private final HessianPlan plan;
  private final boolean assembles;
  private final SparseAlgebra algebra;

  /** Null unless it {@link #assembles}. */
  private final @Nullable AssembledHessian hessian;

  private final double[] diagonal;
  private final Vector shift;
  private final Vector right;
  private final IncompleteFactor incomplete;
  private final ConjugateGradients<Vector> gradients;
  private SparseAlgebra.Solver incompleteSolver = vector -> {};

  /** D. */
  final double[] scale;

  /** The unknowns that take no part. Call {@link #setDamping} after changing them. */
  final BitSet held = new BitSet();

  /** 1 for each that was held when the damping was set. */
  private final Vector heldMarks;

  private boolean holdsAny;
  private Point point;
  private double damping = LEAST_DAMPING;
  private double share;
  private @Nullable HessianPlan.Factoring factoring;
  private @Nullable FormedHessian formed;

  /** Whether the entries are those of this point, and whether the factor is that of this system. */
  private boolean assembled;

  private boolean current;
  private boolean hasFactor;
  private boolean triesOldFactor;
  private boolean complete;

  /** The products after which a system that has no factor looks for one again. */
  private double patience = 4 * HessianPlan.CHEAP;

  NewtonSystem(SumFunction function, HessianPlan plan) {
    this.function = function;
    this.plan = plan;
    task = function.task;
    int n = task.unknowns();
    assembles = plan.canAssemble(HessianPlan.CHEAP);
    algebra = function.workspace.algebra();
    hessian = assembles ? plan.openHessian(function.workspace) : null;
    share = assembles ? plan.firstShare() : 1;
    diagonal = new double[n];
    scale = new double[n];
    shift = algebra.vectors().zeros(n);
    right = algebra.vectors().zeros(n);
    heldMarks = algebra.vectors().zeros(n);
    incomplete = new IncompleteFactor(n);
    point = new Point(0);
    gradients = ConjugateGradients.in(algebra.vectors(), n, this::multiply, this::precondition);
    if (assembles && plan.orderingProducts() > HessianPlan.CHEAP / 8) {
      // So many links often leave H well conditioned, and the run may end before an order would.
      patience = plan.orderingProducts();
    } else if (assembles) {
      factoring = plan.factoring(HessianPlan.CHEAP * productWork());
    }
  }

  private AssembledHessian hessian() {
    return Objects.requireNonNull(hessian);
  }

  String describe() {
    if (factoring == null) {
      return assembles
          ? "conjugate gradients on a sparse Hessian, with an incomplete factor"
          : "conjugate gradients on a Hessian that is never formed";
    }
    return share < 1
        ? "conjugate gradients, preconditioned by "
            + HessianPlan.describe(factoring)
            + " of a sample"
        : HessianPlan.describe(factoring);
  }

  /**
   * Takes H at a point.
   *
   * @param near whether the point is so near the last that the old factor is worth trying
   */
  void moveTo(Point next, Order order, boolean near) {
    function.returnTo(next, order);
    point = next;
    triesOldFactor = near;
    assembled = current = false;
    if (!assembles) {
      function.workspace.diagonal(diagonal);
    } else if (share < 1 && near && share == plan.firstShare()) {
      // The last steps need many digits, and all of them can use one larger sample.
      share = Math.min(0.5, 4 * share);
      hasFactor = false;
      assemble();
    } else if (share == 1 || !near || !hasFactor) {
      assemble();
    }
    double sum = 0;
    for (int j = 0; j < scale.length; j++) {
      scale[j] = Math.abs(diagonal[j] + task.l2());
      sum += scale[j];
    }
    double borrowed = sum > 0 ? sum / scale.length : 1;
    for (int j = 0; j < scale.length; j++) {
      scale[j] = hasCurvature(j) ? scale[j] : borrowed;
    }
  }

  /**
   * An unknown has none if rounding hides all that it does to the objective nearby, and it promises
   * little further off. Its own Newton step would be a ratio of two rounding errors.
   */
  private boolean hasCurvature(int j) {
    double slope = Math.abs(point.gradient[j]);
    boolean hidden = (slope + scale[j] * point.reach(j)) * point.reach(j) <= point.noise();
    boolean idle = hidden && slope * slope <= 1e-6 * Math.abs(point.value) * scale[j];
    return scale[j] > Double.MIN_NORMAL / LEAST_DAMPING && !idle;
  }

  private void assemble() {
    function.returnTo(point, point.order);
    hessian().assemble(share);
    hessian().diagonal(diagonal);
    function.monitor.countRefresh();
    assembled = true;
  }

  double damping() {
    return damping;
  }

  void setDamping(double value) {
    damping = Math.max(LEAST_DAMPING, value);
    current = false;
    holdsAny = !held.isEmpty();
    if (holdsAny) {
      Arrays.setAll(heldMarks.edit(), j -> held.get(j) ? 1 : 0);
    }
    double[] shifts = shift.edit();
    for (int j = 0; j < shifts.length; j++) {
      // With no curvature of its own, an unknown would leap out of sight.
      boolean flat = !(diagonal[j] + task.l2() > 0);
      double brake = flat ? Math.abs(point.gradient[j]) / point.reach(j) : 0;
      shifts[j] = task.l2() + damping * scale[j] + brake;
    }
  }

  /** The next damping to try where one has left the matrix indefinite. */
  static double increased(double damping) {
    return damping * (damping < 1e-4 ? 1000 : 4);
  }

  /** Overwrites {@code solution}, or returns false if the matrix is seen to be indefinite. */
  boolean solve(double[] vector, Accuracy accuracy, double[] solution) {
    right.writeStart(vector);
    clearHeld(right);
    complete = true;
    // Far from the minimum, a sample's own step is as good as one that passes over the rows refine.
    while (!current || (share < 1 && triesOldFactor)) {
      int budget = budget();
      if (budget >= LEAST_PRODUCTS) {
        ConjugateGradients.End end = iterate(accuracy, budget);
        complete = end != ConjugateGradients.End.LIMIT;
        if (complete || (factoring == null && !findFactoring())) {
          gradients.solution().readStart(solution);
          return end != ConjugateGradients.End.NEGATIVE_CURVATURE;
        }
      }
      if (!Step.HESSIANS.time(this::refresh)) {
        return false;
      }
    }
    complete = true;
    Vector direct = gradients.solution();
    precondition(right, direct);
    direct.readStart(solution);
    return true;
  }

  /** Whether the last solve reached its accuracy. */
  boolean wasComplete() {
    return complete;
  }

  /** Whether the last solve was by the factor of this very matrix. */
  boolean wasDirect() {
    return current && share == 1;
  }

  private int budget() {
    if (factoring == null) {
      return (int) Math.min(MOST_PRODUCTS, assembles ? patience : MOST_PRODUCTS);
    }
    double each = productWork() + factoring.solveWork();
    if (current) {
      return (int) Math.max(5 * LEAST_PRODUCTS, plan.assemblyWork(1) / each);
    }
    double refresh = factoring.factorWork() + (assembled ? 0 : plan.assemblyWork(share));
    int least = share < 1 ? 2 * LEAST_PRODUCTS : 0;
    return hasFactor && triesOldFactor ? (int) Math.max(least, refresh / each) : 0;
  }

  private double productWork() {
    return assembles && share == 1 ? plan.productWork() : plan.passWork();
  }

  /** After slow conjugate gradients, looks for a factor that costs no more than a few such. */
  private boolean findFactoring() {
    patience *= 4;
    factoring = assembles ? plan.factoring(patience * productWork()) : null;
    return factoring != null;
  }

  private ConjugateGradients.End iterate(Accuracy accuracy, int budget) {
    if (!hasFactor) {
      double[] damped = new double[scale.length];
      Arrays.setAll(damped, j -> (1 + damping) * scale[j]);
      SparseLdl factor =
          assembles
              ? incomplete.factor(plan.pattern(), hessian().entries(), damped, held)
              : incomplete.factor(null, new double[0], damped, held);
      incompleteSolver.close();
      incompleteSolver = algebra.solver(factor);
    }
    gradients.start(right);
    double first = gradients.squaredResidual();
    double decrement = 0;
    while (gradients.squaredResidual() > (decrement > 0 ? accuracy.share(decrement) * first : 0)) {
      double before = gradients.squaredResidual();
      if (gradients.products() == budget || function.monitor.cancelled()) {
        return gradients.products() == budget
            ? ConjugateGradients.End.LIMIT
            : ConjugateGradients.End.CONVERGED;
      } else if (!gradients.step()) {
        return ConjugateGradients.End.NEGATIVE_CURVATURE;
      }
      decrement += before * (before / gradients.curvature());
    }
    return ConjugateGradients.End.CONVERGED;
  }

  /** Makes the next better factor. False if that shows the matrix to be indefinite. */
  private boolean refresh() {
    if (current) {
      share = share < 1.0 / 16 ? 4 * share : 1;
      assembled = false;
    }
    if (!assembled) {
      assemble();
    }
    // Near a minimum a sample may be indefinite where H is not, and it needs only to precondition.
    current = share < 1 && triesOldFactor ? factorAtLeast() : factor(0);
    return current;
  }

  /** Factors with as little more damping as makes the entries definite. */
  private boolean factorAtLeast() {
    double extra = 0;
    while (!factor(extra) && extra < MOST_DAMPING) {
      extra = increased(Math.max(extra, damping));
    }
    return hasFactor;
  }

  private boolean factor(double extraDamping) {
    if (formed == null) {
      formed = plan.open(Objects.requireNonNull(factoring));
    }
    double[] total = new double[scale.length];
    Vectors.combine(shift.read(), extraDamping, scale, total);
    held.stream().forEach(j -> total[j] = Double.POSITIVE_INFINITY);
    formed.set(hessian());
    function.monitor.countFactorization();
    hasFactor = formed.factor(total);
    return hasFactor;
  }

  /** After a solve that failed, a direction of negative curvature; null if none is found. */
  @Nullable
  double[] negativeCurvature() {
    if (factoring != null && !hasFactor && !factorAtLeast()) {
      return null;
    }
    ConjugateGradients.End end = iterate(decrement -> 1e-24, MOST_PRODUCTS);
    return end == ConjugateGradients.End.NEGATIVE_CURVATURE
        ? gradients.direction().read().clone()
        : null;
  }

  /** The diagonal of the inverse, by a factor of all the components. Null if it is indefinite. */
  @Nullable
  double[] inverseDiagonal(HessianPlan.Factoring required) {
    try (FormedHessian whole = plan.open(required)) {
      double[] total = shift.read().clone();
      held.stream().forEach(j -> total[j] = Double.POSITIVE_INFINITY);
      function.returnTo(point, point.order);
      whole.add(function.workspace);
      function.monitor.countFactorization();
      return whole.factor(total) ? whole.inverseDiagonal() : null;
    }
  }

  /** Overwrites {@code product} with (H + λD) × a vector that is 0 at the held unknowns. */
  void multiply(double[] vector, double[] product) {
    right.writeStart(vector);
    Vector image = gradients.solution();
    multiply(right, image);
    image.readStart(product);
  }

  private void multiply(Vector vector, Vector product) {
    if (assembles && share == 1) {
      hessian().multiply(vector, product);
    } else {
      function.returnTo(point, point.order);
      function.workspace.multiply(vector, product);
      function.monitor.countPasses(1);
    }
    product.addProducts(shift, vector);
    clearHeld(product);
  }

  private void precondition(Vector vector, Vector result) {
    result.copyFrom(vector);
    if (formed != null && hasFactor) {
      formed.solve(result.edit());
    } else {
      incompleteSolver.solve(result);
    }
    clearHeld(result);
  }

  private void clearHeld(Vector vector) {
    if (holdsAny) {
      vector.clearWhere(heldMarks);
    }
  }

  @Override
  public void close() {
    incompleteSolver.close();
    if (formed != null) {
      formed.close();
    }
  }
}
