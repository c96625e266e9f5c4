package org.incnewton.tests.backends;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.Family;

/**
 * Rows like a network's embeddings, with columns of falling size and a factor that all of them
 * share. They are the same on every machine.
 */
record GeneratedRows(float[][] features, double[] labels) {
  /** The distance between two classes' centres, in standard deviations of the noise. */
  private static final double SEPARATION = 4.5;

  /** Two labels, or counts, depend on this many of the columns. */
  private static final int TELLING_COLUMNS = 50;

  static GeneratedRows of(Family family, int rows, int columns, int outputs) {
    SplittableRandom random = new SplittableRandom(1);
    double[] loadings = random.doubles(columns, -1, 1).toArray();
    double[] sizes =
        IntStream.range(0, columns).mapToDouble(j -> 1 / Math.sqrt(1 + j % 1024 / 16.0)).toArray();
    double spread = outputs == 1 ? 0 : SEPARATION / Math.sqrt(2.0 * columns);
    double[][] centres = new double[outputs][columns];
    for (double[] centre : centres) {
      Arrays.setAll(centre, j -> spread * random.nextGaussian());
    }
    GeneratedRows made = new GeneratedRows(new float[rows][], new double[rows]);
    IntStream.range(0, rows)
        .parallel()
        .forEach(
            i -> {
              SplittableRandom own = new SplittableRandom(i).split();
              double shared = own.nextGaussian();
              double margin = 0;
              float[] row = new float[columns];
              for (int j = 0; j < columns; j++) {
                double noise = own.nextGaussian();
                margin += j < TELLING_COLUMNS ? noise / Math.sqrt(TELLING_COLUMNS) : 0;
                row[j] =
                    (float) (sizes[j] * (centres[i % outputs][j] + noise + shared * loadings[j]));
              }
              made.features[i] = row;
              made.labels[i] = outputs > 1 ? i % outputs : label(family, margin, own);
            });
    return made;
  }

  private static double label(Family family, double margin, SplittableRandom random) {
    if (family.equals(Family.binomial())) {
      return random.nextDouble() * (1 + Math.exp(-2 * margin)) < 1 ? 1 : 0;
    }
    return GeneratedTables.poisson(margin / 2, random);
  }

  /** The labels as float64 and then the rows as float32, as race.py reads them. */
  void writeTo(OutputStream out) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(labels.length * Double.BYTES);
    bytes.order(ByteOrder.nativeOrder()).asDoubleBuffer().put(labels);
    out.write(bytes.array());
    bytes = ByteBuffer.allocate(features[0].length * Float.BYTES).order(ByteOrder.nativeOrder());
    for (float[] row : features) {
      bytes.asFloatBuffer().put(row);
      out.write(bytes.array());
    }
  }
}
