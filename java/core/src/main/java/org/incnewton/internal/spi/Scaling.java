package org.incnewton.internal.spi;

import java.io.Serializable;

/**
 * The coordinates that curvature is held in, so that a column's units and mean cost no precision.
 *
 * <p>A row x stands in a Hessian as z, with z[0] = 1 for the intercept and z[1 + j] = (x[j] −
 * centers[j]) × scales[j]. A column that some row does not store has a centre of 0, so z is as
 * sparse as x.
 *
 * @param normWeights a row's norm, for {@link ImportanceSampling}, is 1 + Σ z[1 + j]² ×
 *     normWeights[j]; it is large for a row that holds a rare column
 * @param means the mean of each z[1 + j], which is not 0 for a sparse column; no back end reads it
 */
public record Scaling(double[] centers, double[] scales, double[] normWeights, double[] means)
    implements Serializable {
  public Scaling(double[] centers, double[] scales, double[] normWeights) {
    this(centers, scales, normWeights, new double[centers.length]);
  }
}
