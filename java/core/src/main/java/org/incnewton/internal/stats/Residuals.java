package org.incnewton.internal.stats;

import java.util.Arrays;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.rows.RowCounts;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.CoupledLoss;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.LossBatch;

/** What each row of one block says of a fitted model. */
public final class Residuals {
  private static final int ROWS_PER_TASK = 32_768;

  /** Counts repeat, and the logarithms of each would cost more than all the rest. */
  private static final int SMALL_COUNTS = 64;

  /**
   * Sums over rows.
   *
   * @param constants see {@link org.incnewton.internal.family.ResponseFamily#likelihoodConstant}
   * @param slopes Σ w |ℓ′|
   */
  public record Sums(
      double weight,
      double observations,
      double loss,
      double deviance,
      double pearson,
      double constants,
      double slopes) {
    static final Sums ZERO = new Sums(0, 0, 0, 0, 0, 0, 0);

    Sums plus(Sums other) {
      return new Sums(
          weight + other.weight,
          observations + other.observations,
          loss + other.loss,
          deviance + other.deviance,
          pearson + other.pearson,
          constants + other.constants,
          slopes + other.slopes);
    }
  }

  /** w × the expected ℓ″, for a model with one output. */
  final double[] information;

  /** By output and row: w ℓ′. */
  final double[][] slopes;

  final Sums sums;

  private final GlmLoss loss;
  private final LabelledRows rows;
  private final double[] point;
  private final boolean copies;
  private final boolean multiplied;

  /** By count, for a row of weight 1. */
  private final double[] leastLosses = new double[SMALL_COUNTS];

  private final double[] constants = new double[SMALL_COUNTS];

  /**
   * For coded rows.
   *
   * @param copies whether a weight counts copies of its row, and not one observation's precision
   */
  Residuals(GlmLoss loss, LabelledRows rows, double[] point, boolean copies, int threads) {
    this(loss, rows, point, null, copies, threads);
  }

  /** For a task whose rows are in memory. The back end multiplies them where they lie. */
  static Residuals of(GlmTask task, double[] point, boolean copies, Backend backend, int threads) {
    LabelledRows rows = task.rows().resident().orElseThrow();
    double[][] products = new double[task.response().outputs()][rows.rows()];
    task.keepOn(backend);
    try (DesignWorkspace design = backend.open(task.model().ofProducts(rows.design()))) {
      design.multiply(point, products);
    }
    return new Residuals(task.spec().loss(), rows, point, products, copies, threads);
  }

  /** The same on the back end that the settings choose. */
  static Residuals of(GlmTask task, double[] point, boolean copies, SolverSettings settings) {
    double flops = 2.0 * task.rows().counts().entries() * task.response().outputs();
    return Backends.run(
        settings, flops, choice -> of(task, point, copies, choice.backend(), settings.threads()));
  }

  /** The {@code products} X β, if they are known, become the slopes. */
  private Residuals(
      GlmLoss loss,
      LabelledRows rows,
      double[] point,
      @Nullable double[][] products,
      boolean copies,
      int threads) {
    this.loss = loss;
    this.rows = rows;
    this.point = point;
    this.copies = copies;
    information = new double[rows.rows()];
    multiplied = products != null;
    slopes =
        products != null ? products : new double[point.length / (rows.columns() + 1)][rows.rows()];
    sums = loss.rowsAreIndependent() ? addEach(threads) : addTogether();
  }

  /** Rows that are not independent have no information or Pearson residual of their own. */
  private Sums addTogether() {
    CoupledLoss together = loss.coupled(rows);
    slopes[0] = multiplied ? slopes[0] : LinearPredictor.withoutOffsets(rows, point);
    double value = together.evaluate(slopes, slopes).loss();
    double weight = RowCounts.of(rows).weight();
    double sizes = Arrays.stream(slopes[0]).map(Math::abs).sum();
    return new Sums(
        weight,
        copies ? weight : rows.rows(),
        value,
        2 * (value - together.leastLoss()),
        Double.NaN,
        0,
        sizes);
  }

  private Sums addEach(int threads) {
    Arrays.setAll(leastLosses, count -> loss.family().leastLoss(count));
    Arrays.setAll(constants, count -> loss.family().likelihoodConstant(count, 1, copies));
    Sums[] parts = new Sums[rows.rows() / ROWS_PER_TASK + 1];
    try (Workers workers = new Workers(threads)) {
      workers.run(parts.length, (task, worker) -> parts[task] = addPart(task, parts.length));
    }
    return Arrays.stream(parts).reduce(Sums.ZERO, Sums::plus);
  }

  /** The sums over a source of coded rows. It takes a pass. */
  public static Sums sum(
      GlmLoss loss, RowSource source, double[] point, boolean copies, int threads) {
    Sums[] total = {Sums.ZERO};
    source.forEach(
        block ->
            total[0] =
                total[0].plus(new Residuals(loss, block.rows(), point, copies, threads).sums));
    return total[0];
  }

  /** By output and row: the slopes whose outer products sum to the variance of the gradient. */
  double[][] scores() {
    if (!copies || rows.weights() == null) {
      return slopes;
    }
    double[][] scores = new double[slopes.length][rows.rows()];
    for (int k = 0; k < slopes.length; k++) {
      double[] own = slopes[k];
      Arrays.setAll(scores[k], row -> own[row] / Math.sqrt(rows.weight(row)));
    }
    return scores;
  }

  private Sums addPart(int part, int parts) {
    LossBatch batch = new LossBatch(slopes.length, LossBatch.Functions.EXACT);
    LinearPredictor predictor = new LinearPredictor(rows, point);
    int end = Workers.boundary(rows.rows(), parts, part + 1);
    Sums total = Sums.ZERO;
    for (int first = Workers.boundary(rows.rows(), parts, part);
        first < end;
        first += batch.count) {
      if (multiplied && loadProducts(first, end, batch)) {
        loss.evaluate(batch);
      } else {
        predictor.evaluate(loss, first, end, batch);
      }
      total = total.plus(addBatch(batch, first));
    }
    return total;
  }

  /** False if a margin is not finite, of which {@link LinearPredictor} names the cause. */
  private boolean loadProducts(int first, int end, LossBatch batch) {
    batch.count = Math.min(LossBatch.CAPACITY, end - first);
    System.arraycopy(rows.labels(), first, batch.labels, 0, batch.count);
    boolean finite = true;
    for (int k = 0; k < slopes.length; k++) {
      for (int i = 0; i < batch.count; i++) {
        finite &= Double.isFinite(slopes[k][first + i]);
        batch.margins[k][i] = slopes[k][first + i] + rows.offset(first + i);
      }
    }
    return finite;
  }

  private Sums addBatch(LossBatch batch, int first) {
    double weights = 0;
    double losses = 0;
    double excess = 0;
    double pearson = 0;
    double constant = 0;
    double sizes = 0;
    for (int i = 0, row = first; i < batch.count; i++, row++) {
      double weight = rows.weight(row);
      double label = batch.labels[i];
      double slope = batch.slopes[0][i];
      double curvature = loss.information(batch.margins[0][i], batch.curvatures[0][i]);
      information[row] = weight * curvature;
      for (int k = 0; k < slopes.length; k++) {
        slopes[k][row] = weight * batch.slopes[k][i];
      }
      int count = (int) label;
      boolean known = count == label && count >= 0 && count < SMALL_COUNTS;
      weights += weight;
      losses += weight * batch.values[i];
      excess +=
          weight
              * (batch.values[i] - (known ? leastLosses[count] : loss.family().leastLoss(label)));
      pearson += slope == 0 ? 0 : weight * slope * slope / curvature;
      constant +=
          known && weight == 1
              ? constants[count]
              : loss.family().likelihoodConstant(label, weight, copies);
      sizes += weight * Math.abs(slope);
    }
    return new Sums(
        weights, copies ? weights : batch.count, losses, 2 * excess, pearson, constant, sizes);
  }
}
