package org.incnewton.internal.stats;

/** The margins and the diagonal of a confusion matrix, which are all that F1 scores need. */
public final class ClassTotals {
  private final double[] right;

  /** The weight of the rows that are of a class, plus that of the rows predicted to be. */
  private final double[] involved;

  public ClassTotals(int classes) {
    right = new double[classes];
    involved = new double[classes];
  }

  /** Classes are counted from 0; a negative {@code predicted} is none of them. */
  public void add(int actual, int predicted, double weight) {
    involved[actual] += weight;
    if (predicted >= 0) {
      involved[predicted] += weight;
      right[actual] += actual == predicted ? weight : 0;
    }
  }

  /** The mean F1 score of the classes that occur or are predicted; NaN if there are none. */
  public double macroF1() {
    double sum = 0;
    int count = 0;
    for (int k = 0; k < right.length; k++) {
      if (involved[k] > 0) {
        sum += 2 * right[k] / involved[k];
        count++;
      }
    }
    return sum / count;
  }
}
