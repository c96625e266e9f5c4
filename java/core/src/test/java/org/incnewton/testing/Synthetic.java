package org.incnewton.testing;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.incnewton.Dataset;
import org.incnewton.Family;

/** Seeded random rows, with labels drawn from a family's own model. */
public record Synthetic(double[][] rows, double[] labels) {
  /** One of each family. */
  public static final Family[] FAMILIES = {
    Family.gaussian(),
    Family.binomial(),
    Family.multinomial(),
    Family.poisson(),
    Family.gamma(),
    Family.tweedie(1.4),
    Family.negativeBinomial(2.5),
    Family.huber(0.8),
    Family.squaredHinge()
  };

  public static Synthetic of(Family family, int rows, int columns, long seed) {
    return of(family, rows, columns, 1, seed);
  }

  /** Each entry is non-zero with probability {@code density}. */
  public static Synthetic of(Family family, int rows, int columns, double density, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] truth = random.doubles(columns, -1, 1).toArray();
    double[][] x = new double[rows][columns];
    double[] y = new double[rows];
    for (int i = 0; i < rows; i++) {
      double margin = 0.3;
      for (int j = 0; j < columns; j++) {
        x[i][j] = random.nextDouble() < density ? random.nextGaussian() + 0.5 : 0;
        margin += x[i][j] * truth[j] / Math.sqrt(columns * density);
      }
      y[i] = draw(family, margin, random);
    }
    return new Synthetic(x, y);
  }

  private static double draw(Family family, double margin, SplittableRandom random) {
    double amount = Math.exp(margin) * random.nextExponential();
    return switch (family.name()) {
      case "gaussian", "huber" -> margin + random.nextGaussian();
      case "binomial", "squared-hinge" -> margin + 1.6 * random.nextGaussian() > 0 ? 1 : 0;
      case "multinomial" -> Math.max(0, Math.min(2, Math.round(margin + random.nextGaussian())));
      case "gamma" -> amount;
      default -> Math.floor(amount);
    };
  }

  public Dataset dense() {
    return Dataset.dense(rows, labels);
  }

  /** The same rows without their zeros. */
  public Dataset sparse() {
    Dataset.SparseBuilder builder = Dataset.sparseBuilder();
    int[] indices = new int[rows[0].length];
    double[] values = new double[indices.length];
    for (int i = 0; i < rows.length; i++) {
      int count = 0;
      for (int j = 0; j < indices.length; j++) {
        if (rows[i][j] != 0) {
          indices[count] = j;
          values[count++] = rows[i][j];
        }
      }
      builder.addRow(indices, values, count, labels[i]);
    }
    return builder.build(indices.length);
  }

  /** A copy with x × scale + shift in one column. */
  public Synthetic withColumn(int column, double scale, double shift) {
    double[][] copy = Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
    for (double[] row : copy) {
      row[column] = row[column] * scale + shift;
    }
    return new Synthetic(copy, labels);
  }

  /** The given rows, in that order. */
  public Synthetic select(int[] chosen) {
    return new Synthetic(
        Arrays.stream(chosen).mapToObj(i -> rows[i]).toArray(double[][]::new),
        Arrays.stream(chosen).mapToDouble(i -> labels[i]).toArray());
  }
}
