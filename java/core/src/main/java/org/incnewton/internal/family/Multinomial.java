package org.incnewton.internal.family;

import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.link.LogitLink;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.RowCurvature;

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
  public RowCurvature curvatureForm() {
    return RowCurvature.SOFTMAX;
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
      double[] exponentials = batch.curvatures[k];
      for (int i = 0; i < count; i++) {
        exponentials[i] = margins[i] - largest[i];
      }
      batch.functions.exp(exponentials, count);
    }
    normalize(batch);
  }

  /**
   * Sums the other classes apart from the row's own, so that 1 − p keeps its digits. Each loop over
   * the classes runs along the rows, which lets the compiler vectorise it.
   */
  private static void normalize(LossBatch batch) {
    int count = batch.count;
    double[] own = new double[count];
    double[] others = new double[count];
    double[] inverses = new double[count];
    for (int i = 0; i < count; i++) {
      double[] exponentials = batch.curvatures[(int) batch.labels[i]];
      own[i] = exponentials[i];
      exponentials[i] = 0;
    }
    for (double[] exponentials : batch.curvatures) {
      add(exponentials, others);
    }
    for (int i = 0; i < count; i++) {
      inverses[i] = 1 / (own[i] + others[i]);
    }
    for (int k = 0; k < batch.curvatures.length; k++) {
      multiply(inverses, batch.curvatures[k]);
      System.arraycopy(batch.curvatures[k], 0, batch.slopes[k], 0, count);
    }
    for (int i = 0; i < count; i++) {
      int label = (int) batch.labels[i];
      batch.curvatures[label][i] = own[i] * inverses[i];
      batch.slopes[label][i] = -others[i] * inverses[i];
      batch.values[i] =
          Math.log1p(own[i] - 1 + others[i]) + (batch.values[i] - batch.margins[label][i]);
    }
  }

  private static void add(double[] terms, double[] sums) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += terms[i];
    }
  }

  private static void multiply(double[] multipliers, double[] values) {
    for (int i = 0; i < multipliers.length; i++) {
      values[i] *= multipliers[i];
    }
  }
}
