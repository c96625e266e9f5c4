package org.incnewton.internal.family;

import java.io.Serializable;
import java.util.stream.DoubleStream;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.link.LogLink;
import org.incnewton.internal.spi.CoupledLoss;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.PredictorLoss;
import org.incnewton.internal.spi.RowCurvature;
import org.incnewton.internal.vector.Layout;

/**
 * A family under a link: the loss that a back end evaluates. A value that overflows, or lies
 * outside the link's domain, is infinite or NaN, and the method shortens its step.
 */
public record GlmLoss(ResponseFamily family, LinkFunction link) implements Loss, Serializable {
  /**
   * Under some links a row's ℓ″ can be negative, which no method can use. Such a row reports this
   * share of its expected curvature. That changes the path and never the answer.
   */
  public static final double LEAST_SHARE_OF_EXPECTED = 0.1;

  public static GlmLoss of(ResponseFamily family) {
    return new GlmLoss(family, family.defaultLink());
  }

  public static GlmLoss leastSquares() {
    return of(new Gaussian());
  }

  public boolean hasDefaultLink() {
    return link.equals(family.defaultLink());
  }

  /** Whether the family computes this loss itself, and is not composed with the link. */
  public boolean isDirect() {
    return family instanceof Loss && hasDefaultLink();
  }

  public LabelKind labels() {
    return family.labels();
  }

  @Override
  public RowCurvature curvatureForm() {
    return isDirect() ? ((Loss) family).curvatureForm() : RowCurvature.DIAGONAL;
  }

  /** How the coefficients of a model under this loss lie. */
  public Layout layout(int columns, int outputs) {
    return new Layout(columns, outputs, curvatureForm() == RowCurvature.SOFTMAX);
  }

  /**
   * Whether it is a sum with a term for each row. Only then can a pass be fused, or take the rows
   * in blocks or as a sample.
   */
  public boolean rowsAreIndependent() {
    return !(family instanceof CoupledFamily);
  }

  /** The loss of these coded rows, as a function of all their margins. It is for one thread. */
  public PredictorLoss on(LabelledRows rows, int outputs, LossBatch.Functions functions) {
    return rowsAreIndependent()
        ? new IndependentRows(this, rows, outputs, functions)
        : coupled(rows);
  }

  /** The same, for a loss whose rows are not independent. */
  public CoupledLoss coupled(LabelledRows rows) {
    return ((CoupledFamily) family).on(rows);
  }

  public boolean isConvex() {
    return family.isConvex(link);
  }

  public boolean isQuadratic() {
    return hasDefaultLink() && family.isQuadratic();
  }

  public boolean mayDiverge() {
    return !hasDefaultLink() || family.mayDiverge();
  }

  /**
   * The sign of the infinite η towards which a convex loss of one output keeps falling at this
   * label; 0 if the label has a best margin.
   */
  public int fadesTowards(double label) {
    boolean probability = link.givesProbabilities();
    if (label == 0 && (probability || link instanceof LogLink)) {
      return -1;
    }
    return label == 1 && probability ? 1 : 0;
  }

  /** Whether some η gives a mean that the family does not allow. */
  public boolean hasDomain() {
    if (hasDefaultLink() || !(family instanceof Distribution distribution)) {
      return false;
    }
    return DoubleStream.of(-2, 0, 2)
        .mapToObj(link::mean)
        .anyMatch(mean -> !Double.isFinite(mean.value()) || !distribution.allows(mean));
  }

  public double largestCurvature(double label) {
    return hasDefaultLink() ? family.largestCurvature(label) : Double.NaN;
  }

  @Override
  public void evaluate(LossBatch batch) {
    evaluate(batch, LEAST_SHARE_OF_EXPECTED);
  }

  /** With a convex loss's true curvature, and not the one that suits a method. */
  public void evaluateExactly(LossBatch batch) {
    evaluate(batch, 0);
    double[] curvatures = batch.curvatures[0];
    for (int i = 0; i < batch.count; i++) {
      curvatures[i] = family.trueCurvature(curvatures[i]);
    }
  }

  private void evaluate(LossBatch batch, double leastShare) {
    if (isDirect()) {
      ((Loss) family).evaluate(batch);
      return;
    }
    for (int i = 0; i < batch.count; i++) {
      compose((Distribution) family, batch, i, leastShare);
    }
  }

  /** The chain rule through μ(η), for one row. */
  private void compose(Distribution distribution, LossBatch batch, int i, double leastShare) {
    double label = batch.labels[i];
    LinkFunction.Mean mean = link.mean(batch.margins[0][i]);
    double variance = distribution.variance(mean);
    batch.values[i] =
        distribution.allows(mean) ? distribution.loss(label, mean) : Double.POSITIVE_INFINITY;
    if (!(variance > Double.MIN_NORMAL)) {
      batch.slopes[0][i] = batch.curvatures[0][i] = 0;
      // Heavy rows can push a light one this far to the wrong side, even at the optimum.
      double wrong = batch.margins[0][i] > 0 ? 1 - label : label;
      if (link.givesProbabilities() && wrong > 0) {
        LinkFunction.Surprise surprise = link.farSurprise(batch.margins[0][i]);
        batch.values[i] = wrong * surprise.value();
        batch.slopes[0][i] = wrong * surprise.slope();
        batch.curvatures[0][i] = wrong * surprise.curvature();
      }
      return;
    }
    double residual = label == 1 ? -mean.complement() : mean.value() - label;
    double ratio = mean.slope() / variance;
    double expected = ratio * mean.slope();
    double bend =
        mean.secondDerivative() / variance - ratio * ratio * distribution.varianceSlope(mean);
    batch.slopes[0][i] = residual * ratio;
    batch.curvatures[0][i] = Math.max(expected + residual * bend, leastShare * expected);
  }

  /** A row's expected ℓ″, or for a loss that is no distribution its own. */
  public double information(double margin, double reportedCurvature) {
    if (!(family instanceof Distribution distribution)) {
      return family.trueCurvature(reportedCurvature);
    }
    LinkFunction.Mean mean = link.mean(margin);
    double variance = distribution.variance(mean);
    return variance > 0 ? mean.slope() / variance * mean.slope() : 0;
  }
}
