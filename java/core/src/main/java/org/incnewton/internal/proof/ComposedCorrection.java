package org.incnewton.internal.proof;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.glm.ComposedLoss;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.glm.SlopeChange;
import org.incnewton.internal.rows.ComposedWorkspace;
import org.incnewton.internal.rows.ScaledRows;
import org.incnewton.internal.spi.CoupledCurvature;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Scaling;

/** A {@link SlopeCorrection} of rows that are not independent, so that it must take them all. */
final class ComposedCorrection implements SlopeCorrection, AutoCloseable {
  private final GlmObjective objective;
  private final ScaledLoss coordinates;
  private final CoupledCurvature curvature;
  private final Function<double[], SlopeChange> corrections;
  private final double slopesLength;
  private final @Nullable Consumer<double[]> ownSolve;
  private final FaceFactor factor;

  /** The arguments are as for a {@link SampleCorrection}. */
  ComposedCorrection(
      GlmObjective objective,
      double[] point,
      double[] ridge,
      @Nullable Consumer<double[]> ownSolve) {
    this.objective = objective;
    this.ownSolve = ownSolve;
    coordinates = new ScaledLoss(objective);
    ComposedWorkspace rows = objective.rows().composed().orElseThrow();
    double[][] slopes = new double[1][objective.components()];
    rows.design().multiply(point, slopes);
    slopesLength = Math.sqrt(rows.loss().evaluate(slopes, slopes).squaredSlopes());
    curvature = rows.loss().curvature();
    corrections =
        new ComposedLoss(rows.design(), point.length, rows.loss(), slopes)
            .correctionsAt(point, curvature);
    objective.monitor().countPasses(1);
    factor = new FaceFactor(objective.backend(), ridge, this::addRows);
  }

  private void addRows(int[] face, Curvature matrix) {
    new ScaledRows(objective.heldRows().design(), objective.scaling(), face)
        .forEachBlock(curvature, ImportanceSampling.NONE, matrix::addRows);
  }

  @Override
  public void solve(boolean[] face, double[] vector) {
    if (ownSolve == null) {
      factor.solve(IntStream.range(0, face.length).filter(j -> face[j]).toArray(), vector);
    } else {
      ownSolve.accept(vector);
      Arrays.setAll(vector, j -> face[j] ? vector[j] : 0);
    }
  }

  @Override
  public SlopeChange apply(double[] step) {
    double[] user = new double[step.length];
    coordinates.toUser(step, user);
    SlopeChange change = corrections.apply(user);
    objective.monitor().countPasses(1);
    coordinates.scaleGradient(change.gradient());
    return change;
  }

  /** By the Cauchy-Schwarz inequality, from the column's mean square and its centre. */
  @Override
  public double size(int coordinate) {
    Scaling scaling = objective.scaling();
    int j = coordinate - 1;
    double typical =
        j < 0
            ? 1
            : 1 / Math.sqrt(scaling.normWeights()[j])
                + Math.abs(scaling.centers()[j]) * scaling.scales()[j];
    return slopesLength * Math.sqrt(objective.components()) * typical;
  }

  @Override
  public void close() {
    factor.close();
  }
}
