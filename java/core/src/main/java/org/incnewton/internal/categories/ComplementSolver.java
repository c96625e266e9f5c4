package org.incnewton.internal.categories;

import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.categories.LevelGraph.Pair;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.linalg.ConjugateGradients;
import org.incnewton.internal.linalg.UpdatedCholesky;
import org.incnewton.internal.vector.Vectors;

/**
 * Solves with a {@link Complement}: by the border's factor if that is all of it, and otherwise by
 * conjugate gradients. Several threads may solve at once.
 *
 * <p>Where levels are well mixed, the diagonal is all the preconditioner that the sparse categories
 * need. A solve that falls behind with it goes on with a {@link GraphFactor} for each pair of them.
 */
final class ComplementSolver {
  /** The diagonal serves while each iteration halves the squared residual, with this allowance. */
  private static final double HEAD_START = 1e4;

  /**
   * Categories that depend on each other in ways that were not found leave a part of the residual
   * that no step removes. Once that is all there is, the residual grows. It has, at this multiple.
   */
  private static final double DIVERGED = 1e8;

  /** Or it stays where it is: it does, when so many iterations do not halve it. */
  private static final int PATIENCE = 200;

  private static final int MOST_ITERATIONS = 20_000;

  private final Complement complement;
  private final LevelGraph graph;

  /** The border is small and each iteration applies its factor, so that stays on the host. */
  private final UpdatedCholesky border;

  private final double[] inverseDiagonal;
  private final LongAdder iterations;
  private @Nullable GraphFactor[] factors;

  ComplementSolver(Complement complement, double[] floors, LongAdder iterations) {
    this.complement = complement;
    this.iterations = iterations;
    graph = complement.graph;
    border = UpdatedCholesky.of(complement.border, floors, Kernels.BEST.rows().get());
    inverseDiagonal = complement.sparseDiagonal();
    for (int slot = 0; slot < inverseDiagonal.length; slot++) {
      inverseDiagonal[slot] = slot < complement.border.length ? 1 : 1 / inverseDiagonal[slot];
    }
  }

  /** For a complement that differs in its border alone, which no graph's factor depends on. */
  synchronized ComplementSolver with(Complement other, double[] floors) {
    ComplementSolver solver = new ComplementSolver(other, floors, iterations);
    solver.factors = factors;
    return solver;
  }

  /** Returns the solution, and spoils the right-hand side. See {@link Elimination#solve}. */
  double[] solve(double[] residual, double tolerance) {
    if (graph.inBorder == graph.largest) {
      border.solve(residual, Kernels.BEST.rows().get());
      return residual;
    }
    Run run = new Run(residual, tolerance);
    if (!run.converges(null)) {
      run.converges(graphFactors());
    }
    return run.solution;
  }

  /** By pair of the graph, from the first that has no category in the border. */
  private synchronized GraphFactor[] graphFactors() {
    if (factors == null) {
      GraphFactor[] made = new GraphFactor[graph.pairs.size() - graph.inBorder];
      for (int i = 0; i < made.length; i++) {
        Pair pair = graph.pairs.get(graph.inBorder + i);
        double[] cells = complement.cells[graph.inBorder + i];
        made[i] = new GraphFactor(pair.table(), cells, shifts(pair.first()), shifts(pair.second()));
      }
      factors = made;
    }
    return factors;
  }

  private double[] shifts(int category) {
    int[] starts = complement.design.starts;
    return Arrays.copyOfRange(complement.shift, starts[category], starts[category + 1]);
  }

  /** The vectors of one solve. */
  private final class Run {
    final double[] solution;
    private final double[] residual;
    private final double tolerance;
    private final RowKernels kernels = Kernels.BEST.rows().get();
    private final double[] byLevel = new double[complement.design.slots(graph.largest)];
    private double[][] byNode = new double[0][];

    /** The share of the first squared residual that is left. */
    private double left = 1;

    Run(double[] residual, double tolerance) {
      this.tolerance = tolerance;
      this.residual = residual;
      solution = new double[residual.length];
    }

    /** Iterates, and leaves the solution that had the least residual. */
    boolean converges(@Nullable GraphFactor[] pairFactors) {
      if (pairFactors != null) {
        byNode = new double[pairFactors.length][];
        Arrays.setAll(byNode, i -> new double[pairFactors[i].nodes()]);
      }
      ConjugateGradients<double[]> solver =
          ConjugateGradients.of(
              residual.length,
              (vector, product) -> complement.multiply(vector, product, byLevel),
              (vector, image) -> precondition(vector, image, pairFactors));
      double[] earlier = solution.clone();
      solver.start(residual);
      double size = solver.squaredResidual();
      double whole = size / left;
      double least = size;
      double lastHalved = size;
      int idle = 0;
      double allowed = HEAD_START * size;
      for (int count = 0; count < MOST_ITERATIONS && least > tolerance * whole; count++) {
        allowed = pairFactors == null ? allowed / 2 : DIVERGED * least;
        idle = least < lastHalved / 2 ? 0 : idle + 1;
        lastHalved = idle == 0 ? least : lastHalved;
        if (!(size <= allowed) || idle > PATIENCE || !solver.step()) {
          break;
        }
        size = solver.squaredResidual();
        if (size < least) {
          least = size;
          Vectors.combine(earlier, 1, solver.solution(), solution);
          Vectors.copy(solver.residual(), residual);
        }
      }
      iterations.add(solver.products());
      left = least / whole;
      return !(left > tolerance);
    }

    private void precondition(
        double[] vector, double[] image, @Nullable GraphFactor[] pairFactors) {
      Vectors.copy(vector, image);
      border.solve(image, kernels);
      if (pairFactors == null) {
        Elimination.multiplyEach(image, inverseDiagonal);
      } else {
        Arrays.fill(image, complement.border.length, image.length, 0);
        for (int i = 0; i < pairFactors.length; i++) {
          addPair(graph.pairs.get(graph.inBorder + i), pairFactors[i], byNode[i], vector, image);
        }
      }
    }

    /** The largest category has no residual, and its part of the solution is not wanted. */
    private void addPair(
        Pair pair, GraphFactor factor, double[] nodes, double[] vector, double[] image) {
      int[] starts = complement.design.starts;
      int firstLevels = pair.table().firstLevels;
      int secondLevels = pair.table().secondLevels;
      boolean both = pair.first() != graph.largest;
      if (both) {
        System.arraycopy(vector, starts[pair.first()], nodes, 0, firstLevels);
      } else {
        Arrays.fill(nodes, 0, firstLevels, 0);
      }
      System.arraycopy(vector, starts[pair.second()], nodes, firstLevels, secondLevels);
      factor.solve(nodes);
      add(nodes, 0, image, starts[pair.first()], both ? firstLevels : 0);
      add(nodes, firstLevels, image, starts[pair.second()], secondLevels);
    }

    private void add(double[] nodes, int from, double[] image, int slot, int count) {
      for (int i = 0; i < count; i++) {
        image[slot + i] += nodes[from + i];
      }
    }
  }
}
