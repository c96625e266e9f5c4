package org.incnewton.internal.spi;

import java.io.Serializable;

/**
 * The built-in losses. A value that overflows is infinite or NaN, and the method shortens its step.
 *
 * @param parameter the power, θ or δ of the kinds that have one
 */
public record StandardLoss(Kind kind, double parameter) implements Loss, Serializable {
  /**
   * Beyond δ the Huber loss has no curvature, and a Hessian made of few rows is useless far from
   * the optimum. Those rows report this share of δ / |y − η| in its place.
   */
  public static final double HUBER_TAIL_CURVATURE = 0.01;

  /** The formulas. */
  public enum Kind {
    /** (y − η)² / 2. */
    GAUSSIAN,
    /** log(1 + e^η) − yη, with y in [0, 1]. */
    BINOMIAL,
    /** logsumexp(η) − η[y], with y a class's index. */
    MULTINOMIAL,
    /** e^η − yη. */
    POISSON,
    /** y e^−η + η. */
    GAMMA,
    /** y e^((1 − p)η) / (p − 1) + e^((2 − p)η) / (2 − p), with 1 &lt; p &lt; 2. */
    TWEEDIE,
    /** (y + θ) log(1 + e^η / θ) − yη. */
    NEGATIVE_BINOMIAL,
    /** r² / 2 where r = |y − η| ≤ δ, else δ(r − δ / 2). */
    HUBER,
    /** max(0, 1 − sη)² with s = 2y − 1 and y in {0, 1}. */
    SQUARED_HINGE
  }

  @Override
  public void evaluate(LossBatch batch) {
    switch (kind) {
      case GAUSSIAN -> huber(batch, Double.POSITIVE_INFINITY);
      case BINOMIAL -> binomial(batch);
      case MULTINOMIAL -> multinomial(batch);
      case POISSON -> poisson(batch);
      case GAMMA -> gamma(batch);
      case TWEEDIE -> tweedie(batch, parameter);
      case NEGATIVE_BINOMIAL -> negativeBinomial(batch, parameter);
      case HUBER -> huber(batch, parameter);
      case SQUARED_HINGE -> squaredHinge(batch);
    }
  }

  private static void huber(LossBatch batch, double delta) {
    double[] margins = batch.margins[0];
    double[] slopes = batch.slopes[0];
    double[] curvatures = batch.curvatures[0];
    for (int i = 0; i < batch.count; i++) {
      double residual = margins[i] - batch.labels[i];
      double size = Math.abs(residual);
      boolean tail = size > delta;
      batch.values[i] = tail ? delta * (size - delta / 2) : residual * residual / 2;
      slopes[i] = tail ? Math.copySign(delta, residual) : residual;
      curvatures[i] = tail ? HUBER_TAIL_CURVATURE * delta / size : 1;
    }
  }

  /**
   * Written in e^−|η|, so that nothing overflows and a row that is classified well keeps its tiny
   * loss and slope to full precision. It has no branch, because the signs cannot be predicted.
   */
  private static void binomial(LossBatch batch) {
    double[] labels = batch.labels;
    double[] margins = batch.margins[0];
    double[] values = batch.values;
    double[] slopes = batch.slopes[0];
    double[] curvatures = batch.curvatures[0];
    int count = batch.count;
    logisticParts(batch, 0);
    for (int i = 0; i < count; i++) {
      slopes[i] = Math.copySign(1, margins[i]);
    }
    for (int i = 0; i < count; i++) {
      double sign = slopes[i];
      double smaller = curvatures[i] / (1 + curvatures[i]);
      double miss = 0.5 + 0.5 * sign - labels[i];
      values[i] += miss * margins[i];
      slopes[i] = miss - sign * smaller;
      curvatures[i] = smaller * (1 - smaller);
    }
  }

  /** With t = |η − shift|, puts e^−t in the curvatures and log(1 + e^−t) in the values. */
  private static void logisticParts(LossBatch batch, double shift) {
    double[] margins = batch.margins[0];
    double[] odds = batch.curvatures[0];
    int count = batch.count;
    for (int i = 0; i < count; i++) {
      odds[i] = -Math.abs(margins[i] - shift);
    }
    batch.functions.exp(odds, count);
    System.arraycopy(odds, 0, batch.values, 0, count);
    batch.functions.log1p(batch.values, count);
  }

  private static void negativeBinomial(LossBatch batch, double theta) {
    double[] margins = batch.margins[0];
    double[] curvatures = batch.curvatures[0];
    double logTheta = Math.log(theta);
    logisticParts(batch, logTheta);
    for (int i = 0; i < batch.count; i++) {
      double label = batch.labels[i];
      double excess = margins[i] - logTheta;
      double smaller = curvatures[i] / (1 + curvatures[i]);
      batch.values[i] =
          (label + theta) * (batch.values[i] + Math.max(excess, 0)) - label * margins[i];
      batch.slopes[0][i] =
          excess > 0 ? theta - (label + theta) * smaller : (label + theta) * smaller - label;
      curvatures[i] = (label + theta) * smaller * (1 - smaller);
    }
  }

  private static void multinomial(LossBatch batch) {
    int count = batch.count;
    double[] largest = batch.values;
    System.arraycopy(batch.margins[0], 0, largest, 0, count);
    for (double[] margins : batch.margins) {
      for (int i = 0; i < count; i++) {
        largest[i] = Math.max(largest[i], margins[i]);
      }
    }
    for (int k = 0; k < batch.margins.length; k++) {
      double[] margins = batch.margins[k];
      double[] odds = batch.curvatures[k];
      for (int i = 0; i < count; i++) {
        odds[i] = margins[i] - largest[i];
      }
      batch.functions.exp(odds, count);
    }
    for (int i = 0; i < count; i++) {
      normalize(batch, i);
    }
  }

  /** Sums the other classes apart from the row's own, so that 1 − p keeps its digits. */
  private static void normalize(LossBatch batch, int i) {
    int label = (int) batch.labels[i];
    double others = 0;
    for (int k = 0; k < batch.margins.length; k++) {
      others += k == label ? 0 : batch.curvatures[k][i];
    }
    double own = batch.curvatures[label][i];
    double inverse = 1 / (own + others);
    for (int k = 0; k < batch.margins.length; k++) {
      batch.curvatures[k][i] *= inverse;
      batch.slopes[k][i] = batch.curvatures[k][i];
    }
    batch.slopes[label][i] = -others * inverse;
    batch.values[i] = Math.log1p(own - 1 + others) + (batch.values[i] - batch.margins[label][i]);
  }

  private static void poisson(LossBatch batch) {
    double[] labels = batch.labels;
    double[] margins = batch.margins[0];
    double[] values = batch.values;
    double[] slopes = batch.slopes[0];
    double[] means = exponential(batch, 1, batch.curvatures[0]);
    for (int i = 0; i < batch.count; i++) {
      values[i] = means[i] - labels[i] * margins[i];
      slopes[i] = means[i] - labels[i];
    }
  }

  private static void gamma(LossBatch batch) {
    double[] ratios = exponential(batch, -1, batch.curvatures[0]);
    for (int i = 0; i < batch.count; i++) {
      ratios[i] *= batch.labels[i];
      batch.values[i] = ratios[i] + batch.margins[0][i];
      batch.slopes[0][i] = 1 - ratios[i];
    }
  }

  private static void tweedie(LossBatch batch, double power) {
    double[] slopes = exponential(batch, 1 - power, batch.slopes[0]);
    double[] curvatures = exponential(batch, 2 - power, batch.curvatures[0]);
    for (int i = 0; i < batch.count; i++) {
      double falling = batch.labels[i] == 0 ? 0 : batch.labels[i] * slopes[i];
      double rising = curvatures[i];
      batch.values[i] = falling / (power - 1) + rising / (2 - power);
      slopes[i] = rising - falling;
      curvatures[i] = (power - 1) * falling + (2 - power) * rising;
    }
  }

  private static void squaredHinge(LossBatch batch) {
    for (int i = 0; i < batch.count; i++) {
      double sign = 2 * batch.labels[i] - 1;
      double shortfall = Math.max(0, 1 - sign * batch.margins[0][i]);
      batch.values[i] = shortfall * shortfall;
      batch.slopes[0][i] = -2 * sign * shortfall;
      batch.curvatures[0][i] = shortfall > 0 ? 2 : 0;
    }
  }

  /** Fills {@code into} with e^(rate × η) and returns it. */
  private static double[] exponential(LossBatch batch, double rate, double[] into) {
    double[] margins = batch.margins[0];
    for (int i = 0; i < batch.count; i++) {
      into[i] = rate * margins[i];
    }
    batch.functions.exp(into, batch.count);
    return into;
  }
}
