package org.incnewton.internal.family;

import org.incnewton.internal.spi.LossBatch;

/**
 * A batch of rows, and what it costs in duality gap to change their slopes.
 *
 * <p>A change Δ costs the most that Δt − [ℓ(η + t) − ℓ(η) − ℓ′(η) t] can be. For any convex ℓ that
 * is below Δt once ℓ′ has changed by Δ at η + t, so one more evaluation bounds it, with no formula
 * for the conjugate and no cancellation. For many classes the cost is a Kullback-Leibler
 * divergence, which χ² bounds.
 */
public final class RowDuals {
  /** How far past the point where constant curvature would give Δ the slope is tried. */
  private static final double REACH = 1.25;

  private static final double ROUNDING = 16 * Math.ulp(1.0);

  /** The caller sets the count, the labels, the weights and the margins. */
  public final LossBatch batch;

  /** By output and row, weights included. */
  public final double[][] changes;

  private final GlmLoss loss;
  private final LossBatch probe;
  private double gap;
  private double squares;

  public RowDuals(GlmLoss loss, int outputs, LossBatch.Functions functions) {
    this.loss = loss;
    batch = new LossBatch(outputs, functions);
    probe = new LossBatch(1, functions);
    changes = new double[outputs][LossBatch.CAPACITY];
  }

  public void evaluate() {
    loss.evaluateExactly(batch);
  }

  /**
   * Replaces the {@link #changes} in the margins by what they make in the slopes, to first order.
   */
  public void weigh() {
    loss.curvatureForm().multiply(batch.curvatures, batch.weights, changes, batch.count);
  }

  /** Cuts the {@link #changes} to what the loss allows, and adds their cost to the sums. */
  public void charge() {
    switch (loss.curvatureForm()) {
      case DIAGONAL -> chargeSlopes(changes[0]);
      case SOFTMAX -> chargeProbabilities();
    }
    for (double[] output : changes) {
      for (int i = 0; i < batch.count; i++) {
        squares += output[i] * output[i];
      }
    }
  }

  private void chargeSlopes(double[] wanted) {
    double[] margins = batch.margins[0];
    probe.count = batch.count;
    System.arraycopy(batch.labels, 0, probe.labels, 0, batch.count);
    for (int i = 0; i < batch.count; i++) {
      double curvature = batch.weights[i] * batch.curvatures[0][i];
      double distance = curvature > 0 ? REACH * Math.abs(wanted[i]) / curvature : 0;
      probe.margins[0][i] =
          margins[i] + Math.copySign(distance + ROUNDING * Math.abs(margins[i]), wanted[i]);
    }
    loss.evaluate(probe);
    for (int i = 0; i < batch.count; i++) {
      double slope = batch.slopes[0][i];
      boolean allowed = batch.curvatures[0][i] > 0 && Double.isFinite(probe.values[i]);
      double most = Math.abs(probe.slopes[0][i] - slope) + ROUNDING * Math.abs(slope);
      double size = allowed ? Math.min(Math.abs(wanted[i]), batch.weights[i] * most) : 0;
      gap += size == 0 ? 0 : size * Math.abs(probe.margins[0][i] - margins[i]);
      wanted[i] = Math.copySign(size, wanted[i]);
    }
  }

  /** A row's changes sum to 0, so it keeps the same share of each. */
  private void chargeProbabilities() {
    for (int i = 0; i < batch.count; i++) {
      double share = 1;
      double cost = 0;
      for (int k = 0; k < changes.length; k++) {
        double change = changes[k][i];
        double mass = batch.weights[i] * batch.curvatures[k][i];
        if (change != 0) {
          share = mass > 0 && change >= -mass ? share : Math.min(share, mass / Math.abs(change));
          cost += change / mass * change;
        }
      }
      gap += share == 0 ? 0 : share * share * cost;
      for (int k = 0; share < 1 && k < changes.length; k++) {
        changes[k][i] *= share;
      }
    }
  }

  /** At least the duality gap of the rows that have been charged. */
  public double gap() {
    return gap;
  }

  /** The sum of their squared changes. */
  public double squares() {
    return squares;
  }

  /** Starts the sums afresh. */
  public void clear() {
    gap = squares = 0;
  }
}
