package org.incnewton.internal.glm;

import java.util.Arrays;
import java.util.function.Function;
import org.incnewton.internal.solve.Objective;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.PredictorLoss;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/** The loss as a function of some coefficients: a {@link PredictorLoss} of a design's product. */
public final class ComposedLoss implements Objective {
  private final DesignOperator design;
  private final int dimension;
  private final PredictorLoss loss;
  private final double[][] slopes;
  private double[] evaluated = {};

  /** Those of the point that was evaluated last. */
  private final double[][] margins;

  /** Each evaluation overwrites {@code slopes}, by output and row, with the loss's own. */
  public ComposedLoss(DesignOperator design, int dimension, PredictorLoss loss, double[][] slopes) {
    this.design = design;
    this.dimension = dimension;
    this.loss = loss;
    this.slopes = slopes;
    margins = new double[slopes.length][components()];
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public int components() {
    return slopes[0].length;
  }

  /** It always takes all the rows. */
  @Override
  public Evaluation evaluate(RowRange all, double[] point, double[] gradient) {
    design.multiply(point, margins);
    evaluated = point.clone();
    Evaluation sums = loss.evaluate(margins, slopes);
    design.multiplyTransposed(slopes, gradient);
    return sums;
  }

  /**
   * Makes the slopes and the loss's curvature those of this point, if a trial has replaced them.
   */
  public void returnTo(double[] point) {
    if (!Arrays.equals(point, evaluated)) {
      evaluate(RowRange.all(components()), point, new double[point.length]);
    }
  }

  /** The dual points near one point's slopes, which steps reach through this curvature. */
  public Function<double[], SlopeChange> correctionsAt(double[] point, LossCurvature curvature) {
    double[][] own =
        Arrays.equals(point, evaluated)
            ? Arrays.stream(margins).map(double[]::clone).toArray(double[][]::new)
            : product(point);
    return step -> {
      double[][] changes = product(step);
      double gap = loss.correctSlopes(own, curvature, changes);
      double[] gradient = new double[step.length];
      design.multiplyTransposed(changes, gradient);
      double squares =
          Arrays.stream(changes).mapToDouble(change -> Vectors.dot(change, change)).sum();
      return new SlopeChange(gradient, gap, Math.sqrt(squares));
    };
  }

  private double[][] product(double[] coefficients) {
    double[][] product = new double[slopes.length][components()];
    design.multiply(coefficients, product);
    return product;
  }

  @Override
  public double addPenalty(double[] point, double[] gradient) {
    return 0;
  }
}
