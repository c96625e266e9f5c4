package org.incnewton.internal.solve;

import java.util.function.Supplier;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;
import org.incnewton.internal.vector.Vectors;

/**
 * A point with the whole objective's value and gradient there. The arrays are those of the vectors,
 * so where the vectors lie on a device, reach the entries through {@link Vector#read}.
 */
public final class Iterate {
  public final double[] point;
  public final double[] gradient;
  public final Vector pointVector;
  public final Vector gradientVector;
  public double value = Double.NaN;
  public Evaluation sums = Evaluation.ZERO;

  /** On the host. Shares the array. */
  public Iterate(double[] point) {
    this(point, VectorSpace.HOST);
  }

  Iterate(double[] point, VectorSpace space) {
    this.point = point;
    gradient = new double[point.length];
    pointVector = space.wrap(point);
    gradientVector = space.wrap(gradient);
  }

  /** One pass at the point as it now stands. */
  public Iterate evaluate(Objective objective) {
    queue(objective).run();
    return this;
  }

  /** Starts that pass. The result waits for it, and sets the value and the sums. */
  Runnable queue(Objective objective) {
    Supplier<Evaluation> pass = objective.evaluate(pointVector, gradientVector);
    Scalar penalty = objective.addPenalty(pointVector, gradientVector);
    return () -> {
      sums = pass.get();
      value = sums.loss() + penalty.value();
    };
  }

  public boolean isFinite() {
    return Double.isFinite(value + Vectors.largest(gradientVector.read()));
  }

  public void copyFrom(Iterate other) {
    pointVector.copyFrom(other.pointVector);
    gradientVector.copyFrom(other.gradientVector);
    value = other.value;
    sums = other.sums;
  }
}
