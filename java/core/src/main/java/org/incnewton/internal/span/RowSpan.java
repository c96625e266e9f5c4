package org.incnewton.internal.span;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.linalg.PivotedCholesky;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Vectors;

/**
 * A ridge problem in the span of its rows, where its optimum lies.
 *
 * <p>Let Z hold the penalised columns, centred and scaled so that their ridges are equal, and let Z
 * Zᵀ = L Lᵀ. The coefficients Zᵀα give the linear predictors L γ and the penalty of γ, for γ = Lᵀα.
 * So L can take Z's place under any loss, and has no more columns than rows. Columns without a
 * penalty stay as they are, after L's.
 */
public final class RowSpan {
  /** About the steps of a fit that cannot afford a whole Hessian. */
  private static final double STEPS = 60;

  /** G, L and the rows made of it. */
  private static final int SQUARES = 3;

  /** Beside the largest column, one of this size keeps half its digits in the Gram matrix. */
  private static final double SMALLEST_COLUMN = 1e-4;

  private final GlmTask whole;
  private final LabelledRows rows;
  private final double[] centers;

  /** 1 / √(ridge factor), and 0 for a column without a penalty. */
  private final double[] scales;

  private final int[] free;
  private final int threads;
  private final PivotedCholesky factor;
  private final GlmTask task;

  public RowSpan(GlmTask whole, Backend backend, int threads) {
    this.whole = whole;
    this.threads = threads;
    rows = whole.rows().resident().orElseThrow();
    Penalty penalty = whole.penalty();
    centers = whole.columns().scaling().centers();
    scales = new double[centers.length];
    for (int j = 0; j < scales.length; j++) {
      scales[j] = penalty.isFree(j) ? 0 : Math.sqrt(penalty.l2() / penalty.l2(j));
    }
    free = penalty.freeColumns();
    factor = PivotedCholesky.ofGram(backend.rowGram(rows.design(), centers, scales));
    double[] factors = new double[factor.rank + free.length];
    Arrays.fill(factors, 0, factor.rank, 1);
    task =
        whole.withDesign(
            reducedRows(), Penalty.ridge(factors.length, penalty.l2(), factors), threads);
  }

  /** Whether so many fits under a ridge cost less this way, and the matrices fit in memory. */
  public static boolean pays(GlmTask task, double fits) {
    Costs costs = task.costs();
    if (!costs.resident()
        || !task.penalty().isSmooth()
        || costs.rows() >= costs.width()
        || !task.penalty().penalisesAny()) {
      return false;
    }
    double n = costs.rows();
    double width = n + 1 + task.penalty().freeColumns().length;
    Costs reduced = costs.withColumns(width - 1, width - 1, true);
    double gram =
        n
            * n
            * Math.min(
                2 * costs.width() / costs.rates().flops(),
                costs.rates().sparseEntry() * costs.perRow() / 2);
    double saved = STEPS * (costs.step(0, Precision.FLOAT32) - reduced.step(0, Precision.FLOAT32));
    return gram + n * n * n / 6 < fits * (saved - 2 * costs.pass())
        && SQUARES * Double.BYTES * n * width <= costs.freeBytes(Runtime.getRuntime().maxMemory());
  }

  private Design reducedRows() {
    Design others = ColumnSubset.of(rows.design(), free);
    int[] indices = new int[others.longestRow()];
    double[] values = new double[indices.length];
    double[][] reduced = new double[rows.rows()][factor.rank + free.length];
    for (int row = 0; row < reduced.length; row++) {
      System.arraycopy(factor.rows[row], 0, reduced[row], 0, factor.rank);
      for (int k = others.readRow(row, indices, values) - 1; k >= 0; k--) {
        reduced[row][factor.rank + indices[k]] = values[k];
      }
    }
    return new DoubleRows(reduced, factor.rank + free.length);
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

  /** The smaller task's point that has the same linear predictors as one of the whole. */
  public double[] reduce(double[] point) {
    int outputs = whole.response().outputs();
    int width = task.model().width();
    double[] reduced = new double[outputs * width];
    double[] penalised = point.clone();
    for (int k = 0, first = 0; k < outputs; k++, first += centers.length + 1) {
      for (int i = 0; i < free.length; i++) {
        reduced[k * width + 1 + factor.rank + i] = point[first + 1 + free[i]];
        penalised[first + 1 + free[i]] = 0;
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
      for (int i = 0; i < free.length; i++) {
        point[first + 1 + free[i]] = reduced[k * width + 1 + factor.rank + i];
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
