package org.incnewton.tests.backends;

import java.util.Arrays;
import java.util.Random;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.data.SparseRowsBuilder;
import org.incnewton.internal.family.Binomial;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.Multinomial;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Scaling;

/** Small seeded problems in every layout. */
public final class Problems {
  /** FULL_SPARSE stores most of its entries, so that back ends treat its curvature as dense. */
  public enum Layout {
    DOUBLES,
    FLOATS,
    SPARSE,
    FULL_SPARSE,
    CODED
  }

  public static final GlmLoss BINOMIAL = GlmLoss.of(new Binomial());
  public static final GlmLoss MULTINOMIAL = GlmLoss.of(new Multinomial());

  private Problems() {}

  /** With weights, and with offsets where the loss allows them. */
  public static GlmProblem of(Layout layout, int rows, int columns, GlmLoss loss, int outputs) {
    Random random = new Random(31L * rows + columns);
    Design design = design(layout, rows, columns, random);
    double[] labels = new double[rows];
    Arrays.setAll(labels, i -> label(loss.family().name(), outputs, random));
    // Only a column that every row stores may have a centre.
    int centred =
        design instanceof CodedColumns coded
            ? coded.numbers().length
            : design instanceof DenseRows ? columns : 0;
    Scaling scaling =
        new Scaling(
            Arrays.copyOf(random.doubles(centred, -1, 1).toArray(), columns),
            random.doubles(columns, 0.5, 2).toArray(),
            random.doubles(columns, 0.5, 2).toArray());
    double[] weights = random.doubles(rows, 0.5, 2).toArray();
    double[] offsets = outputs == 1 ? random.doubles(rows, -1, 1).toArray() : null;
    return new GlmProblem(design, labels, weights, offsets, loss, outputs, scaling);
  }

  /** Binomial for one output, and multinomial for more. */
  public static GlmProblem classifier(Layout layout, int rows, int columns, int outputs) {
    return of(layout, rows, columns, outputs == 1 ? BINOMIAL : MULTINOMIAL, outputs);
  }

  public static double[] point(GlmProblem problem, long seed) {
    double size = 2 / Math.sqrt(problem.design().longestRow() + 1);
    return new Random(seed).doubles(problem.dimension(), -size, size).toArray();
  }

  public static double[][] matrix(int rows, int columns, long seed) {
    Random random = new Random(seed);
    double[][] matrix = new double[rows][];
    Arrays.setAll(matrix, i -> random.doubles(columns, -1, 1).toArray());
    return matrix;
  }

  private static double label(String kind, int outputs, Random random) {
    return switch (kind) {
      case "gaussian", "huber" -> 2 * random.nextGaussian();
      case "binomial" -> random.nextInt(3) / 2.0;
      case "squared-hinge" -> random.nextInt(2);
      case "multinomial" -> random.nextInt(outputs);
      case "poisson", "tweedie", "negative-binomial" -> random.nextInt(5);
      default -> 0.1 + 3 * random.nextDouble();
    };
  }

  private static Design design(Layout layout, int rows, int columns, Random random) {
    return switch (layout) {
      case DOUBLES -> new DoubleRows(matrix(rows, columns, random.nextLong()), columns);
      case FLOATS -> floats(rows, columns, random);
      case SPARSE -> sparse(rows, columns, Math.min(0.07, 40.0 / columns), random);
      case FULL_SPARSE -> sparse(rows, columns, 0.7, random);
      case CODED -> coded(rows, columns, random);
    };
  }

  private static Design floats(int rows, int columns, Random random) {
    float[][] values = new float[rows][columns];
    for (float[] row : values) {
      for (int j = 0; j < columns; j++) {
        row[j] = 2 * random.nextFloat() - 1;
      }
    }
    return new FloatRows(values, columns);
  }

  private static Design sparse(int rows, int columns, double share, Random random) {
    SparseRowsBuilder builder = new SparseRowsBuilder();
    for (int i = 0; i < rows; i++) {
      int draws = i % 10 == 3 ? 0 : random.nextInt(1 + (int) Math.ceil(2 * share * columns));
      int[] indices = random.ints(draws, 0, columns).distinct().sorted().toArray();
      builder.append(indices, random.doubles(indices.length, -1, 1).toArray(), 0, indices.length);
    }
    return builder.build(columns);
  }

  /**
   * One number, a category of two levels, one of the rest and one of none; some codes are absent.
   */
  private static Design coded(int rows, int columns, Random random) {
    int[] levels = {2, columns - 3, 0};
    int[][] codes = new int[levels.length][];
    Arrays.setAll(codes, k -> random.ints(rows, -1, levels[k]).toArray());
    return CodedColumns.of(matrix(1, rows, random.nextLong()), codes, levels, rows);
  }
}
