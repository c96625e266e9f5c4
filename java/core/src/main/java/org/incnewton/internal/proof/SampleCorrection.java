package org.incnewton.internal.proof;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.glm.SlopeChange;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.spi.Curvature;

/**
 * A {@link SlopeCorrection} on a share of the rows. The other rows keep their own slopes, so they
 * cost nothing and need not be read. The bound is as true as with all rows, and about as much wider
 * as the share is small.
 */
final class SampleCorrection implements SlopeCorrection, AutoCloseable {

  private final GlmObjective objective;
  private final ProofSample sample;
  private final ScaledLoss coordinates;
  private final double[] point;

  /** Null where it takes every row of a stream. */
  private final @Nullable SampledRows taken;

  private final int rows;
  private final @Nullable BiConsumer<boolean[], double[]> ownSolve;
  private final FaceFactor factor;

  /** For rows that stream, which the host reads faster than they would cross to a device. */
  private final CpuBackend host;

  private double[] sizes = {};
  private boolean columns;

  /**
   * Takes about so many rows, at a point in the user's coordinates.
   *
   * @param ownSolve solves with the Hessian of all rows, given the face; null to make a matrix
   */
  SampleCorrection(
      ProofSample sample,
      double[] point,
      double[] ridge,
      int rows,
      @Nullable BiConsumer<boolean[], double[]> ownSolve) {
    this.sample = sample;
    objective = sample.objective;
    this.point = point;
    this.ownSolve = ownSolve;
    int[] chosen = rows > objective.heldRows().rows() ? null : sample.rows(rows);
    taken = chosen == null ? null : take(chosen);
    this.rows = chosen == null ? rows : chosen.length;
    coordinates = new ScaledLoss(objective);
    host = CpuBackend.open(objective.threads());
    factor =
        new FaceFactor(
            objective.costs().resident() ? objective.backend() : host, ridge, this::addRows);
  }

  private SampledRows take(int[] chosen) {
    LabelledRows held = objective.heldRows();
    return objective
        .rows()
        .resident()
        .map(workspace -> new SampledRows(held, workspace.sample(chosen)))
        .orElseGet(() -> SampledRows.onHost(held, chosen, objective.model()));
  }

  private void addRows(int[] face, Curvature matrix) {
    FaceCurvature curvature = new FaceCurvature(objective.model(), point, face);
    countPass();
    if (taken == null) {
      matrix.addMatrix(overStream(curvature));
    } else {
      curvature.add(taken, matrix);
    }
  }

  private void countPass() {
    boolean counts = taken == null || objective.costs().resident();
    objective.monitor().countPasses(counts ? rows / objective.costs().rows() : 0);
  }

  private <R extends Serializable> R overStream(Pass<R> pass) {
    return objective.task().rows().source().run(pass, host);
  }

  @Override
  public void solve(boolean[] face, double[] vector) {
    int[] wanted = IntStream.range(0, face.length).filter(j -> face[j]).toArray();
    columns = Arrays.stream(wanted).anyMatch(at -> at % objective.layout().width() > 0);
    if (ownSolve != null) {
      ownSolve.accept(face, vector);
      Arrays.setAll(vector, j -> face[j] ? vector[j] : 0);
    } else {
      factor.solve(wanted, vector);
    }
  }

  @Override
  public SlopeChange apply(double[] step) {
    // A step of the intercepts alone is the same in both coordinates.
    double[] user = step;
    if (columns) {
      user = new double[step.length];
      coordinates.toUser(step, user);
    }
    CorrectionPass pass = new CorrectionPass(objective.model(), point, user, columns);
    countPass();
    CorrectionPass.Totals totals = taken == null ? overStream(pass) : pass.over(taken);
    coordinates.scaleGradient(totals.gradient());
    sizes = totals.sizes();
    return new SlopeChange(totals.gradient(), totals.gap(), Math.sqrt(totals.squares()));
  }

  @Override
  public double size(int coordinate) {
    int j = coordinate % objective.layout().width() - 1;
    double size = 1 + j < sizes.length ? sizes[1 + j] : 0;
    if (j >= 0) {
      size += Math.abs(objective.scaling().centers()[j]) * sizes[0];
      size *= objective.scaling().scales()[j];
    }
    return size * sample.multiplier(j, rows);
  }

  @Override
  public void close() {
    factor.close();
    host.close();
  }
}
