package org.incnewton.internal.glm;

import java.util.Objects;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Triangles;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.solve.Vectors;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Thinning;

/**
 * A {@link RowWorkspace} over blocks, whose every call is for all rows.
 *
 * <p>Curvature asked for after an evaluation would cost a second pass. So each evaluation first
 * tries its point on the sample, and gathers curvature as it goes if that has drifted enough to be
 * wanted. Where a Hessian is cheap beside a pass, the default method becomes Newton's.
 */
final class BlockWorkspace implements RowWorkspace {
  /** The drift that makes curvature worth gathering, for each pass that it costs; and at most. */
  private static final double DRIFT_PER_PASS = 0.05;

  private static final double LARGE_DRIFT = 0.33;

  private final GlmProblem problem;
  private final BlockBackend backend;
  private final double[] point;
  private final double[] scratch;
  private Gathering usual = Gathering.exact(HessianForm.DOUBLE);
  private double driftWorthGathering;

  /** Null where the curvature is constant. */
  private @Nullable RowWorkspace sample;

  /** The point whose curvature the method holds. */
  private @Nullable double[] reference;

  private @Nullable PassSums latest;
  private @Nullable Gathering gathered;
  private boolean taken;
  private Drift drift = Drift.NONE;

  BlockWorkspace(GlmProblem problem, BlockBackend backend) {
    this.problem = problem;
    this.backend = backend;
    point = new double[problem.dimension()];
    scratch = new double[point.length];
  }

  /**
   * Is told of the method's usual refresh.
   *
   * @param price its cost, in passes
   */
  void expect(HessianForm shape, double terms, double price, boolean constantCurvature) {
    boolean thins = shape != HessianForm.DIAGONAL && shape != HessianForm.SQUARE_ROOT;
    double perMatrix = shape == HessianForm.BLOCKS ? terms / problem.outputs() : terms;
    usual = thins ? new Gathering(shape, perMatrix / problem.rows()) : Gathering.exact(shape);
    double thinningError = Math.sqrt(point.length / terms) / 2;
    driftWorthGathering =
        Math.min(LARGE_DRIFT, Math.max(thinningError, DRIFT_PER_PASS * (price - 1)));
    if (sample == null && !constantCurvature) {
      sample = backend.openSample(problem);
    }
  }

  /** Whether the last evaluation left curvature that the method has not taken. */
  boolean holdsCurvature() {
    return gathered != null && !taken;
  }

  @Override
  public Evaluation evaluate(RowRange rows, double[] coefficients, double[] gradient) {
    return evaluate(coefficients, gradient, false);
  }

  @Override
  public Evaluation evaluateCompensated(double[] coefficients, double[] gradient) {
    return evaluate(coefficients, gradient, true);
  }

  private Evaluation evaluate(double[] coefficients, double[] gradient, boolean compensated) {
    Vectors.copy(coefficients, point);
    drift = Drift.NONE;
    if (sample != null) {
      sample.evaluate(sampleRows(), point, scratch);
      drift = new Drift(sample.drift().mean(), Double.POSITIVE_INFINITY);
    }
    // A rough preconditioner gains more from the corrections that a refresh would discard.
    boolean follows = sample != null && usual.shape().isWhole();
    boolean gathers = reference == null || (follows && drift.mean() >= driftWorthGathering);
    boolean measures = follows && !gathers;
    PassSums sums = pass(compensated, gathers ? usual : null, measures ? reference : null);
    drift = measures ? sums.drift() : drift;
    Vectors.copy(sums.gradient, gradient);
    return sums.evaluation;
  }

  private PassSums pass(
      boolean compensated, @Nullable Gathering gathering, @Nullable double[] driftFrom) {
    latest = null;
    FusedPass pass =
        new FusedPass(
            (GlmLoss) problem.loss(),
            problem.outputs(),
            problem.scaling(),
            backend.classes(),
            point.clone(),
            compensated,
            gathering,
            driftFrom);
    PassSums sums = backend.blocks().run(pass, backend.device());
    if (Math.min(sums.rows, Integer.MAX_VALUE) != problem.rows()) {
      throw new InvalidInputException(
          "the blocks changed during the fit: " + problem.rows() + " rows became " + sums.rows);
    }
    latest = sums;
    gathered = gathering;
    taken = false;
    return sums;
  }

  /** The curvature at the last point, from a further pass if the last did not gather it. */
  private PassSums take(Gathering wanted) {
    if (gathered == null || !gathered.covers(wanted)) {
      backend.monitor().countPasses(1);
      pass(false, wanted, null);
    }
    if (!taken && sample != null) {
      sample.accumulateDiagonal(sampleRows(), scratch);
    }
    taken = true;
    reference = point.clone();
    drift = Drift.NONE;
    return Objects.requireNonNull(latest);
  }

  private double[][] matrix(Gathering wanted, int index) {
    return Triangles.unpack(take(wanted).matrices.get(index));
  }

  private RowRange sampleRows() {
    return RowRange.all(backend.sample().rows());
  }

  @Override
  public void accumulate(RowRange rows, Thinning thinning, Curvature hessian) {
    Gathering single = new Gathering(HessianForm.SINGLE, thinning.budget() / problem.rows());
    boolean singleServes = usual.shape() == HessianForm.SINGLE;
    Gathering wanted =
        singleServes ? single : new Gathering(HessianForm.DOUBLE, single.termsPerRow());
    hessian.addMatrix(matrix(wanted, 0));
  }

  @Override
  public void accumulateClass(RowRange rows, Thinning thinning, int output, Curvature hessian) {
    Gathering wanted = new Gathering(HessianForm.BLOCKS, thinning.budget() / problem.rows());
    hessian.addMatrix(matrix(wanted, output));
  }

  @Override
  public void accumulateDiagonal(RowRange rows, double[] diagonal) {
    Vectors.combine(diagonal, 1, take(Gathering.exact(HessianForm.DIAGONAL)).diagonal, diagonal);
  }

  @Override
  public void updateFactor(RowRange rows, Curvature hessian) {
    hessian.updateFactor(matrix(Gathering.exact(HessianForm.SQUARE_ROOT), 0), point.length);
  }

  @Override
  public Drift drift() {
    return drift;
  }

  @Override
  public void close() {
    if (sample != null) {
      sample.close();
    }
  }
}
