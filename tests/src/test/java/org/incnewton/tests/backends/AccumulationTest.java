package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** From rows to H, to its diagonal and to U. */
class AccumulationTest extends Conformance {
  private static final int ROWS = 90;
  private static final RowRange BLOCK = RowRange.spread(7, 80, ROWS);

  /** Norms are held in float32, and a kept row's weight is divided by one. */
  private static final double SAMPLED_TOLERANCE = 1e-5;

  private RowWorkspace workspace;
  private Textbook textbook;

  private GlmProblem evaluate(Problems.Layout layout, int rows, int columns, int outputs) {
    GlmProblem problem = Problems.classifier(layout, rows, columns, outputs);
    double[] point = Problems.point(problem, 1);
    textbook = new Textbook(problem, point);
    workspace = backend.open(problem);
    workspace.evaluate(RowRange.all(rows), point, new double[point.length]);
    return problem;
  }

  @ParameterizedTest
  @EnumSource(Problems.Layout.class)
  void theHessianIsThatOfTheKeptTerms(Problems.Layout layout) {
    for (int outputs : new int[] {1, 3}) {
      int n = evaluate(layout, ROWS, 44, outputs).dimension();
      for (ImportanceSampling sampling :
          List.of(ImportanceSampling.NONE, new ImportanceSampling(40, 5))) {
        double[][] expected = textbook.hessian(BLOCK, sampling);
        for (Precision precision : Precision.values()) {
          try (Curvature hessian = backend.curvature(n, precision)) {
            workspace.accumulate(BLOCK, sampling, hessian);
            assertClose(
                hessianOf(hessian),
                expected,
                sampling.keepsAll() ? tolerance(precision) : SAMPLED_TOLERANCE);
          }
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DOUBLES", "CODED"})
  @Slow
  void blocksOfManyRowsAddUp(Problems.Layout layout) {
    int rows = 2300;
    int n = evaluate(layout, rows, layout == Problems.Layout.CODED ? 44 : 3, 1).dimension();
    Curvature hessian = backend.curvature(n, Precision.FLOAT64);
    workspace.accumulate(RowRange.range(0, 2200, rows), ImportanceSampling.NONE, hessian);
    workspace.accumulate(RowRange.range(2200, 2200, rows), new ImportanceSampling(5, 1), hessian);
    workspace.accumulate(RowRange.range(2200, rows, rows), ImportanceSampling.NONE, hessian);
    assertClose(
        hessianOf(hessian), textbook.hessian(RowRange.all(rows), ImportanceSampling.NONE), 1e-12);

    hessian.clear();
    ImportanceSampling sampling = new ImportanceSampling(900, -3);
    workspace.accumulate(RowRange.all(rows), sampling, hessian);
    assertClose(
        hessianOf(hessian), textbook.hessian(RowRange.all(rows), sampling), SAMPLED_TOLERANCE);
  }

  @Test
  void aTallThinPanelIsSummedInParts() {
    int n = evaluate(Problems.Layout.FLOATS, 401, 5, 2).dimension();
    for (Precision precision : Precision.values()) {
      Curvature hessian = backend.curvature(n, precision);
      workspace.accumulate(RowRange.all(401), ImportanceSampling.NONE, hessian);
      assertClose(
          hessianOf(hessian),
          textbook.hessian(RowRange.all(401), ImportanceSampling.NONE),
          tolerance(precision));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOATS", "SPARSE"})
  void oneClassHasItsOwnBlock(Problems.Layout layout) {
    int width = evaluate(layout, ROWS, 30, 4).width();
    ImportanceSampling sampling = new ImportanceSampling(30, 9);
    Curvature hessian = backend.curvature(width, Precision.FLOAT32);
    workspace.accumulateClass(BLOCK, sampling, 2, hessian);
    assertClose(hessianOf(hessian), textbook.classBlock(BLOCK, sampling, 2), SAMPLED_TOLERANCE);
  }

  @ParameterizedTest
  @EnumSource(Problems.Layout.class)
  void theDiagonalIsAddedTo(Problems.Layout layout) {
    for (int outputs : new int[] {1, 9}) {
      double[] diagonal = new double[evaluate(layout, ROWS, 35, outputs).dimension()];
      Arrays.fill(diagonal, 1);
      workspace.accumulateDiagonal(BLOCK, diagonal);
      assertClose(
          diagonal, Arrays.stream(textbook.diagonal(BLOCK)).map(d -> d + 1).toArray(), 1e-12);
    }
  }

  @ParameterizedTest
  @EnumSource(Problems.Layout.class)
  void rowsFoldIntoTheFactor(Problems.Layout layout) {
    RowRange block = RowRange.spread(3, 24, ROWS);
    for (int outputs : new int[] {1, 3}) {
      int n = evaluate(layout, ROWS, 12, outputs).dimension();
      Curvature hessian = backend.curvature(n, Precision.FLOAT64);
      workspace.updateFactor(block, hessian);
      assertClose(factorSquared(hessian), textbook.hessian(block, ImportanceSampling.NONE), 1e-12);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void driftCoversTheRowsThatWereOffered(int outputs) {
    GlmProblem problem = evaluate(Problems.Layout.DOUBLES, ROWS, 6, outputs);
    assertThat(workspace.drift()).isEqualTo(Drift.NONE);
    workspace.accumulate(
        BLOCK,
        new ImportanceSampling(10, 1),
        backend.curvature(problem.dimension(), Precision.FLOAT32));
    double[] moved = Problems.point(problem, 2);
    workspace.evaluate(RowRange.all(ROWS), moved, new double[moved.length]);

    double change = 0;
    double total = 0;
    double overstatement = 1;
    for (int position = BLOCK.from(); position < BLOCK.to(); position++) {
      for (int output = 0; output < outputs; output++) {
        double before = textbook.curvature(BLOCK.row(position), output);
        double now = new Textbook(problem, moved).curvature(BLOCK.row(position), output);
        change += Math.abs(now - before);
        total += now;
        overstatement = Math.max(overstatement, before / now);
      }
    }
    Drift drift = workspace.drift();
    assertThat(drift.mean()).isCloseTo(change / total, withinPercentage(1e-4));
    assertThat(drift.overstatement()).isCloseTo(overstatement, withinPercentage(1e-4));
  }
}
