package org.incnewton.internal.family;

import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.link.LogitLink;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;

/** Softmax regression: logsumexp(η) − η[y], with y a class's index. */
public record Multinomial() implements ResponseFamily, Loss {
  @Override
  public String name() {
    return "multinomial";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.MANY_CLASSES;
  }

  @Override
  public LinkFunction defaultLink() {
    return new LogitLink();
  }

  @Override
  public double largestCurvature(double label) {
    return 0.5;
  }

  @Override
  public double lossAt(double label, double prediction) {
    return -LossParts.timesLog(label, prediction);
  }

  @Override
  public boolean mayDiverge() {
    return true;
  }

  @Override
  public boolean isLikelihood() {
    return true;
  }

  @Override
  public void evaluate(LossBatch batch) {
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
}
