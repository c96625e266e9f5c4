package org.incnewton.tests.backends;

import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.Scaling;

/** The shapes of the benchmark's workloads and of the probe. All rows share a few arrays. */
enum FullSize {
  /** A linear probe on ImageNet's embeddings. */
  PROBE(1_281_167, 1024, 1000),
  WIDE(60_000, 784, 1),
  TALL(2_000_000, 100, 1),
  TARIFF(600_000, 320, 1),
  TEXT(200_000, 1_000_000, 1),
  GENOTYPES(1000, 30_000, 1),
  INTENTS(15_000, 384, 150);

  private static final int DISTINCT_ROWS = 64;

  final int rows;
  final int columns;
  final int outputs;

  FullSize(int rows, int columns, int outputs) {
    this.rows = rows;
    this.columns = columns;
    this.outputs = outputs;
  }

  /** Whether a Hessian of all the columns is ever made. */
  boolean hasHessian() {
    return columns < rows;
  }

  GlmProblem problem() {
    double[] ones = new double[columns];
    Arrays.fill(ones, 1);
    double[] labels = IntStream.range(0, rows).mapToDouble(i -> i % Math.max(2, outputs)).toArray();
    Loss loss = outputs == 1 ? Problems.BINOMIAL : Problems.MULTINOMIAL;
    return new GlmProblem(
        design(), labels, null, null, loss, outputs, new Scaling(new double[columns], ones, ones));
  }

  private Design design() {
    Random random = new Random(1);
    double[][] few = Problems.matrix(DISTINCT_ROWS, this == TEXT ? 0 : columns, 1);
    return switch (this) {
      case PROBE, INTENTS -> new FloatRows(floats(), columns);
      case WIDE, TALL, GENOTYPES ->
          new DoubleRows(
              IntStream.range(0, rows).mapToObj(i -> few[i % few.length]).toArray(double[][]::new),
              columns);
      case TARIFF -> {
        int[] levels = {30, 30, 30, 30, 30, 30, 30, 30, 30, 45};
        double[][] numbers =
            Collections.nCopies(5, random.doubles(rows).toArray()).toArray(double[][]::new);
        yield CodedColumns.of(
            numbers,
            Arrays.stream(levels)
                .mapToObj(count -> random.ints(rows, 0, count).toArray())
                .toArray(int[][]::new),
            levels,
            rows);
      }
      case TEXT -> text(random);
    };
  }

  float[][] floats() {
    Random random = new Random(1);
    float[][] few = new float[DISTINCT_ROWS][columns];
    for (float[] row : few) {
      for (int j = 0; j < columns; j++) {
        row[j] = random.nextFloat() - 0.5f;
      }
    }
    return IntStream.range(0, rows).mapToObj(i -> few[i % few.length]).toArray(float[][]::new);
  }

  /** A hundred entries a row, in columns whose use falls off as a power. */
  private Design text(Random random) {
    int shift = 12;
    int length = 100;
    int[] indices =
        IntStream.range(0, 1 << shift)
            .flatMap(
                row ->
                    random
                        .doubles()
                        .mapToInt(u -> (int) Math.pow(columns, u) - 1)
                        .distinct()
                        .limit(length)
                        .sorted())
            .toArray();
    SparseRows.Segment segment =
        new SparseRows.Segment(
            IntStream.rangeClosed(0, 1 << shift).map(row -> row * length).toArray(),
            indices,
            random.doubles(indices.length).toArray());
    return new SparseRows(
        Collections.nCopies(1 + (rows >> shift), segment),
        shift,
        rows,
        columns,
        (long) rows * length,
        length);
  }
}
