package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowOrigin;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Problems that pick their rows from one design, as folds do. */
class PickedRowsTest extends Conformance {
  private static final int ROWS = 60;

  @ParameterizedTest
  @CsvSource({"DOUBLES, 1", "DOUBLES, 5", "FLOATS, 5", "SPARSE, 2", "CODED, 1"})
  void eachPartSeesOnlyItsOwnRows(Problems.Layout layout, int outputs) {
    GlmProblem whole = Problems.classifier(layout, ROWS, 12, outputs);
    check(whole, IntStream.range(0, ROWS).filter(row -> row % 3 > 0).toArray());
    // Of several devices, only the last has any of these.
    check(whole, IntStream.range(ROWS - 7, ROWS).toArray());
  }

  private void check(GlmProblem whole, int[] rows) {
    GlmProblem part =
        new GlmProblem(
            whole.design().select(rows),
            Arrays.stream(rows).mapToDouble(row -> whole.labels()[row]).toArray(),
            null,
            null,
            whole.loss(),
            whole.outputs(),
            whole.scaling());
    double[] point = Problems.point(part, 1);
    Textbook textbook = new Textbook(part, point);
    RowRange all = RowRange.all(rows.length);
    RowRange some = RowRange.spread(1, rows.length - 2, rows.length);
    double[] expected = new double[point.length];
    double[] gradient = new double[point.length];
    try (RowWorkspace workspace = backend.open(part, new RowOrigin(whole.design(), rows));
        Curvature hessian = backend.curvature(point.length, Precision.FLOAT64)) {
      assertThat(workspace.evaluate(all, point, gradient).loss())
          .isCloseTo(textbook.evaluate(all, expected)[0], withinPercentage(1e-10));
      assertClose(gradient, expected, 1e-12);
      workspace.accumulate(some, ImportanceSampling.NONE, hessian);
      assertClose(hessianOf(hessian), textbook.hessian(some, ImportanceSampling.NONE), 1e-12);
    }
  }
}
