package org.incnewton.internal.categories;

import java.util.Arrays;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.LongAdder;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.categories.LevelGraph.Pair;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.linalg.ConjugateGradients;
import org.incnewton.internal.linalg.UpdatedCholesky;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;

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
  private UpdatedCholesky border = new UpdatedCholesky(Kernels.BEST.rows().get());

  private final Vector inverseDiagonal;
  private final LongAdder iterations = new LongAdder();

  /** The vectors of earlier solves, for later ones. */
  private final Queue<Run> idleRuns = new ConcurrentLinkedQueue<>();

  private @Nullable GraphFactor[] factors;

  ComplementSolver(Complement complement) {
    this.complement = complement;
    graph = complement.graph;
    inverseDiagonal = complement.placed.zeros(complement.size);
  }

  /** Hears that the complement has been formed anew. */
  void factor(double[] floors) {
    factors = null;
    double[] diagonal = complement.sparseDiagonal();
    int inBorder = complement.border.length;
    Arrays.setAll(inverseDiagonal.replace(), slot -> slot < inBorder ? 1 : 1 / diagonal[slot]);
    factorBorder(floors);
  }

  /** Hears that only its border has changed, which no graph's factor depends on. */
  void factorBorder(double[] floors) {
    border.clear();
    border = UpdatedCholesky.of(complement.border, floors, Kernels.BEST.rows().get());
  }

  /** Replaces a vector of every slot by the solution. See {@link Elimination#solve}. */
  void solve(double[] whole, double tolerance) {
    Run run = Objects.requireNonNullElseGet(idleRuns.poll(), Run::new);
    complement.reduce(whole, run.residual, run.byLevel);
    complement.expand(run.solve(tolerance), whole, run.byLevel);
    idleRuns.add(run);
  }

  /** Those of conjugate gradients, in all solves so far. */
  long iterations() {
    return iterations.sum();
  }

  /** By pair of the graph, from the first that has no category in the border. */
  private synchronized GraphFactor[] graphFactors() {
    if (factors == null) {
      GraphFactor[] made = new GraphFactor[graph.pairs.size() - graph.inBorder];
      for (int i = 0; i < made.length; i++) {
        Pair pair = graph.pairs.get(graph.inBorder + i);
        double[] cells = complement.cells[graph.inBorder + i].read();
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
    final Vector residual = complement.placed.zeros(complement.size);
    final Vector byLevel = complement.placed.zeros(complement.design.slots(graph.largest));

    private final Vector solution = complement.placed.zeros(complement.size);
    private final Vector earlier = complement.placed.zeros(complement.size);
    private final double[] inBorder = new double[complement.border.length];
    private final RowKernels kernels = Kernels.BEST.rows().get();
    private final ConjugateGradients<Vector> solver =
        ConjugateGradients.in(
            complement.placed.algebra.vectors(),
            complement.size,
            (vector, product) -> complement.multiply(vector, product, byLevel),
            this::precondition);

    /** Null while the diagonal preconditions. */
    private @Nullable GraphFactor[] pairFactors;

    private double[][] byNode = new double[0][];

    /** The share of the first squared residual that is left. */
    private double left;

    /** Returns the solution for the {@link #residual}, and spoils that. */
    Vector solve(double tolerance) {
      if (graph.inBorder == graph.largest) {
        border.solve(residual.edit(), kernels);
        return residual;
      }
      solution.clear();
      left = 1;
      pairFactors = null;
      if (!converges(tolerance)) {
        GraphFactor[] made = graphFactors();
        byNode = Arrays.stream(made).map(each -> new double[each.nodes()]).toArray(double[][]::new);
        pairFactors = made;
        converges(tolerance);
      }
      return solution;
    }

    /** Iterates, and leaves the solution that had the least residual. */
    private boolean converges(double tolerance) {
      earlier.copyFrom(solution);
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
          solution.combine(earlier, Scalar.of(1), solver.solution());
          residual.copyFrom(solver.residual());
        }
      }
      iterations.add(solver.products());
      left = least / whole;
      return !(left > tolerance);
    }

    private void precondition(Vector vector, Vector image) {
      vector.readStart(inBorder);
      border.solve(inBorder, kernels);
      if (pairFactors == null) {
        image.copyFrom(vector);
        image.multiplyEach(inverseDiagonal);
      } else {
        double[] sums = image.replace();
        Arrays.fill(sums, 0);
        for (int i = 0; i < pairFactors.length; i++) {
          addPair(
              graph.pairs.get(graph.inBorder + i), pairFactors[i], byNode[i], vector.read(), sums);
        }
      }
      image.writeStart(inBorder);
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
