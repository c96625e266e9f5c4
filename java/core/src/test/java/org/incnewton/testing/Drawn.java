package org.incnewton.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.internal.data.LabelledRows;

/** Seeded rows with labels drawn from a family, and ways to cut them into blocks. */
public record Drawn(double[][] rows, double[] labels) {
  /** Correlated normal columns, whose linear predictor has a deviation near 1. */
  public static Drawn from(Family family, int count, int columns, long seed) {
    Random random = new Random(seed);
    double[][] rows = new double[count][columns];
    double[] labels = new double[count];
    for (int i = 0; i < count; i++) {
      double shared = random.nextGaussian();
      double margin = 0;
      for (int j = 0; j < columns; j++) {
        rows[i][j] = random.nextGaussian() + shared;
        margin += rows[i][j] * (j % 2 == 0 ? 1 : -1) / Math.sqrt(columns);
      }
      labels[i] = label(family, margin, random);
    }
    return new Drawn(rows, labels);
  }

  private static double label(Family family, double margin, Random random) {
    double exponential = -Math.log(random.nextDouble());
    double logistic = Math.log(exponential) - Math.log(-Math.log(random.nextDouble()));
    return switch (family.name()) {
      case "binomial", "squared-hinge" -> margin + logistic > 0 ? 7 : 3;
      case "multinomial" -> Math.max(-1, Math.min(1, Math.rint((margin + logistic) / 2)));
      case "poisson", "negative-binomial", "tweedie" -> Math.floor(Math.exp(margin) * exponential);
      case "gamma", "inverse-gaussian" -> Math.exp(margin) * exponential;
      default -> margin + logistic;
    };
  }

  public Dataset dataset() {
    return Dataset.dense(rows, labels);
  }

  /** Consecutive blocks of {@code size} rows, the last perhaps shorter. */
  public static List<Dataset> cut(Dataset data, int size) {
    List<Dataset> blocks = new ArrayList<>();
    for (int from = 0; from < data.rows(); from += size) {
      int[] chosen = IntStream.range(from, Math.min(data.rows(), from + size)).toArray();
      blocks.add(LabelledRows.of(data).select(chosen));
    }
    return blocks;
  }

  /** For each output, the intercept and then the coefficients. */
  public static double[] estimates(GlmModel model) {
    double[] all = new double[0];
    for (int k = 0; k < model.outputs(); k++) {
      int first = all.length;
      all = Arrays.copyOf(all, first + 1 + model.columns());
      all[first] = model.intercept(k);
      System.arraycopy(model.coefficients(k), 0, all, first + 1, model.columns());
    }
    return all;
  }
}
