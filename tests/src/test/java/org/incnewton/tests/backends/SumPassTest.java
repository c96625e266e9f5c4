package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.Components.Pair;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.internal.spi.Variable;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;

/** A sum's workspace against dense algebra. */
class SumPassTest extends Conformance {
  private static final int UNKNOWNS = ExponentialSums.UNKNOWNS;
  private static final double ROUNDING = 1e-12;

  private final ExponentialSums sums = new ExponentialSums();
  private final double[] point = sums.point;

  /** Checks the blocks between each two of the bounds, one after another in one workspace. */
  private void check(SumProblem problem, int... bounds) {
    SumPattern pattern = new SumPattern(problem);
    try (SumWorkspace workspace = backend.open(problem).orElseThrow()) {
      for (int at = 0; at < bounds.length; at += 2) {
        ExponentialSums.Expected expected = sums.byHand(problem, bounds[at], bounds[at + 1]);
        double[] found = new double[UNKNOWNS];
        double value = workspace.evaluate(bounds[at], bounds[at + 1], point, Order.EXACT, found);
        assertThat(value).isCloseTo(expected.value(), withinPercentage(100 * ROUNDING));
        assertClose(found, expected.gradient(), ROUNDING);
        checkHessian(workspace, pattern, expected.hessian());
      }
    }
  }

  private void checkHessian(SumWorkspace workspace, SumPattern pattern, double[][] hessian) {
    double[] vector = new Random(2).doubles(UNKNOWNS, -1, 1).toArray();
    double[] found = new double[UNKNOWNS];
    double[] wanted =
        Arrays.stream(hessian).mapToDouble(row -> Textbook.dot(row, vector)).toArray();
    workspace.multiply(vector, found);
    assertClose(found, wanted, ROUNDING);
    try (Curvature matrix = backend.curvature(UNKNOWNS, Precision.FLOAT64)) {
      workspace.addTo(pattern, matrix);
      workspace.addTo(pattern, matrix);
      matrix.scale(0.5);
      matrix.multiply(vector, found);
      assertClose(found, wanted, ROUNDING);
    }
    workspace.diagonal(found);
    Arrays.setAll(wanted, j -> hessian[j][j]);
    assertClose(found, wanted, ROUNDING);
    double[] entries = new double[pattern.entries()];
    workspace.assemble(pattern, 1, entries);
    for (int i = 0; i < UNKNOWNS; i++) {
      Arrays.fill(hessian[i], 0, i, 0);
    }
    assertClose(pattern.toDense(entries, new double[UNKNOWNS][UNKNOWNS]), hessian, ROUNDING);
  }

  @Test
  void variablesThatMeetInOneUnknownAndBlocksThatCrossTables() {
    check(sums.levels(), 0, 650, 590, 610, 7, 8);
  }

  @Slow
  @Test
  void everyPairOfKindsOfVariable() {
    int count = 290;
    Design shared = sums.dense(count, 3);
    Components part =
        sums.exponential(
            count,
            new Variable.Dot(shared, new int[] {0, 1, 2}),
            sums.indexed(3, 4, count),
            new Variable.Dot(sums.sparse(count, 5), new int[] {20, 8, 9, 29, 11}),
            new Variable.Dot(sums.floats(count), new int[] {13, 12}),
            new Variable.Shared(7),
            new Variable.Dot(shared, new int[] {14, 15, 16}));
    check(new SumProblem(UNKNOWNS, List.of(part)), 3, 287);
  }

  /** These are the second derivatives of y² + z² + c y z, which is convex for |c| up to 2. */
  @Test
  void oneIndefiniteComponentIsSeenWhereTheBlockHoldsIt() {
    Graph graph = new Graph();
    int two = graph.number(2);
    int zero = graph.number(0);
    Program program = new Program(graph, 3, zero, zero, zero, two, graph.input(2), two);
    double[][] couplings = {{0, 2, -2, 2.001}};
    Components part =
        new Components(
            4,
            List.of(sums.indexed(0, 3, 4), sums.indexed(3, 3, 4)),
            Pair.all(2),
            new Components.Compiled(Map.of(Order.EXACT, program), couplings));
    try (SumWorkspace workspace =
        backend.open(new SumProblem(UNKNOWNS, List.of(part))).orElseThrow()) {
      for (int to : new int[] {4, 3}) {
        workspace.evaluate(0, to, point, Order.EXACT, new double[UNKNOWNS]);
        assertThat(workspace.isSemidefinite()).isEqualTo(to == 3);
      }
    }
  }

  @Test
  void eachRunGivesTheSameBits() {
    SumProblem problem = sums.levels();
    SumPattern pattern = new SumPattern(problem);
    double[][] gradients = new double[2][UNKNOWNS];
    double[][] entries = new double[2][pattern.entries()];
    for (int run = 0; run < 2; run++) {
      try (SumWorkspace workspace = backend.open(problem).orElseThrow()) {
        workspace.evaluate(0, problem.components(), point, Order.EXACT, gradients[run]);
        workspace.assemble(pattern, 1, entries[run]);
      }
    }
    assertThat(gradients[1]).containsExactly(gradients[0]);
    assertThat(entries[1]).containsExactly(entries[0]);
  }
}
