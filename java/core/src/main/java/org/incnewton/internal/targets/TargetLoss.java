package org.incnewton.internal.targets;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.RowDuals;
import org.incnewton.internal.path.HeldOut;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.TargetWorkspace.DualPoint;
import org.incnewton.internal.vector.Vectors;

/** One thread's means to evaluate any target's loss from its margins, which include the offsets. */
final class TargetLoss {
  final RowKernels kernels = Kernels.BEST.rows().get();

  /** The rows' weighted slopes at the last evaluation. */
  final double[] slopes;

  /** Room for a number for each row. */
  final double[] scratch;

  /** The sums of the weighted slopes and curvatures at the last evaluation. */
  double slopeSum;

  double curvatureSum;

  private final GlmLoss loss;
  private final RowDuals duals;
  private final LossBatch batch;
  private final double[] ones;
  private final @Nullable double[] weights;

  TargetLoss(GlmLoss loss, LabelledRows rows) {
    this.loss = loss;
    duals = new RowDuals(loss, 1, kernels);
    batch = duals.batch;
    Arrays.fill(batch.weights, 1);
    weights = rows.weights();
    slopes = new double[rows.rows()];
    scratch = new double[rows.rows()];
    ones = new double[rows.rows()];
    Arrays.fill(ones, 1);
  }

  /** Returns the loss, and overwrites the {@link #slopes} and the rows' weighted curvatures. */
  double evaluate(double[] labels, double[] margins, double[] curvatures) {
    double sum = 0;
    slopeSum = curvatureSum = 0;
    for (int first = 0; first < margins.length; first += batch.count) {
      load(labels, margins, first);
      loss.evaluateExactly(batch);
      sum += kernels.dot(batch.weights, batch.values, batch.count);
      slopeSum += kernels.dot(batch.weights, batch.slopes[0], batch.count);
      curvatureSum += kernels.dot(batch.weights, batch.curvatures[0], batch.count);
      System.arraycopy(batch.slopes[0], 0, slopes, first, batch.count);
      System.arraycopy(batch.curvatures[0], 0, curvatures, first, batch.count);
    }
    if (weights != null) {
      multiply(slopes, weights, slopes);
      multiply(curvatures, weights, curvatures);
    }
    return sum;
  }

  private void load(double[] labels, double[] margins, int first) {
    batch.count = Math.min(LossBatch.CAPACITY, margins.length - first);
    System.arraycopy(labels, first, batch.labels, 0, batch.count);
    System.arraycopy(margins, first, batch.margins[0], 0, batch.count);
    if (weights != null) {
      System.arraycopy(weights, first, batch.weights, 0, batch.count);
    }
  }

  /** Changes each row's slope by {@code shift} times its curvature. */
  DualPoint dualPoint(double[] labels, double[] margins, double shift) {
    double[] changes = duals.changes[0];
    double[] wanted = new double[changes.length];
    double squares = 0;
    boolean allowed = true;
    duals.clear();
    for (int first = 0; first < margins.length; first += batch.count) {
      load(labels, margins, first);
      duals.evaluate();
      Arrays.fill(changes, shift);
      duals.weigh();
      for (int i = 0; i < batch.count; i++) {
        wanted[i] = batch.weights[i] * batch.slopes[0][i] + changes[i];
      }
      squares += kernels.dot(wanted, wanted, batch.count);
      if (shift != 0) {
        Vectors.copy(changes, wanted);
        duals.charge();
        allowed &= Arrays.equals(changes, 0, batch.count, wanted, 0, batch.count);
      }
    }
    return new DualPoint(allowed ? duals.gap() : Double.POSITIVE_INFINITY, Math.sqrt(squares));
  }

  /** The weighted mean of the rows' deviances, and its standard error. It overwrites the slopes. */
  HeldOut.Estimate meanDeviance(double[] labels, double[] margins) {
    double[] deviances = slopes;
    boolean classes = loss.labels().areClasses();
    for (int first = 0; first < margins.length; first += batch.count) {
      load(labels, margins, first);
      loss.evaluate(batch);
      for (int i = 0; i < batch.count; i++) {
        double label = batch.labels[i];
        double least = classes && label == (int) label ? 0 : loss.family().leastLoss(label);
        deviances[first + i] = 2 * (batch.values[i] - least);
      }
    }
    return mean(deviances);
  }

  /** The same from those deviances, which it overwrites. */
  HeldOut.Estimate mean(double[] deviances) {
    double[] shares = weights == null ? ones : weights;
    double total = sum(shares);
    double mean = dot(shares, deviances) / total;
    for (int i = 0; i < deviances.length; i++) {
      deviances[i] = (deviances[i] - mean) * (deviances[i] - mean);
    }
    return new HeldOut.Estimate(
        Double.isNaN(mean) ? Double.POSITIVE_INFINITY : mean,
        Math.sqrt(dot(shares, deviances) / total / (deviances.length - 1)));
  }

  double sum(double[] values) {
    return kernels.dot(ones, values, ones.length);
  }

  double dot(double[] a, double[] b) {
    return kernels.dot(a, b, a.length);
  }

  static void multiply(double[] a, double[] b, double[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] = a[i] * b[i];
    }
  }
}
