package org.incnewton.internal.minimize;

import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.linalg.CholeskyPlan;
import org.incnewton.internal.linalg.SparsePattern;
import org.incnewton.internal.spi.AssembledHessian;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Components.Pair;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.internal.spi.Variable;
import org.incnewton.internal.spi.WorkRates;

/**
 * Counts what each form of a sum's Hessian would cost, and chooses. Work is in the unit of {@link
 * WorkRates}, the time to stream one number from memory.
 */
final class HessianPlan {
  /** A factor is made from the outset if it costs no more than this many products with H. */
  static final double CHEAP = 300;

  /** Each term of the pattern takes this many bytes while the pattern is found. */
  private static final int TERM_BYTES = 24;

  /** A sample has this many components for each unknown that they read. */
  private static final int SAMPLE_PER_UNKNOWN = 20;

  /** A sparse factorisation does this many flops in a unit, and takes so many units an entry. */
  private static final double SPARSE_FLOPS = 12;

  private static final double SPARSE_ENTRY = 20;

  /** What one iteration of conjugate gradients spends on each unknown. */
  private static final double VECTOR_WORK = 8;

  /**
   * A way to factor H.
   *
   * @param sparse null for a dense factor
   */
  record Factoring(@Nullable CholeskyPlan sparse, double factorWork, double solveWork) {}

  private final SumProblem problem;
  private final Backend backend;
  private final CpuBackend host;
  private final WorkRates rates;
  private final double unknowns;
  private @Nullable SumPattern pattern;

  HessianPlan(SumProblem problem, Backend backend, CpuBackend host) {
    this.problem = problem;
    this.backend = backend;
    this.host = host;
    rates = backend.rates();
    unknowns = problem.unknowns();
  }

  /** Whether H's entries fit in memory, and cost no more than so many products without them. */
  boolean canAssemble(double products) {
    double terms = SumPattern.terms(problem) + unknowns;
    return terms <= Math.min(SparsePattern.MOST_ENTRIES, host.memory() / (3.0 * TERM_BYTES))
        && assemblyWork(firstShare()) + TERM_BYTES * terms <= products * passWork();
  }

  SumPattern pattern() {
    if (pattern == null) {
      pattern = new SumPattern(problem);
    }
    return pattern;
  }

  /** The cheaper factor, or null if neither fits in memory and within that work. */
  @Nullable
  Factoring factoring(double mostWork) {
    double square = unknowns * unknowns;
    double denseWork = denseWork(square * unknowns / 3) + square * 2 + rates.latency();
    boolean denseFits =
        square * Double.BYTES * 2 <= host.memory() / 2.0
            && square * Double.BYTES * rates.triangleSize() <= backend.memory() / 2.0;
    Factoring dense =
        denseFits && denseWork <= mostWork ? new Factoring(null, denseWork, square) : null;
    double limit = dense == null ? mostWork : denseWork;
    if (dense != null && isFull()) {
      return dense;
    }
    CholeskyPlan sparse =
        CholeskyPlan.within(
            SparsePattern.of(pattern().starts(), pattern().columns()),
            limit / rates.hostSlowness() * SPARSE_FLOPS);
    if (sparse == null || sparse.fill() * Double.BYTES > host.memory() / 2) {
      return dense;
    }
    // A sparse factor is on the host, whatever the back end.
    double work =
        rates.hostSlowness() * (sparse.flops() / SPARSE_FLOPS + SPARSE_ENTRY * sparse.fill());
    double solve = rates.hostSlowness() * 4 * sparse.fill() + rates.hostEntry() * unknowns;
    return work <= limit ? new Factoring(sparse, work, solve) : dense;
  }

  /** Whether the pattern leaves an order nothing to gain. */
  private boolean isFull() {
    return pattern().entries() > unknowns * unknowns / 20;
  }

  /** The work of finding an order, in products with H: about an unknown's mean neighbours. */
  double orderingProducts() {
    return isFull() ? 0 : 2.0 * pattern().entries() / unknowns;
  }

  /** A factor whatever it costs, or an error that says who needs one. */
  Factoring requireFactoring(String subject) {
    double any = Double.POSITIVE_INFINITY;
    Factoring factoring = canAssemble(any) ? factoring(any) : null;
    if (factoring == null) {
      throw new InvalidInputException(
          subject
              + " a factor of the Hessian, and that of these "
              + problem.unknowns()
              + " unknowns does not fit in memory; the default method needs none");
    }
    return factoring;
  }

  AssembledHessian openHessian(SumWorkspace workspace) {
    return workspace
        .openHessian(pattern())
        .orElseGet(() -> new HostHessian(workspace, pattern(), host));
  }

  FormedHessian open(Factoring factoring) {
    CholeskyPlan sparse = factoring.sparse();
    return sparse == null
        ? new DenseForm(pattern(), problem.unknowns(), backend)
        : new SparseForm(pattern(), host.sparseCholesky(sparse));
  }

  static String describe(Factoring factoring) {
    CholeskyPlan sparse = factoring.sparse();
    return sparse == null
        ? "a dense Cholesky factor"
        : "a sparse Cholesky factor of " + sparse.fill() + " entries in a minimum-degree order";
  }

  /** The share of the components from which to estimate the blocks of dense dots; 1 for all. */
  double firstShare() {
    double share = 0;
    for (Components part : problem.parts()) {
      if (SumPattern.canSample(part)) {
        double read = part.variables().stream().mapToInt(Variable::size).sum();
        share = Math.max(share, SAMPLE_PER_UNKNOWN * read / part.count());
      }
    }
    boolean pays = share > 0 && share < 0.25 && assemblyWork(1) > 4 * passWork();
    return pays ? share : 1;
  }

  /** One evaluation, or one product with a Hessian that is not formed. */
  double passWork() {
    return VECTOR_WORK * unknowns
        + rates.latency()
        + problem.parts().stream().mapToDouble(part -> part.count() * part.work()).sum();
  }

  /** One product with H's entries. */
  double productWork() {
    return VECTOR_WORK * unknowns + rates.latency() + rates.sparseEntry() * pattern().entries();
  }

  double assemblyWork(double share) {
    double work = 0;
    for (Components part : problem.parts()) {
      double count = part.count() * (SumPattern.canSample(part) ? share : 1);
      for (Pair pair : part.pairs()) {
        Variable a = part.variables().get(pair.first());
        Variable b = part.variables().get(pair.second());
        double terms = count * a.usualEntries() * b.usualEntries();
        work += a.isDenseDot() && b.isDenseDot() ? denseWork(terms) : terms * rates.sparseUpdate();
      }
    }
    return work;
  }

  private double denseWork(double flops) {
    return flops * rates.doubleCost() / rates.flops();
  }
}
