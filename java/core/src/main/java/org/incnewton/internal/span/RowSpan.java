package org.incnewton.internal.span;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.linalg.PivotedCholesky;
import org.incnewton.internal.penalty.Bounds;
import org.incnewton.internal.penalty.L1Norm;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Vectors;

/**
 * A ridge problem in the span of its rows, where its optimum lies.
 *
 * <p>Let Z hold the penalised columns, centred and scaled so that their ridges are equal, and let Z
 * Zᵀ = L Lᵀ. The coefficients Zᵀα give the linear predictors L γ and the penalty of γ, for γ = Lᵀα.
 * So L can take Z's place under any loss, and has no more columns than rows. The {@link
 * ColumnsApart} stay as they are, after L's, with their own ridges and bounds.
 */
public final class RowSpan {
  /** About the steps of a fit that cannot afford a whole Hessian. */
  private static final double STEPS = 60;

  /** Beyond this share of the columns, a smaller Hessian saves less than making the span costs. */
  private static final double WIDEST_SHARE = 0.75;

  /** G, L and the rows made of it. */
  private static final int SQUARES = 3;

  /** Beside the largest column, one of this size keeps half its digits in the Gram matrix. */
  private static final double SMALLEST_COLUMN = 1e-4;

  private final GlmTask whole;
  private final LabelledRows rows;
  private final double[] centers;

  /** 1 / √(ridge factor), and 0 for a column that is kept apart. */
  private final double[] scales;

  private final int[] apart;
  private final int threads;
  private final PivotedCholesky factor;
  private final GlmTask task;

  public RowSpan(GlmTask whole, Backend backend, int threads) {
    this(whole, ColumnsApart.of(whole), backend, threads);
  }

  /** With these columns kept apart, among which are all that cannot be spanned. */
  public RowSpan(GlmTask whole, int[] apart, Backend backend, int threads) {
    this.whole = whole;
    this.apart = apart;
    this.threads = threads;
    rows = whole.rows().resident().orElseThrow();
    Penalty penalty = whole.penalty();
    centers = whole.columns().scaling().centers();
    scales = new double[centers.length];
    for (int j = 0; j < scales.length; j++) {
      scales[j] = Math.sqrt(penalty.l2() / penalty.l2(j));
    }
    Arrays.stream(apart).forEach(j -> scales[j] = 0);
    factor = PivotedCholesky.ofGram(backend.rowGram(rows.design(), centers, scales));
    task = whole.withDesign(reducedRows(), reducedPenalty(penalty), threads);
  }

  /** Whether so many fits under a ridge cost less this way, and the matrices fit in memory. */
  public static boolean pays(GlmTask task, double fits) {
    Costs costs = task.costs();
    return applies(task) && pays(costs, fits, 0) && pays(costs, fits, ColumnsApart.of(task).length);
  }

  /** Whether one whole Hessian and its inverse cost less this way, and the matrices fit. */
  public static boolean paysForInverse(GlmTask task) {
    if (!applies(task)) {
      return false;
    }
    Costs costs = task.costs();
    double width = costs.rows() + 1 + ColumnsApart.of(task).length;
    return width <= WIDEST_SHARE * costs.width() && fits(costs, width);
  }

  private static boolean applies(GlmTask task) {
    Costs costs = task.costs();
    return costs.resident()
        && task.penalty().l1() == 0
        && costs.rows() < costs.width()
        && task.penalty().penalisesAny();
  }

  private static boolean fits(Costs costs, double width) {
    return SQUARES * Double.BYTES * costs.rows() * width
        <= costs.freeBytes(Runtime.getRuntime().maxMemory());
  }

  private static boolean pays(Costs costs, double fits, int apart) {
    double n = costs.rows();
    double width = n + 1 + apart;
    Costs reduced = costs.withColumns(width - 1, width - 1, true);
    double saved = STEPS * (costs.step(0, Precision.FLOAT32) - reduced.step(0, Precision.FLOAT32));
    return costs.rowGram() + n * n * n / 6 < fits * (saved - 2 * costs.pass())
        && fits(costs, width);
  }

  private Penalty reducedPenalty(Penalty penalty) {
    int columns = factor.rank + apart.length;
    double[] factors = new double[columns];
    double[] lowers = new double[columns];
    double[] uppers = new double[columns];
    for (int at = 0; at < columns; at++) {
      int i = at - factor.rank;
      factors[at] = i < 0 ? 1 : penalty.l2(apart[i]) / penalty.l2();
      lowers[at] = i < 0 ? Double.NEGATIVE_INFINITY : penalty.lower(apart[i]);
      uppers[at] = i < 0 ? Double.POSITIVE_INFINITY : penalty.upper(apart[i]);
    }
    Bounds bounds = penalty.bounds().isEmpty() ? Bounds.NONE : new Bounds(lowers, uppers);
    return new Penalty(columns, 0, new L1Norm(columns, factors), penalty.l2(), factors, bounds);
  }

  private Design reducedRows() {
    Design others = ColumnSubset.of(rows.design(), apart);
    int[] indices = new int[others.longestRow()];
    double[] values = new double[indices.length];
    double[][] reduced = new double[rows.rows()][factor.rank + apart.length];
    for (int row = 0; row < reduced.length; row++) {
      System.arraycopy(factor.rows[row], 0, reduced[row], 0, factor.rank);
      for (int k = others.readRow(row, indices, values) - 1; k >= 0; k--) {
        reduced[row][factor.rank + indices[k]] = values[k];
      }
    }
    return new DoubleRows(reduced, factor.rank + apart.length);
  }

  /**
   * Whether no column is so small beside the others that the Gram matrix loses most of its digits.
   */
  public boolean keepsEveryColumn() {
    double[] sizes =
        IntStream.range(0, scales.length)
            .filter(j -> scales[j] > 0 && !whole.columns().redundant()[j])
            .mapToDouble(j -> scales[j] / whole.columns().scaling().scales()[j])
            .toArray();
    return Arrays.stream(sizes).min().orElse(1) > SMALLEST_COLUMN * Vectors.largest(sizes);
  }

  /** The smaller task, with the same rows and labels. */
  public GlmTask task() {
    return task;
  }

  /** The length of γ, whose entries are the smaller task's first columns. */
  public int rank() {
    return factor.rank;
  }

  /** The smaller task's column for one that is kept apart, and −1 for one that is spanned. */
  public int place(int column) {
    int found = Arrays.binarySearch(apart, column);
    return found < 0 ? -1 : factor.rank + found;
  }

  /** What a column is multiplied by in Z, and its coefficient divided by; 0 if it is kept apart. */
  public double scale(int column) {
    return scales[column];
  }

  /**
   * For a symmetric M in γ's coordinates, the diagonal of Q M Qᵀ, where Q γ is Z's coefficients. It
   * overwrites M.
   *
   * @param proceeds hears the share that is done, and may end the work by returning false
   */
  public double[] expandDiagonal(double[][] matrix, DoublePredicate proceeds) {
    try (Workers workers = new Workers(threads)) {
      double[][] half = new double[factor.rank][];
      workers.run(half.length, (k, worker) -> half[k] = factor.rowWeights(matrix[k]));
      double[][] byRows = new double[rows.rows()][];
      workers.run(
          byRows.length,
          (row, worker) -> {
            double[] column = new double[half.length];
            for (int k = 0; k < column.length; k++) {
              column[k] = half[k][row];
            }
            byRows[row] = factor.rowWeights(column);
          });
      return new ColumnQuadratics(byRows, centers, scales, workers).of(rows.design(), proceeds);
    }
  }

  /** The smaller task's point that has the same linear predictors as one of the whole. */
  public double[] reduce(double[] point) {
    int outputs = whole.response().outputs();
    int width = task.model().width();
    double[] reduced = new double[outputs * width];
    double[] penalised = point.clone();
    for (int k = 0, first = 0; k < outputs; k++, first += centers.length + 1) {
      for (int i = 0; i < apart.length; i++) {
        reduced[k * width + 1 + factor.rank + i] = point[first + 1 + apart[i]];
        penalised[first + 1 + apart[i]] = 0;
      }
      penalised[first] = 0;
      for (int j = 0; j < centers.length; j++) {
        penalised[first] -= centers[j] * penalised[first + 1 + j];
      }
      reduced[k * width] = point[first] - penalised[first];
    }
    if (Vectors.largest(penalised) > 0) {
      double[][] predictors =
          LinearPredictor.margins(
              LabelledRows.of(rows.design(), rows.labels()), penalised, outputs);
      for (int k = 0; k < outputs; k++) {
        int output = k;
        double[] gamma =
            factor.coordinates(Arrays.stream(predictors).mapToDouble(row -> row[output]).toArray());
        System.arraycopy(gamma, 0, reduced, k * width + 1, factor.rank);
      }
    }
    return reduced;
  }

  /** Overwrites {@code point} with the whole task's for one of the smaller. It reads the rows. */
  public void expand(double[] reduced, double[] point) {
    int outputs = whole.response().outputs();
    int width = task.model().width();
    double[][] alphas = new double[outputs][];
    Arrays.setAll(
        alphas,
        k -> factor.rowWeights(Arrays.copyOfRange(reduced, k * width + 1, (k + 1) * width)));
    double[][] sums = RowCombination.of(rows.design(), alphas, threads);
    for (int k = 0, first = 0; k < outputs; k++, first += centers.length + 1) {
      double total = Arrays.stream(alphas[k]).sum();
      double shift = 0;
      for (int j = 0; j < centers.length; j++) {
        point[first + 1 + j] = (sums[k][j] - total * centers[j]) * scales[j] * scales[j];
        shift += centers[j] * point[first + 1 + j];
      }
      point[first] = reduced[k * width] - shift;
      for (int i = 0; i < apart.length; i++) {
        point[first + 1 + apart[i]] = reduced[k * width + 1 + factor.rank + i];
      }
    }
  }

  /** The squared length of a gradient of the whole task, in Z's coefficients. */
  public double squaredLength(double[] gradient) {
    double sum = 0;
    for (int first = 0; first < gradient.length; first += centers.length + 1) {
      for (int j = 0; j < centers.length; j++) {
        double slope = (gradient[first + 1 + j] - centers[j] * gradient[first]) * scales[j];
        sum += slope * slope;
      }
    }
    return sum;
  }

  /** The same for a gradient of the smaller task, in γ. */
  public double reducedSquaredLength(double[] gradient) {
    double sum = 0;
    for (int first = 1; first < gradient.length; first += task.model().width()) {
      for (int at = first; at < first + factor.rank; at++) {
        sum += gradient[at] * gradient[at];
      }
    }
    return sum;
  }
}
