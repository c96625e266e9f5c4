package org.incnewton.tests.backends;

import java.util.Arrays;
import java.util.Collections;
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
  INTENTS(15_000, 384, 150);

  final int rows;
  final int columns;
  final int outputs;

  FullSize(int rows, int columns, int outputs) {
    this.rows = rows;
    this.columns = columns;
    this.outputs = outputs;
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
    return switch (this) {
      case PROBE, INTENTS ->
          new FloatRows(
              Collections.nCopies(rows, new float[columns]).toArray(float[][]::new), columns);
      case WIDE, TALL ->
          new DoubleRows(
              Collections.nCopies(rows, new double[columns]).toArray(double[][]::new), columns);
      case TARIFF ->
          CodedColumns.of(
              Collections.nCopies(5, new double[rows]).toArray(double[][]::new),
              Collections.nCopies(10, new int[rows]).toArray(int[][]::new),
              new int[] {30, 30, 30, 30, 30, 30, 30, 30, 30, 45},
              rows);
      case TEXT -> {
        int shift = 6;
        int length = 100;
        SparseRows.Segment segment =
            new SparseRows.Segment(
                IntStream.rangeClosed(0, 1 << shift).map(row -> row * length).toArray(),
                IntStream.range(0, length << shift).toArray(),
                new double[length << shift]);
        yield new SparseRows(
            Collections.nCopies(rows >> shift, segment),
            shift,
            rows,
            columns,
            (long) rows * length,
            length);
      }
    };
  }
}
