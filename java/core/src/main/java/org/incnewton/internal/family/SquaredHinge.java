package org.incnewton.internal.family;

import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;

/** A linear support vector machine: max(0, 1 − sη)², with s = 2y − 1. */
public record SquaredHinge() implements ResponseFamily, Loss {
  @Override
  public String name() {
    return "squared-hinge";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.TWO_CLASSES;
  }

  @Override
  public double startMargin(LinkFunction link, double[] labels, double mean) {
    return 0;
  }

  @Override
  public double largestCurvature(double label) {
    return 2;
  }

  @Override
  public boolean hasFlatPieces() {
    return true;
  }

  @Override
  public void evaluate(LossBatch batch) {
    for (int i = 0; i < batch.count; i++) {
      double sign = 2 * batch.labels[i] - 1;
      double shortfall = Math.max(0, 1 - sign * batch.margins[0][i]);
      batch.values[i] = shortfall * shortfall;
      batch.slopes[0][i] = -2 * sign * shortfall;
      batch.curvatures[0][i] = shortfall > 0 ? 2 : 0;
    }
  }
}
