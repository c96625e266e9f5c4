package org.incnewton.internal.rows;

import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.CoupledCurvature;
import org.incnewton.internal.spi.CoupledLoss;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Vector;

/**
 * A {@link RowWorkspace} for a loss whose rows are not independent, so that no pass can be fused.
 * The back end gives the rows' products, and the loss works on the whole linear predictor. Every
 * method takes all the rows.
 */
public final class ComposedWorkspace implements RowWorkspace, OpenRows {
  private final DesignWorkspace design;
  private final CoupledLoss loss;
  private final ScaledRows scaled;
  private final double[][] slopes;
  private @Nullable CoupledCurvature curvature;

  /** The curvature whose diagonal the back end holds. */
  private @Nullable CoupledCurvature sent;

  /** The back end has the rows with no weights. */
  ComposedWorkspace(DesignWorkspace design, RowModel model, LabelledRows rows) {
    this.design = design;
    loss = model.loss().coupled(rows);
    scaled =
        new ScaledRows(rows.design(), model.scaling(), IntStream.range(0, model.width()).toArray());
    slopes = new double[1][rows.rows()];
  }

  @Override
  public RowWorkspace workspace() {
    return this;
  }

  @Override
  public Optional<ComposedWorkspace> composed() {
    return Optional.of(this);
  }

  public DesignOperator design() {
    return design;
  }

  public CoupledLoss loss() {
    return loss;
  }

  /** That of this workspace's last evaluation. */
  public CoupledCurvature curvature() {
    return Objects.requireNonNull(curvature);
  }

  @Override
  public Evaluation evaluate(RowRange rows, double[] coefficients, double[] gradient) {
    if (rows.count() != slopes[0].length) {
      throw new IllegalArgumentException("rows that are not independent cannot be taken in blocks");
    }
    design.multiply(coefficients, slopes);
    Evaluation sums = loss.evaluate(slopes, slopes);
    curvature = loss.curvature();
    design.multiplyTransposed(slopes, gradient);
    return sums;
  }

  /** Only least squares gains from more digits. */
  @Override
  public Evaluation evaluateCompensated(double[] coefficients, double[] gradient) {
    return evaluate(RowRange.all(slopes[0].length), coefficients, gradient);
  }

  @Override
  public void accumulate(RowRange rows, ImportanceSampling sampling, Curvature hessian) {
    mark(rows, hessian);
    scaled.forEachBlock(curvature(), sampling, hessian::addRows);
  }

  @Override
  public void accumulateClass(
      RowRange rows, ImportanceSampling sampling, int output, Curvature hessian) {
    accumulate(rows, sampling, hessian);
  }

  @Override
  public void updateFactor(RowRange rows, Curvature hessian) {
    mark(rows, hessian);
    scaled.forEachBlock(curvature(), ImportanceSampling.NONE, hessian::updateFactor);
  }

  private void mark(RowRange rows, Curvature hessian) {
    weighted().markCurvature(rows, Vector.of(new double[hessian.dimension()]));
  }

  /** It is the diagonal of a matrix that bounds the Hessian. */
  @Override
  public void accumulateDiagonal(RowRange rows, double[] diagonal) {
    weighted().accumulateDiagonal(rows, diagonal);
  }

  @Override
  public Drift drift() {
    return weighted().drift();
  }

  private RowWorkspace weighted() {
    if (sent != curvature) {
      sent = curvature;
      design.setCurvatures(curvature().diagonal());
    }
    return design;
  }

  @Override
  public void freeScratch() {
    design.freeScratch();
  }

  @Override
  public void close() {
    design.close();
  }
}
