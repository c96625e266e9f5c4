package org.incnewton.internal.proof;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.glm.SlopeChange;
import org.incnewton.internal.rows.LocalBlocks;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.spi.Curvature;

/**
 * A {@link SlopeCorrection} on a share of the rows, made on the host. The other rows keep their own
 * slopes, so they cost nothing and need not be read. The bound is as true as with all rows, and
 * about as much wider as the share is small.
 */
final class SampleCorrection implements SlopeCorrection, AutoCloseable {

  private final GlmObjective objective;
  private final ProofSample sample;
  private final ScaledLoss coordinates;
  private final double[] point;

  private final LabelledRows held;
  private final int rows;
  private final @Nullable BiConsumer<boolean[], double[]> ownSolve;
  private final CpuBackend host;
  private final FaceFactor factor;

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

    held = sample.rows(rows);
    this.rows = held == objective.heldRows() ? rows : held.rows();
    this.ownSolve = ownSolve;
    coordinates = new ScaledLoss(objective);
    host = CpuBackend.open(objective.threads());
    factor = new FaceFactor(host, ridge, this::addRows);
  }

  private void addRows(int[] face, Curvature matrix) {
    matrix.addMatrix(run(new FaceCurvature(objective.model(), point, face, rows)));
  }

  private <R extends Serializable> R run(Pass<R> pass) {
    if (rows > held.rows()) {
      objective.monitor().countPasses(1);
      return objective.task().rows().source().run(pass, host);
    }
    objective
        .monitor()
        .countPasses(objective.costs().resident() ? rows / objective.costs().rows() : 0);
    return new LocalBlocks(List.of(held)).run(pass, host);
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
    CorrectionPass.Totals totals =
        run(new CorrectionPass(objective.model(), point, user, columns, rows));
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
    host.close();
  }
}
