package org.incnewton.testing;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.incnewton.Dataset;

/**
 * Seeded, weighted rows around a centre for each class, with the multinomial loss and its gradient
 * written out plainly. Classes shrink with their index, and every entry is a float.
 */
public record Clusters(double[][] rows, double[] labels, double[] weights, int classes) {
  /** {@code noise} is a row's distance from its centre, where centres lie about √2 apart. */
  public static Clusters of(int rows, int columns, int classes, double noise, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] centers = new double[classes][columns];
    for (double[] center : centers) {
      Arrays.setAll(center, j -> random.nextGaussian());
    }
    double[][] x = new double[rows][columns];
    double[] y = new double[rows];
    for (int i = 0; i < rows; i++) {
      int label = i < classes ? i : (int) (classes * Math.pow(random.nextDouble(), 3));
      y[i] = label;
      Arrays.setAll(
          x[i],
          j ->
              (float)
                  ((1 + centers[label][j] + noise * random.nextGaussian()) / Math.sqrt(columns)));
    }
    return new Clusters(x, y, random.doubles(rows, 0.2, 3).toArray(), classes);
  }

  public Dataset doubles() {
    return Dataset.dense(rows, labels).withWeights(weights);
  }

  public Dataset floats() {
    float[][] floats = new float[rows.length][rows[0].length];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows[i].length; j++) {
        floats[i][j] = (float) rows[i][j];
      }
    }
    return Dataset.dense(floats, labels).withWeights(weights);
  }

  /** The loss at a point of an intercept and coefficients for each class. Adds its gradient. */
  public double loss(double[] point, double[] gradient) {
    int width = rows[0].length + 1;
    double[] odds = new double[classes];
    double loss = 0;
    for (int i = 0; i < rows.length; i++) {
      double total = 0;
      for (int k = 0; k < classes; k++) {
        double margin = point[k * width];
        for (int j = 1; j < width; j++) {
          margin += point[k * width + j] * rows[i][j - 1];
        }
        odds[k] = Math.exp(margin);
        total += odds[k];
      }
      loss -= weights[i] * Math.log(odds[(int) labels[i]] / total);
      for (int k = 0; k < classes; k++) {
        double slope = weights[i] * (odds[k] / total - (k == labels[i] ? 1 : 0));
        gradient[k * width] += slope;
        for (int j = 1; j < width; j++) {
          gradient[k * width + j] += slope * rows[i][j - 1];
        }
      }
    }
    return loss;
  }
}
