package org.incnewton.internal.cpu.pairs;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.FloatKernels;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.linalg.ConjugateGradients;
import org.incnewton.internal.spi.GlmProblem;

/**
 * A penalised multinomial Hessian that is never formed, and its solve by conjugate gradients in
 * float32. Each row keeps the pairs of its {@link LikelyClasses}; a {@link ClassSpread} for each
 * class stands for the rest, and another, of all the class's terms, preconditions the solve.
 * Vectors sum to zero over the classes.
 */
public final class PairSystem {
  /** The terms that are sampled for each class from those left out; half as many from the rest. */
  public static final int SAMPLES = 200;

  /** A solve ends at this share of its first residual; the terms left out err by as much. */
  private static final double RESIDUAL = 0.15;

  private static final int MOST_PRODUCTS = 200;

  /** About the most that the first step may move the linear predictor, in root mean square. */
  private static final double FIRST_MOVE = 1.5;

  /** A task's part of a product is a whole vector, so it needs many rows for each class. */
  private static final int ROWS_PER_CLASS = 12;

  private static final int MOST_TASKS = 64;

  private final FloatWorkers workers;
  private final RotatedRows rows;
  private final LikelyClasses likely;
  private final int classes;
  private final int width;
  private final ClassSpread[] rest;
  private final ClassSpread[] whole;
  private final float[][][] parts;
  private final ClassVectors vectors;
  private final ConjugateGradients<float[][]> solver;

  /** A right-hand side or a solution in the caller's coordinates, and the former in the basis. */
  private final float[][] outer;

  private final float[][] right;
  private float[] penalty = new float[0];
  private float[] ridge = new float[0];
  private double[] givenRidge = new double[0];

  /** {@code penalty} is the ridge on each entry of z; later ones should be multiples of it. */
  public PairSystem(GlmProblem problem, double[] penalty, Workers workers, Kernels kernels) {
    this.workers = new FloatWorkers(workers, kernels);
    rows = new RotatedRows(problem, penalty, workers, kernels);
    likely = new LikelyClasses(rows, problem.outputs());
    classes = problem.outputs();
    width = problem.width();
    rest = new ClassSpread[classes];
    whole = new ClassSpread[classes];
    Arrays.setAll(rest, k -> new ClassSpread(FloatKernels.padded(width)));
    Arrays.setAll(whole, k -> new ClassSpread(FloatKernels.padded(width)));
    int tasks = Math.min(MOST_TASKS, problem.rows() / ROWS_PER_CLASS / classes);
    parts = new float[Integer.highestOneBit(Math.max(2, tasks))][][];
    Arrays.setAll(parts, task -> FloatKernels.allocate(classes, width));
    vectors = new ClassVectors(classes, width, this.workers.of(0));
    solver = new ConjugateGradients<>(vectors, this::multiply, this::precondition);
    outer = vectors.zeros();
    right = vectors.zeros();
  }

  /** Takes the rows' probabilities, by class and row, and keeps about {@code terms} of them. */
  public void refresh(double[][] probabilities, double terms) {
    likely.choose(probabilities, terms, workers);
    // One task a thread, since each needs scratch as long as the rows.
    int tasks = Math.min(classes, workers.threads());
    workers.run(
        tasks,
        (kernels, task) ->
            summarize(
                probabilities,
                Workers.boundary(classes, tasks, task),
                Workers.boundary(classes, tasks, task + 1),
                kernels));
  }

  /** Σ w p (1 − p) over the rows, for one class: the curvature of its intercept. */
  public double mass(int k) {
    return whole[k].mass() * rows.meanWeight;
  }

  /** The weighted mean of z², for each entry of z, from a sample of the rows. */
  public double[] meanSquares() {
    return rows.meanSquares;
  }

  /** Makes the two summaries of each of some classes. */
  private void summarize(double[][] probabilities, int from, int to, FloatKernels kernels) {
    int count = rows.order.length;
    double[] weights = new double[count];
    double[] keptWeights = new double[count];
    float[][] keptRows = new float[count][];
    for (int k = from; k < to; k++) {
      int kept = likely.split(probabilities[k], weights, keptWeights, keptRows);
      rest[k].sample(weights, rows.values, count, SAMPLES, kernels);
      whole[k].sample(keptWeights, keptRows, kept, SAMPLES / 2, kernels);
      whole[k].absorb(rest[k]);
      whole[k].finish();
      rest[k].finish();
    }
  }

  /** Sets the ridge on each entry of z, which is the same for every class. */
  public void penalize(double[] ridge) {
    if (!Arrays.equals(ridge, givenRidge)) {
      givenRidge = ridge;
      this.ridge = rows.basis.transform(rows.perUnitWeight(ridge));
    }
  }

  /**
   * Adds μ to the weight of every term. A class that is unlikely has almost no curvature, so that
   * Newton's step would raise it far too much. With μ in proportion to the gradient, no step moves
   * the linear predictor by more than a set amount (Doikov's gradient regularisation); a little
   * more than proportion lets that amount grow as the fit settles.
   */
  private void damp(double unit) {
    float[] metric = rows.basis.squares;
    double squares = 0;
    for (int k = 0; k < classes; k++) {
      for (int j = 0; j < width; j++) {
        squares += right[k][j] * right[k][j] / Math.max(metric[j] + ridge[j], 1e-20f);
      }
    }
    // This is about 1 where all classes are alike, whatever the data's size and units.
    double slope = unit * Math.sqrt(squares / rows.order.length);
    double damping = slope * Math.sqrt(Math.sqrt(slope) / classes) / FIRST_MOVE;
    penalty = ridge.clone();
    for (int j = 0; j < width; j++) {
      penalty[j] += (float) (damping * metric[j]);
    }
    for (ClassSpread terms : whole) {
      terms.factor(penalty);
    }
  }

  /**
   * Replaces a run of coefficients for each class by roughly H⁻¹ × them, and counts the products.
   */
  public int solve(double[] vector) {
    double largest = Double.MIN_NORMAL;
    for (double entry : vector) {
      largest = Math.abs(entry) > largest ? Math.abs(entry) : largest;
    }
    double inverse = 1 / largest;
    for (int k = 0; k < classes; k++) {
      for (int j = 0; j < width; j++) {
        outer[k][j] = (float) (vector[k * width + j] * inverse);
      }
    }
    workers.multiply(outer, rows.basis.forward, right);
    damp(largest / rows.meanWeight);
    solver.solve(right, RESIDUAL, MOST_PRODUCTS);
    workers.multiply(solver.solution(), rows.basis.backward, outer);
    double unit = largest / rows.meanWeight;
    for (int k = 0; k < classes; k++) {
      for (int j = 0; j < width; j++) {
        vector[k * width + j] = outer[k][j] * unit;
      }
    }
    return solver.products();
  }

  /** It centres the residual too, which rounding moves off a sum of zero. */
  private void precondition(float[][] residual, float[][] image) {
    vectors.center(residual);
    for (int k = 0; k < classes; k++) {
      whole[k].solve(residual[k], image[k], workers.of(0));
    }
    vectors.center(image);
  }

  /** Overwrites the image with H × the direction. */
  private void multiply(float[][] direction, float[][] image) {
    workers.run(
        parts.length,
        (kernels, task) -> {
          int from = Workers.boundary(rows.order.length, parts.length, task);
          int to = Workers.boundary(rows.order.length, parts.length, task + 1);
          likely.addProduct(from, to, direction, parts[task], kernels);
        });
    workers.run(
        classes,
        (kernels, k) -> {
          rest[k].multiply(penalty, direction[k], image[k], kernels);
          for (float[][] part : parts) {
            kernels.addScaled(part[k], 1, image[k]);
            Arrays.fill(part[k], 0);
          }
        });
  }
}
