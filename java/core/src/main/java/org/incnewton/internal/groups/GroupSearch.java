package org.incnewton.internal.groups;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.linalg.ConjugateGradients;
import org.incnewton.internal.solve.GroupModel;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.PredictorLoss;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/**
 * Minimises the quadratic model of a group lasso by an active-set method. On a {@link Face} the
 * model is smooth, and conjugate gradients solve it with exact products. A group whose length would
 * pass through 0 stops there and leaves, and the others are solved for again.
 */
final class GroupSearch implements GroupModel {
  /** The share of its residual that a solve leaves. The next step costs only one product more. */
  private static final double FORCING = 0.03;

  /**
   * The share of its diagonal that the model gains, a little above the rounding of its products.
   */
  private static final double JITTER = 1e-13;

  private static final int MOST_ROUNDS = 200;
  private static final int MOST_PRODUCTS = 2000;

  private final GroupSet set;
  private final PredictorLoss loss;
  private final FacePreconditioner preconditioner;
  private final double[][] margins;
  private final double meanWeight;
  private @Nullable LossCurvature curvature;
  private double[] diagonal = {};
  private double[] lastStep = {};

  /** The ridge, the damping and the jitter, by place. */
  private final double[] shift;

  GroupSearch(
      GroupSet set, PredictorLoss loss, FacePreconditioner preconditioner, double meanWeight) {
    this.set = set;
    this.loss = loss;
    this.preconditioner = preconditioner;
    this.meanWeight = meanWeight;
    margins = set.newMargins();
    shift = new double[set.size()];
  }

  @Override
  public void refresh(Effort effort) {
    curvature = loss.curvature();
    diagonal = preconditioner.diagonal(set, curvature);
  }

  /** The loss's curvature at the point. */
  LossCurvature curvature() {
    return Objects.requireNonNull(curvature);
  }

  /** The step to the last model's minimum. */
  double[] lastStep() {
    return lastStep;
  }

  /** About the diagonal of the loss's Hessian, by place. */
  double[] diagonal() {
    return diagonal;
  }

  @Override
  public double minimize(
      double[] point, double[] gradient, double damping, double negligible, double[] target) {
    for (int j = 0; j < shift.length; j++) {
      double unit = set.multipliers[j] * set.multipliers[j];
      shift[j] = set.penalty.l2()[j] + damping * unit + JITTER * diagonal[j];
      // A column that no curved row holds is given one row's worth, so that its step is finite.
      shift[j] = shift[j] >= Double.MIN_NORMAL ? shift[j] : meanWeight * unit;
    }
    Search search = new Search(point, gradient);
    boolean solved = false;
    for (int round = 0; round < MOST_ROUNDS && !solved; round++) {
      solved = search.advance(search.solve(negligible));
    }
    lastStep = search.step;
    Vectors.combine(point, 1, search.step, target);
    return solved || search.gain > negligible ? Math.max(0, search.gain) : Double.POSITIVE_INFINITY;
  }

  /** One minimisation. */
  private final class Search {
    private final double[] point;
    private final Face face;
    private final DesignOperator design;
    private final double[] step;

    /** The model's steepest descent at the step so far. */
    private final double[] descent;

    private double gain;

    Search(double[] point, double[] gradient) {
      this.point = point;
      face = new Face(set.penalty, point, gradient);
      design = set.roundedOperator(set.places(face::holds));
      step = new double[point.length];
      descent = face.descent(gradient);
    }

    private void multiply(double[] vector, double[] product) {
      design.multiply(vector, margins);
      curvature().multiply(margins);
      design.multiplyTransposed(margins, product);
      face.addCurvature(vector, product);
      for (int j = 0; j < vector.length; j++) {
        product[j] += shift[j] * vector[j];
      }
      face.project(product);
    }

    /** Newton's direction on the face. */
    double[] solve(double negligible) {
      face.project(descent);
      boolean dropped = false;
      while (true) {
        ConjugateGradients<double[]> solver =
            ConjugateGradients.of(
                point.length,
                this::multiply,
                preconditioner.on(set, face, curvature(), diagonal, shift));
        solver.start(descent);
        double enough = Math.max(negligible, FORCING * FORCING * solver.squaredResidual());
        boolean goesOn = solver.squaredResidual() > 0;
        boolean factorPays = false;
        while (goesOn && !factorPays && solver.products() < MOST_PRODUCTS) {
          goesOn = solver.step() && solver.squaredResidual() > enough;
          factorPays = goesOn && !dropped && preconditioner.countProduct(solver.products());
        }
        boolean failed =
            !(solver.squaredResidual() >= 0) && !dropped && preconditioner.dropFactor();
        dropped |= failed;
        if (!factorPays && !failed) {
          return solver.solution();
        }
      }
    }

    /**
     * Moves along a direction, stopping each group at 0. The first stop is sure to gain; farther
     * ones are tried first. Returns whether the search has ended.
     */
    boolean advance(double[] direction) {
      double decrement = Vectors.dot(descent, direction);
      double[] stops = stops(direction);
      double[] lengths =
          DoubleStream.concat(
                  Arrays.stream(stops).filter(stop -> stop < 1).sorted(), DoubleStream.of(1))
              .toArray();
      if (lengths.length == 1) {
        return finish(1, direction, decrement);
      }
      double sure = decrement * lengths[0] * (1 - lengths[0] / 2);
      double[] move = new double[step.length];
      double[] product = new double[step.length];
      int at = lengths.length - 1;
      double fall;
      while (!((fall = tryLength(lengths[at], direction, stops, move, product)) >= sure)
          && at > 0) {
        at /= 2;
      }
      if (!(fall >= 0)) {
        // That group is turning, not vanishing. The next step starts from its new direction.
        return finish(lengths[0], direction, decrement);
      }
      gain += fall;
      Vectors.combine(step, 1, move, step);
      Vectors.combine(descent, -1, product, descent);
      for (int j = 0; j < step.length; j++) {
        if (stops[set.penalty.groups()[j]] <= lengths[at]) {
          step[j] = -point[j];
          face.remove(set.penalty.groups()[j]);
        }
      }
      return false;
    }

    private boolean finish(double length, double[] direction, double decrement) {
      Vectors.combine(step, length, direction, step);
      gain += decrement * length * (1 - length / 2);
      return true;
    }

    /** By group, the share of a direction at which its length reaches 0. */
    private double[] stops(double[] direction) {
      double[] stops = face.radial(direction);
      double[] grown = face.radial(step);
      Arrays.setAll(
          stops,
          group ->
              stops[group] < 0
                  ? Math.max(0, face.lengths[group] + grown[group]) / -stops[group]
                  : Double.POSITIVE_INFINITY);
      return stops;
    }

    /** How far the model falls. It overwrites the move, and its product with the Hessian. */
    private double tryLength(
        double length, double[] direction, double[] stops, double[] move, double[] product) {
      for (int j = 0; j < move.length; j++) {
        move[j] =
            stops[set.penalty.groups()[j]] <= length ? -point[j] - step[j] : length * direction[j];
      }
      multiply(move, product);
      return Vectors.dot(descent, move) - Vectors.dot(move, product) / 2;
    }
  }

  @Override
  public double squaredLength(double[] move) {
    return Vector.of(move).sumOfSquares(1, set.multipliers).value();
  }

  @Override
  public double roundingFloor(double[] point) {
    double sum = 0;
    for (int j = 0; j < diagonal.length; j++) {
      double error = Math.ulp(1.0) * point[j];
      sum += (diagonal[j] + set.penalty.l2()[j]) * error * error;
    }
    return Double.isFinite(sum) ? sum : 0;
  }

  @Override
  public void close() {}
}
