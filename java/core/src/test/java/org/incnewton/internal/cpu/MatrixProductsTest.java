package org.incnewton.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.incnewton.Family;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.Multinomial;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.testing.Clusters;
import org.incnewton.testing.Synthetic;

/** Passes over many classes and the rows' Gram matrix, against plain loops on awkward shapes. */
class MatrixProductsTest {
  @Property(tries = 25, seed = "1")
  void aPassOverManyClassesMatchesPlainLoops(
      @ForAll @IntRange(min = 40, max = 400) int rows,
      @ForAll @IntRange(min = 1, max = 900) int columns,
      @ForAll @IntRange(min = 4, max = 37) int classes,
      @ForAll boolean floats,
      @ForAll boolean scalar) {
    Clusters data = Clusters.of(rows, columns, classes, 1, rows);
    Design design = LabelledRows.of(floats ? data.floats() : data.doubles()).design();
    double[] zeros = new double[columns];
    GlmProblem problem =
        new GlmProblem(
            design,
            data.labels(),
            data.weights(),
            null,
            GlmLoss.of(new Multinomial()),
            classes,
            new Scaling(zeros, zeros, zeros));
    double[] point = new SplittableRandom(classes).doubles(problem.dimension(), -1, 1).toArray();
    double[] expected = new double[point.length];
    double loss = data.loss(point, expected);
    double[] gradient = new double[point.length];
    try (CpuBackend backend = scalar ? CpuBackend.scalar(2) : CpuBackend.open(2);
        RowWorkspace workspace = backend.open(problem)) {
      workspace.evaluate(RowRange.range(3, 10, rows), expected, gradient);
      assertThat(workspace.evaluate(RowRange.all(rows), point, gradient).loss())
          .isCloseTo(loss, within(1e-13 * loss));
    }
    assertThat(gradient).containsExactly(expected, within(1e-13 * rows));
  }

  /** The columns lie far from 0 and the weights are tiny, which float32 alone could not hold. */
  @Property(tries = 15, seed = "3")
  void aPassInFloat32MatchesPlainLoopsToItsPrecision(
      @ForAll @IntRange(min = 40, max = 400) int rows,
      @ForAll @IntRange(min = 64, max = 900) int columns,
      @ForAll @IntRange(min = 16, max = 37) int classes,
      @ForAll boolean scalar) {
    Clusters data = Clusters.of(rows, columns, classes, 1, rows);
    double shift = 1000;
    double unit = 1e-50;
    double[] point =
        new SplittableRandom(classes).doubles(classes * (columns + 1L), -1, 1).toArray();
    double[] expected = new double[point.length];
    double loss = data.loss(point, expected);
    for (double[] row : data.rows()) {
      Arrays.setAll(row, j -> row[j] + shift);
    }
    for (int first = 0; first < point.length; first += columns + 1) {
      point[first] -= shift * Arrays.stream(point, first + 1, first + 1 + columns).sum();
    }
    double[] centers = DoubleStream.generate(() -> shift).limit(columns).toArray();
    double[] scales = new SplittableRandom(rows).doubles(columns, 0.5, 2).toArray();
    GlmProblem problem =
        new GlmProblem(
            LabelledRows.of(data.doubles()).design(),
            data.labels(),
            Arrays.stream(data.weights()).map(weight -> weight * unit).toArray(),
            null,
            GlmLoss.of(new Multinomial()),
            classes,
            new Scaling(centers, scales, scales));
    double[] gradient = new double[point.length];
    try (CpuBackend backend = scalar ? CpuBackend.scalar(2) : CpuBackend.open(2);
        RowWorkspace workspace = backend.open(problem)) {
      assertThat(workspace.setProductPrecision(Precision.FLOAT32)).isTrue();
      assertThat(workspace.evaluate(RowRange.all(rows), point, gradient).loss() / unit)
          .isCloseTo(loss, within(1e-7 * loss));
    }
    for (int at = 0; at < gradient.length; at++) {
      int j = at % (columns + 1);
      double centred = j == 0 ? gradient[at] : gradient[at] - shift * gradient[at - j];
      assertThat(centred / unit).isCloseTo(expected[at], within(1e-7 * rows));
    }
  }

  @Property(tries = 25, seed = "2")
  void theGramMatrixOfTheRowsMatchesPlainLoops(
      @ForAll @IntRange(min = 1, max = 60) int rows,
      @ForAll @IntRange(min = 1, max = 2000) int columns,
      @ForAll boolean sparse) {
    Synthetic data = Synthetic.of(Family.gaussian(), rows, columns, 0.15, columns);
    double[] scales = new SplittableRandom(rows).doubles(columns, 0.5, 2).toArray();
    double[] centers = new double[columns];
    centers[columns / 2] = 0.7;
    Design design = LabelledRows.of(sparse ? data.sparse() : data.dense()).design();
    double[][] gram;
    double[][] byColumns;
    try (CpuBackend backend = CpuBackend.open(2)) {
      gram = backend.rowGram(design, centers, scales);
      // Without scales the rows take the way of many rows.
      byColumns = backend.rowGram(design, centers, null);
    }
    for (int a = 0; a < rows; a++) {
      double[] expected = new double[rows];
      double[] unscaled = new double[rows];
      for (int b = 0; b < rows; b++) {
        for (int j = 0; j < columns; j++) {
          double product = (data.rows()[a][j] - centers[j]) * (data.rows()[b][j] - centers[j]);
          expected[b] += product * scales[j] * scales[j];
          unscaled[b] += product;
        }
      }
      assertThat(gram[a]).containsExactly(expected, within(1e-14 * columns));
      assertThat(byColumns[a]).containsExactly(unscaled, within(1e-14 * columns));
    }
  }
}
