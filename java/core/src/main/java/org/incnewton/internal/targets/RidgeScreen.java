package org.incnewton.internal.targets;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.spi.ManyProducts;
import org.incnewton.internal.vector.Vectors;

/**
 * Proves of most ridges that they are not a target's best, so that their errors need not be found.
 *
 * <p>With u = 1 / (1 − h)², labels y and fitted values f = Z a, the error is Σ w u y² − 2 aᵀ Zᵀ(w u
 * y) + aᵀ (Zᵀ W U Z) a. Only the middle term takes a product with the rows for each ridge. But the
 * ridges' vectors u are nearly combinations of a few, whose products serve them all. What is left
 * over, δ, changes that sum by at most √(Σ w δ² y² / u) √(Σ w u f²), by Cauchy and Schwarz.
 */
final class RidgeScreen implements AutoCloseable {
  /** The vectors beside the constant one. Each more costs a product, and rules out fewer. */
  private static final int VECTORS = 3;

  /** About the ridges that are left for a target. */
  private static final int USUALLY_LEFT = 2;

  private static final int POWER_ITERATIONS = 8;

  /** The terms cancel, so the bound is widened by this share of the largest. */
  private static final double ROUNDING = 1e-9;

  /** The share of the free memory that the quadratic forms may take. */
  private static final double SHARE_OF_MEMORY = 0.25;

  private final RotatedDesign design;
  private final Workers workers;
  private final TargetLoss[] losses;
  private final int rank;
  private final int steps;

  /** By multiple and coordinate: what turns Zᵀ(w y) into a. */
  private final double[][] shrinkage;

  /** By multiple and row: w u, and w δ² / u. */
  private final double[][] weights;

  private final double[][] slack;

  /** The few vectors times w, and by vector and multiple their shares of u. The first is w. */
  private final double[][] vectors = new double[1 + VECTORS][];

  private final double[][] shares = new double[1 + VECTORS][];

  /** Every multiple's quadratic form in Zᵀ(w y), one below the other. */
  private final ManyProducts forms;

  /** By slot: the forms' product with its target's Zᵀ(w y). */
  private final double[][] products;

  /**
   * It overwrites {@code scratch}, which has an array by row for each slot.
   *
   * @param inflation by multiple and row, 1 / (1 − h)
   */
  RidgeScreen(
      RotatedDesign design,
      double[][] shrinkage,
      double[][] inflation,
      TargetLoss[] losses,
      double[][] scratch) {
    this.design = design;
    this.losses = losses;
    workers = design.workers;
    rank = design.rank();
    this.shrinkage = shrinkage;
    steps = shrinkage.length;
    weights = new double[steps][design.weights.length];
    slack = new double[steps][design.weights.length];
    for (int step = 0; step < steps; step++) {
      TargetLoss.multiply(inflation[step], inflation[step], slack[step]);
      TargetLoss.multiply(design.weights, slack[step], weights[step]);
    }
    approximate(slack);
    for (int step = 0; step < steps; step++) {
      double[] left = slack[step];
      double[] factors = inflation[step];
      Arrays.setAll(left, row -> design.weights[row] * Math.pow(left[row] / factors[row], 2));
    }
    products = new double[scratch.length][steps * rank];
    forms = design.backend.products(new DoubleRows(quadraticForms(scratch), rank), scratch.length);
  }

  /** Whether it saves products with rows of these costs, for so many targets and ridges. */
  static boolean pays(Costs costs, int targets, int steps) {
    double rank = costs.width();
    double product = costs.rows() * costs.perRow() + rank * rank;
    double each = VECTORS + USUALLY_LEFT + steps * rank * rank / product;
    return steps * rank + targets * each < (double) targets * steps
        && Double.BYTES * steps * rank * (rank + JointSolver.MOST_DENSE_SLOTS)
            < SHARE_OF_MEMORY * costs.freeBytes(Runtime.getRuntime().maxMemory());
  }

  /** Takes the constant vector out of each u, and then their leading singular vectors. */
  private void approximate(double[][] left) {
    for (int k = 0; k <= VECTORS; k++) {
      double[] vector = new double[design.weights.length];
      Arrays.setAll(vector, k == 0 ? row -> 1 : row -> left[steps - 1][row]);
      double[] along = sharesOf(vector, left);
      for (int iteration = 0; k > 0 && iteration < POWER_ITERATIONS; iteration++) {
        Arrays.fill(vector, 0);
        for (int step = 0; step < steps; step++) {
          Vectors.combine(vector, along[step], left[step], vector);
        }
        along = sharesOf(vector, left);
      }
      for (int step = 0; step < steps; step++) {
        Vectors.combine(left[step], -along[step], vector, left[step]);
      }
      TargetLoss.multiply(design.weights, vector, vector);
      vectors[k] = vector;
      shares[k] = along;
    }
  }

  /** Scales a vector to a largest entry of 1, and gives its multiple nearest to each other. */
  private static double[] sharesOf(double[] vector, double[][] others) {
    double largest = Vectors.largest(vector);
    if (!(largest > Double.MIN_NORMAL)) {
      return new double[others.length];
    }
    Vectors.scale(vector, 1 / largest);
    double square = Vectors.dot(vector, vector);
    return Arrays.stream(others)
        .mapToDouble(other -> Vectors.dot(vector, other) / square)
        .toArray();
  }

  private double[][] quadraticForms(double[][] scratch) {
    double[][] lines = new double[steps * rank][rank];
    double[][] weighted = new double[scratch.length][design.weights.length];
    design.forEachColumns(
        scratch,
        (columns, first) -> {
          for (int k = 0; k < steps; k++) {
            int step = k;
            double[][] own =
                Arrays.copyOfRange(
                    lines, step * rank + first, step * rank + first + columns.length);
            workers.run(
                own.length,
                (c, worker) -> TargetLoss.multiply(columns[c], weights[step], weighted[c]));
            design.multiplyTransposed(Arrays.copyOf(weighted, own.length), own);
            for (int c = 0; c < own.length; c++) {
              TargetLoss.multiply(own[c], shrinkage[step], own[c]);
              Vectors.scale(own[c], shrinkage[step][first + c]);
            }
          }
        });
    return lines;
  }

  /**
   * For each of a batch of targets, the multiples that may be its best. It overwrites {@code
   * scratch}.
   *
   * @param sums by slot, Zᵀ(w y)
   */
  int[][] candidates(double[][] labels, double[][] sums, double[][] scratch) {
    int count = sums.length;
    double[][][] crossed = new double[1 + VECTORS][][];
    crossed[0] = sums;
    for (int k = 1; k <= VECTORS; k++) {
      double[] vector = vectors[k];
      workers.run(
          count, (slot, worker) -> TargetLoss.multiply(vector, labels[slot], scratch[slot]));
      crossed[k] = new double[count][rank];
      design.multiplyTransposed(scratch, crossed[k]);
    }
    double[] runs = new double[count * (1 + rank)];
    for (int slot = 0; slot < count; slot++) {
      System.arraycopy(sums[slot], 0, runs, slot * (1 + rank) + 1, rank);
    }
    forms.multiply(runs, Arrays.copyOf(products, count));
    int[][] candidates = new int[count][];
    workers.run(
        count,
        (slot, worker) -> {
          TargetLoss.multiply(labels[slot], labels[slot], scratch[slot]);
          candidates[slot] = candidates(slot, scratch[slot], crossed, losses[worker]);
        });
    return candidates;
  }

  private int[] candidates(int slot, double[] squares, double[][][] crossed, TargetLoss loss) {
    double[] sums = crossed[0][slot];
    double[] line = new double[rank];
    double[] lower = new double[steps];
    double leastUpper = Double.POSITIVE_INFINITY;
    for (int step = 0; step < steps; step++) {
      System.arraycopy(products[slot], step * rank, line, 0, rank);
      double fitted = Math.max(0, loss.dot(sums, line));
      double given = loss.dot(weights[step], squares);
      double error = given + fitted;
      TargetLoss.multiply(sums, shrinkage[step], line);
      for (int k = 0; k <= VECTORS; k++) {
        error -= 2 * shares[k][step] * loss.dot(line, crossed[k][slot]);
      }
      double bound =
          2 * Math.sqrt(loss.dot(slack[step], squares) * fitted) + ROUNDING * (given + fitted);
      lower[step] = error - bound;
      leastUpper = Math.min(leastUpper, error + bound);
    }
    double limit = leastUpper;
    return IntStream.range(0, steps).filter(step -> !(lower[step] > limit)).toArray();
  }

  @Override
  public void close() {
    forms.close();
  }
}
