package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.incnewton.RowView;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowSample;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The sums over rows that the survey, the proof and standard errors leave to a back end. */
class RowSumsTest extends Conformance {
  private static final int ROWS = 400;

  /** More than one batch. */
  private static final int[] TAKEN = IntStream.range(0, ROWS).filter(i -> i % 4 != 1).toArray();

  @ParameterizedTest
  @EnumSource(Problems.Layout.class)
  void theSurveyIsOfTheStoredEntries(Problems.Layout layout) {
    GlmProblem problem = Problems.classifier(layout, 70, 37, 1);
    RowView view = RowView.of(LabelledRows.of(problem.design(), problem.labels()));
    double[][] expected = new double[5][37];
    view.forEachEntry(0, (j, value) -> expected[0][j] = value);
    for (int row = 0; row < problem.rows(); row++) {
      view.forEachEntry(
          row,
          (j, value) -> {
            double difference = value - expected[0][j];
            expected[1][j] += difference;
            expected[2][j] += difference * difference;
            expected[3][j] = Math.max(expected[3][j], Math.abs(difference));
            expected[4][j]++;
          });
    }
    ColumnSums found = backend.moments(problem.design());
    double[] counts = Arrays.stream(found.counts).asDoubleStream().toArray();
    assertClose(
        new double[][] {found.origin, found.sums, found.squares, found.extents, counts},
        expected,
        1e-12);
  }

  private static double margin(double[] x, double[] point, int output) {
    return Textbook.dot(x, Arrays.copyOfRange(point, output * x.length, (output + 1) * x.length));
  }

  /** The factors are the margins under the last point, and the second factors the rows' numbers. */
  private static Consumer<RowSample.Batch> answering(IntStream.Builder seen) {
    return batch -> {
      for (int i = 0; i < batch.count; i++) {
        seen.add(batch.rows[i]);
        for (int k = 0; k < batch.factors.length; k++) {
          batch.factors[k][i] = batch.margins[batch.margins.length - 1][k][i];
        }
        for (int k = 0; k < batch.secondFactors.length; k++) {
          batch.secondFactors[k][i] = (batch.rows[i] + k) / (double) ROWS;
        }
      }
    };
  }

  @ParameterizedTest
  @CsvSource({
    "DOUBLES, 37, 1",
    "FLOATS, 37, 5",
    "SPARSE, 37, 2",
    "CODED, 37, 1",
    "FLOATS, 4100, 2"
  })
  void aSampleAddsItsRowsTimesTheCallersFactors(Problems.Layout layout, int columns, int outputs) {
    int[] taken = columns < ROWS ? TAKEN : new int[] {0, 2, 3};
    GlmProblem problem = Problems.classifier(layout, taken[taken.length - 1] + 2, columns, outputs);
    double[][] points = {Problems.point(problem, 1), Problems.point(problem, 2)};
    Textbook textbook = new Textbook(problem, points[0]);
    double[][] expected = {new double[problem.dimension()], new double[problem.width()]};
    for (int row : taken) {
      double[] x = textbook.features(row);
      for (int j = 0; j < x.length; j++) {
        expected[1][j] += row / (double) ROWS * Math.abs(x[j]);
      }
      for (int k = 0; k < outputs; k++) {
        double factor = margin(x, points[1], k);
        for (int j = 0; j < x.length; j++) {
          expected[0][k * x.length + j] += factor * x[j];
        }
      }
    }
    IntStream.Builder seen = IntStream.builder();
    double[][] found = {new double[problem.dimension()], new double[problem.width()]};
    try (DesignWorkspace rows = backend.open(problem)) {
      rows.sample(taken).addMultiples(points, answering(seen), found[0], found[1]);
    }
    assertThat(seen.build().toArray()).isEqualTo(taken);
    assertClose(found, expected, 1e-12);
  }

  @ParameterizedTest
  @CsvSource({"DOUBLES, 1, 1", "FLOATS, 5, 19", "SPARSE, 2, 5", "CODED, 1, 2"})
  void aSampleAddsCurvatureOnAFace(Problems.Layout layout, int outputs, int every) {
    GlmProblem problem = Problems.classifier(layout, ROWS, 37, outputs);
    double[] point = Problems.point(problem, 1);
    Textbook textbook = new Textbook(problem, point);
    int[] face = IntStream.range(0, point.length).filter(at -> at % every == 0).toArray();
    double[][] expected = new double[face.length][face.length];
    for (int row : TAKEN) {
      double[] z = textbook.scaled(row);
      double[] x = textbook.features(row);
      for (int a = 0; a < face.length; a++) {
        int k = face[a] / z.length;
        double within = Math.pow(margin(x, point, k), 2);
        for (int b = 0; b < face.length; b++) {
          int other = face[b] / z.length;
          double weight = k == other ? within : -(row + k) * (row + other) / Math.pow(ROWS, 2);
          expected[a][b] += weight * z[face[a] % z.length] * z[face[b] % z.length];
        }
      }
    }
    try (DesignWorkspace rows = backend.open(problem);
        Curvature matrix = backend.curvature(face.length, Precision.FLOAT64)) {
      rows.sample(TAKEN).addCurvature(point, answering(IntStream.builder()), face, matrix);
      assertClose(hessianOf(matrix), expected, 1e-12);
    }
  }

  @ParameterizedTest
  @CsvSource({"DOUBLES, 1", "SPARSE, 2", "CODED, 1"})
  void scoresAreSummedByGroupBeforeTheyAreSquared(Problems.Layout layout, int outputs) {
    GlmProblem problem = Problems.classifier(layout, 70, 12, outputs);
    Textbook textbook = new Textbook(problem, Problems.point(problem, 1));
    double[][] scores = Problems.matrix(outputs, 70, 2);
    int[] members = IntStream.range(0, 70).map(i -> i * 9 % 70).toArray();
    int[] starts = {0, 0, 1, 30, 70};
    double[][] sums = new double[starts.length - 1][problem.dimension()];
    for (int group = 0; group < sums.length; group++) {
      for (int row : Arrays.copyOfRange(members, starts[group], starts[group + 1])) {
        double[] z = textbook.scaled(row);
        for (int at = 0; at < sums[group].length; at++) {
          sums[group][at] += scores[at / z.length][row] * z[at % z.length];
        }
      }
    }
    double[][] expected = Textbook.gram(sums, new double[problem.dimension()]);
    try (DesignWorkspace rows = backend.open(problem);
        Curvature sum = backend.curvature(problem.dimension(), Precision.FLOAT64)) {
      rows.accumulateScores(scores, members, starts, sum, true);
      assertClose(hessianOf(sum), expected, 1e-12);
      assertClose(factorSquared(sum), expected, 1e-12);
    }
  }
}
