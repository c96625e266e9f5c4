package org.incnewton.internal.hessian;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.incnewton.internal.categories.DependentColumns;
import org.incnewton.internal.categories.Elimination;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.rows.Gathering;
import org.incnewton.internal.rows.OpenRows;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Vectors;

/**
 * Finds the columns without a penalty or a bound that depend on earlier such columns. Their
 * coefficients are fixed at 0, as in R. It works on the weighted design alone, because at the
 * optimum a separated column would look like a dependent one.
 */
public final class Rank {
  /** Above this least scaled eigenvalue, no column is near dependent. */
  private static final double CLEAR = 1e-10;

  /** Columns less dependent than this leave normal equations their digits. */
  private static final double WELL_CONDITIONED = 1e-4;

  /** A column whose part outside the earlier ones' span is below this share of it is dependent. */
  public static final double DEPENDENT = 1e-9;

  /** A ridge above rounding, so that a dependent column's noise does not take up a row. */
  public static final double ROOT_RIDGE = 1e-13;

  /** The work, as {@link Costs} counts it, up to which a QR factorisation settles the question. */
  private static final double AFFORDABLE = 2e9;

  /** The rows for each column that are tried first. */
  private static final double SAMPLE_ROWS = 10;

  private final GlmTask task;
  private final RowModel design;
  private final Costs costs;
  private final int rowCount;
  private final double[] diagonal;

  /** By coordinate, the intercept first. */
  private final boolean[] absent;

  private double leastEigenvalue = 1;

  private Rank(GlmTask task) {
    this.task = task;
    // A loss that compares rows is blind to more than the columns that are 0.
    design = task.spec().loss().rowsAreIndependent() ? task.model().asLeastSquares() : task.model();
    costs = new Costs(task.rows(), 1);
    rowCount = task.rows().counts().rows();
    diagonal = new double[design.width()];
    absent = new boolean[design.width()];
    absent[0] = !task.spec().intercept();
  }

  /** Where not even one dense matrix fits, only the columns that are constant are found. */
  public static Rank of(GlmTask task, Backend backend, Monitor monitor) {
    Rank rank = new Rank(task);
    int[] free = task.penalty().freeColumns();
    if (free.length > 0 && free.length < task.columnCount()) {
      for (int j : of(task.withColumns(free), backend, monitor).dependentColumns()) {
        rank.absent[1 + free[j]] = true;
      }
    } else if (free.length > 0) {
      System.arraycopy(task.columns().redundant(), 0, rank.absent, 1, free.length);
      if (!rank.eliminates(backend, monitor)
          && MatrixForm.DOUBLE.fits(rank.costs.on(backend), task.rows().memory(backend))) {
        // The fit will need that matrix again.
        monitor.noteIfSlow(
            HessianForms.REFRESHES
                * MatrixForm.DOUBLE.refreshCost(rank.costs.on(backend), SAMPLE_ROWS * free.length),
            () ->
                String.format(
                    Locale.ROOT,
                    "%,d columns have no penalty, and finding the dependent ones takes a dense matrix",
                    free.length));
        try (Curvature gram = backend.curvature(free.length + 1, Precision.FLOAT64)) {
          rank.examine(backend, monitor, gram);
        }
      }
    }
    return rank;
  }

  public int[] dependentColumns() {
    return IntStream.range(0, absent.length - 1).filter(j -> absent[1 + j]).toArray();
  }

  /** Whether the columns that remain are too near dependent for a Cholesky factor. */
  public boolean needsSquareRoot() {
    return !(leastEigenvalue > CLEAR);
  }

  public boolean losesDigits() {
    return !(leastEigenvalue > WELL_CONDITIONED);
  }

  /** Says whether the question was settled without a dense matrix. */
  private boolean eliminates(Backend backend, Monitor monitor) {
    CodedColumns columns = EliminatedForm.columnsOf(task).orElse(null);

    if (columns == null
        || (columns.absorbed() == 0 && !EliminatedForm.beatsDense(columns, costs))) {
      return false;
    }
    LabelledRows rows = task.rows().sample();
    monitor.countPasses(1);
    try (Elimination matrix =
        EliminatedForm.eliminate(task, backend, monitor.settings().threads())) {
      double[] given = rows.weights();
      matrix.setWeights(
          given == null
              ? weights -> Arrays.fill(weights, 1)
              : weights -> Vectors.copy(given, weights));
      return DependentColumns.mark(matrix, columns, absent);
    }
  }

  private void examine(Backend backend, Monitor monitor, Curvature gram) {
    if (costs.resident() || !isClearInSample(backend, gram)) {
      OpenRows open = task.rows().open(design, backend, () -> monitor.countPasses(1));
      open.expect(Gathering.exact(Gathering.Kind.FLOAT64), 1);
      try (RowWorkspace rows = open.workspace()) {
        monitor.countPasses(1);
        examine(rows, gram);
      }
    }
  }

  private void examine(RowWorkspace rows, Curvature gram) {
    RowRange all = RowRange.all(rowCount);
    rows.evaluate(all, new double[diagonal.length], new double[diagonal.length]);

    // If some of the rows have full rank, so have all.
    double sample = SAMPLE_ROWS * diagonal.length;
    if (sample < rowCount / 4.0) {
      rows.accumulate(all, new ImportanceSampling(sample, 0), gram);
      if (isClear(gram)) {
        return;
      }
      gram.clear();
    }
    rows.accumulate(all, ImportanceSampling.NONE, gram);
    if (isClear(gram)) {
      return;
    }
    double cheapest = MatrixForm.DOUBLE.refreshCost(costs, Double.POSITIVE_INFINITY);
    if (MatrixForm.SQUARE_ROOT.refreshCost(costs, 0) <= Math.max(AFFORDABLE, 10 * cheapest)) {
      fixByQr(rows, gram);
    } else {
      fixByCholesky(gram);
    }
    isClear(gram);
  }

  /** Saves a pass over blocks. */
  private boolean isClearInSample(Backend backend, Curvature gram) {
    try (RowWorkspace rows = backend.open(design.on(task.rows().sample()))) {
      RowRange all = RowRange.all(task.rows().sample().rows());
      rows.evaluate(all, new double[diagonal.length], new double[diagonal.length]);
      rows.accumulate(all, ImportanceSampling.NONE, gram);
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
    rows.updateFactor(RowRange.all(rowCount), gram);
    double[] pivots = pivots(gram);
    int rank = absent[0] ? 0 : 1;
    for (int j = 1; j < pivots.length; j++) {
      boolean adds = diagonal[j] > 0 && pivots[j] > DEPENDENT * Math.sqrt(diagonal[j]);
      if (rank == rowCount || !adds) {
        absent[j] = true;
      }
      rank += absent[j] ? 0 : 1;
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
        absent[j] = true;
      }
    }
  }

  private double[] shift(double share) {
    double[] shift = new double[diagonal.length];
    for (int j = 0; j < shift.length; j++) {
      boolean leftOut = absent[j] || (share > 0 && diagonal[j] == 0);
      shift[j] = leftOut ? Conditioning.leaveOut(diagonal[j]) : share * diagonal[j];
    }
    return shift;
  }

  private double[] pivots(Curvature gram) {
    double[] pivots = new double[diagonal.length];
    gram.factorDiagonal(pivots);
    return pivots;
  }
}
