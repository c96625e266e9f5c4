package org.incnewton.internal.glm;

import java.util.Arrays;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Thinning;

/**
 * Finds the columns of an unpenalised model that depend on earlier ones, and fixes their
 * coefficients at 0, as R does. It works on the weighted design alone, because at the optimum a
 * separated column would look like a dependent one.
 */
final class Rank {
  /** Above this least scaled eigenvalue, no column is near dependent. */
  private static final double CLEAR = 1e-10;

  /** Columns less dependent than this leave normal equations their digits. */
  private static final double WELL_CONDITIONED = 1e-4;

  /** A column whose part outside the earlier ones' span is below this share of it is dependent. */
  static final double DEPENDENT = 1e-9;

  /** A ridge above rounding, so that a dependent column's noise does not take up a row. */
  static final double ROOT_RIDGE = 1e-13;

  /** The work, as {@link Costs} counts it, up to which a QR factorisation settles the question. */
  private static final double AFFORDABLE = 2e9;

  private final GlmObjective objective;
  private final GlmProblem design;
  private final Costs costs;
  private final double[] diagonal;
  private double leastEigenvalue = 1;

  private Rank(GlmObjective objective) {
    this.objective = objective;
    GlmProblem problem = objective.problem;
    design =
        new GlmProblem(
            problem.design(),
            problem.labels(),
            problem.weights(),
            null,
            GlmLoss.leastSquares(),
            1,
            problem.scaling());
    costs = new Costs(design);
    diagonal = new double[design.width()];
  }

  /** Where not even one dense matrix fits, only the {@code redundant} columns are found. */
  static Rank reduce(GlmObjective objective, boolean[] redundant) {
    for (int j = 0; j < redundant.length; j++) {
      if (redundant[j]) {
        objective.coordinates.fixColumn(j);
      }
    }
    Rank rank = new Rank(objective);
    if (rank.costs.fits(HessianForm.DOUBLE, objective.backend.memory())) {
      try (RowWorkspace rows = objective.backend.open(rank.design);
          Curvature gram = objective.backend.curvature(rank.diagonal.length, Precision.FLOAT64)) {
        rank.examine(rows, gram);
      }
    }
    return rank;
  }

  /** Whether the columns that remain are too near dependent for a Cholesky factor. */
  boolean needsSquareRoot() {
    return !(leastEigenvalue > CLEAR);
  }

  boolean losesDigits() {
    return !(leastEigenvalue > WELL_CONDITIONED);
  }

  private void examine(RowWorkspace rows, Curvature gram) {
    if (objective.backend instanceof BlockBackend blocks && isClearInSample(blocks, gram)) {
      return;
    }
    RowRange all = RowRange.all(design.rows());
    rows.evaluate(all, new double[diagonal.length], new double[diagonal.length]);
    objective.monitor.countPasses(1);
    // If some of the rows have full rank, so have all.
    double sample = 10.0 * diagonal.length;
    if (sample < design.rows() / 4.0) {
      rows.accumulate(all, new Thinning(sample, 0), gram);
      if (isClear(gram)) {
        return;
      }
      gram.clear();
    }
    rows.accumulate(all, Thinning.NONE, gram);
    if (isClear(gram)) {
      return;
    }
    double cheapest = costs.refresh(HessianForm.DOUBLE, Double.POSITIVE_INFINITY);
    if (costs.refresh(HessianForm.SQUARE_ROOT, 0) <= Math.max(AFFORDABLE, 10 * cheapest)) {
      fixByQr(rows, gram);
    } else {
      fixByCholesky(gram);
    }
    isClear(gram);
  }

  /** Saves a pass over blocks. */
  private boolean isClearInSample(BlockBackend blocks, Curvature gram) {
    try (RowWorkspace rows = blocks.openSample(design)) {
      RowRange all = RowRange.all(blocks.sample().rows());
      rows.evaluate(all, new double[diagonal.length], new double[diagonal.length]);
      rows.accumulate(all, Thinning.NONE, gram);
    }
    boolean clear = isClear(gram);
    gram.clear();
    return clear;
  }

  private boolean isClear(Curvature gram) {
    gram.diagonal(diagonal);
    double[] shift = shift(0);
    leastEigenvalue = 0;
    if (gram.factor(shift) == Curvature.FACTORED) {
      double[] whole = new double[shift.length];
      Arrays.setAll(whole, j -> diagonal[j] + shift[j]);
      leastEigenvalue = Conditioning.leastEigenvalue(whole, gram::solve);
    }
    return !needsSquareRoot();
  }

  private void fixByQr(RowWorkspace rows, Curvature gram) {
    gram.resetFactor(shift(ROOT_RIDGE * ROOT_RIDGE));
    rows.updateFactor(RowRange.all(design.rows()), gram);
    double[] pivots = pivots(gram);
    int rank = objective.spec.intercept() ? 1 : 0;
    for (int j = 1; j < pivots.length; j++) {
      boolean adds = diagonal[j] > 0 && pivots[j] > DEPENDENT * Math.sqrt(diagonal[j]);
      if (rank == design.rows() || !adds) {
        objective.coordinates.fixColumn(j - 1);
      }
      rank += objective.coordinates.isFixed(j) ? 0 : 1;
    }
  }

  /** A dependent column's pivot comes from the ridge alone, and so grows with it. */
  private void fixByCholesky(Curvature gram) {
    double ridge = 1e-13;
    while (gram.factor(shift(ridge)) != Curvature.FACTORED && ridge < 1) {
      ridge *= 10;
    }
    double[] pivots = pivots(gram);
    gram.factor(shift(100 * ridge));
    double[] raised = pivots(gram);
    for (int j = 1; j < pivots.length; j++) {
      if (diagonal[j] == 0 || raised[j] > 3 * pivots[j]) {
        objective.coordinates.fixColumn(j - 1);
      }
    }
  }

  private double[] shift(double share) {
    double[] shift = new double[diagonal.length];
    for (int j = 0; j < shift.length; j++) {
      boolean absent = objective.coordinates.isFixed(j) || (share > 0 && diagonal[j] == 0);
      shift[j] = absent ? Conditioning.leaveOut(diagonal[j]) : share * diagonal[j];
    }
    return shift;
  }

  private double[] pivots(Curvature gram) {
    double[] pivots = new double[diagonal.length];
    gram.factorDiagonal(pivots);
    return pivots;
  }
}
