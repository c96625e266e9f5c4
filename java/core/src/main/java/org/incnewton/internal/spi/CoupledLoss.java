package org.incnewton.internal.spi;

/** A {@link PredictorLoss} of one output that compares rows, and so ignores a shift of them all. */
public interface CoupledLoss extends PredictorLoss {
  /** Receives two rows. */
  interface Pair {
    void accept(int higher, int lower);
  }

  @Override
  CoupledCurvature curvature();

  /** A bound below the loss, from which deviance is measured. */
  double leastLoss();

  /**
   * The loss rises in the end along any change in the margins but one that keeps certain pairs of
   * rows in order. This gives, for each row that should be the higher of some pairs, the one that
   * the change favours least.
   */
  void forEachRival(double[] change, Pair action);
}
