package org.incnewton.internal.stats;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.span.RowSpan;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.vector.Vectors;

/**
 * The variances of a wide ridge fit, from the {@link Covariance} of its smaller task in a {@link
 * RowSpan}. This is Woodbury's identity.
 *
 * <p>Z's coefficients are Q γ, for a Q with orthonormal columns, plus a part that no row sees. That
 * part keeps the prior's variance p = 1 / l2, and adds nothing to a sandwich. So where C is γ's
 * covariance, theirs is p I + Q (C − p I) Qᵀ.
 */
final class SpanCovariance {
  private final GlmTask whole;
  private final RowSpan span;
  private final int width;

  /** The smaller task's optimum. */
  final Estimate reduced;

  /** The outputs that vary on their own. One class always follows from the others. */
  private final int freeOutputs;

  private final double prior;

  /** By output: C − p I, and γ's covariances with the intercept. */
  private final double[][][] excesses;

  private final double[][] withIntercept;
  private final double[] deviations;

  SpanCovariance(Estimate estimate, boolean sandwich, Backend backend, int threads) {
    whole = estimate.task();
    span = new RowSpan(whole, backend, threads);
    int[] held = Arrays.stream(estimate.held()).map(span::place).toArray();
    reduced = new Estimate(span.task(), span.reduce(estimate.point()), held);
    width = span.task().model().width();
    int outputs = whole.response().outputs();
    freeOutputs = whole.model().layout().sumsToZero() ? outputs - 1 : outputs;
    prior = sandwich ? 0 : (double) freeOutputs / outputs / whole.penalty().l2();
    excesses = new double[outputs][span.rank()][];
    withIntercept = new double[outputs][span.rank()];
    deviations = new double[estimate.point().length];
  }

  /** Takes one coordinate's covariances with all of the smaller task's. */
  void take(double[] covariances, int coordinate) {
    int output = coordinate / width;
    int k = coordinate % width - 1;
    if (k >= 0 && k < span.rank()) {
      int first = output * width + 1;
      excesses[output][k] = Arrays.copyOfRange(covariances, first, first + span.rank());
      excesses[output][k][k] -= prior;
      withIntercept[output][k] = covariances[first - 1];
    }
  }

  /**
   * Finds the whole task's deviations from those of the smaller, once all is taken.
   *
   * @param proceeds hears the share that is done, and may end the work by returning false
   */
  void expand(double[] own, DoublePredicate proceeds) {
    int columns = whole.columnCount();
    double[] centers = whole.columns().scaling().centers();
    // An intercept is the centred one less Σ centre × coefficient.
    double[] contrast = new double[deviations.length];
    double squares = 0;
    for (int j = 0; j < columns; j++) {
      contrast[1 + j] = centers[j] * span.scale(j) * span.scale(j);
      squares += centers[j] * contrast[1 + j];
    }
    double[] inSpan = Arrays.copyOfRange(span.reduce(contrast), 1, 1 + span.rank());
    for (int output = 0; output < excesses.length; output++) {
      int first = output * (columns + 1);
      double intercept =
          Math.pow(own[output * width], 2)
              - 2 * Vectors.dot(withIntercept[output], inSpan)
              + prior * squares;
      for (int k = 0; k < inSpan.length; k++) {
        intercept += inSpan[k] * Vectors.dot(excesses[output][k], inSpan);
      }
      deviations[first] = Math.sqrt(intercept);
      int done = output;
      double[] diagonal =
          span.expandDiagonal(
              excesses[output], share -> proceeds.test((done + share) / excesses.length));
      for (int j = 0; j < columns; j++) {
        deviations[first + 1 + j] =
            span.place(j) < 0
                ? span.scale(j) * Math.sqrt(prior + diagonal[j])
                : own[output * width + 1 + span.place(j)];
      }
    }
  }

  /** The parameters that the ridge takes away beside the smaller task's: all that no row sees. */
  double shrinkage() {
    long spanned = IntStream.range(0, whole.columnCount()).filter(j -> span.place(j) < 0).count();
    return (double) (spanned - span.rank()) * freeOutputs;
  }

  /** See {@link Covariance#deviations}. */
  double[] deviations(double multiple) {
    double[] scaled = deviations.clone();
    Vectors.scale(scaled, Math.sqrt(multiple));
    return scaled;
  }
}
