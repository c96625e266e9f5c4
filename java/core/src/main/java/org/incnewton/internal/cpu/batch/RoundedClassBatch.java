package org.incnewton.internal.cpu.batch;

import static org.incnewton.internal.cpu.kernel.FloatKernels.LINES;
import static org.incnewton.internal.cpu.kernel.FloatKernels.WIDTH;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.FloatKernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.LossBatch;

/**
 * What {@link ClassBatch} does, with both products in float32 and so at twice the rate. Rows are
 * standardised before they are rounded, so that a column's mean and units cost no digits.
 */
public final class RoundedClassBatch extends DenseBatch {
  /** The entries of a batch, which must stay in the second-level cache. */
  private static final int ENTRIES = 64_000;

  /** The most lines in a panel of coefficients, which must stay in the first-level cache. */
  private static final int MOST_DEPTH = 400;

  /** Adding and removing this turns subnormal slopes, which some processors crawl on, into 0. */
  private static final float FLUSH = 0x1p-60f;

  private final FloatKernels floats;
  private final double[] centers;
  private final double[] scales;
  private final double meanWeight;
  private final int depth;

  /** The rounded rows, and the same entries by strip of columns. */
  private final float[][] rounded;

  private final float[][] strips;

  /** By block of columns and group of classes. */
  private final float[][][] coefficientPanels;

  /** For each class, the margin of the centres. */
  private final double[] shifts;

  private final float[][] marginsByRow;
  private final float[][] slopesByClass;
  private final float[][] gradientsByClass;

  public RoundedClassBatch(
      GlmProblem problem, double meanWeight, RowKernels kernels, FloatKernels floats) {
    super((DenseRows) problem.design(), kernels, capacityFor(problem.width()));
    this.floats = floats;
    this.meanWeight = meanWeight;
    centers = problem.scaling().centers();
    scales = problem.scaling().scales();
    int classes = problem.outputs();
    int blocks = (columns + MOST_DEPTH - 1) / MOST_DEPTH;
    depth = (columns + blocks - 1) / blocks;
    rounded = FloatKernels.allocate(capacity(), columns);
    strips = new float[FloatKernels.padded(columns) / WIDTH][capacity() * WIDTH];
    coefficientPanels = new float[blocks][FloatKernels.padded(classes) / WIDTH][depth * WIDTH];
    shifts = new double[classes];
    marginsByRow = FloatKernels.allocate(capacity(), classes);
    slopesByClass = FloatKernels.allocate(classes, capacity());
    gradientsByClass = FloatKernels.allocate(classes, columns);
  }

  private static int capacityFor(int width) {
    return LINES * Math.max(4, Math.min(LossBatch.CAPACITY, ENTRIES / width) / LINES);
  }

  /** Whether the products fill their tiles, and outweigh rounding the rows and the softmax. */
  public static boolean pays(GlmProblem problem) {
    return problem.design() instanceof DenseRows
        && problem.outputs() >= WIDTH
        && problem.width() > 4 * WIDTH;
  }

  @Override
  public void begin(double[][] coefficients, double[][] gradients) {
    super.begin(coefficients, gradients);
    for (int k = 0; k < coefficients.length; k++) {
      double[] source = coefficients[k];
      for (int block = 0; block * depth < columns; block++) {
        float[] panel = coefficientPanels[block][k / WIDTH];
        int end = Math.min(columns, (block + 1) * depth);
        for (int j = block * depth, at = k % WIDTH; j < end; j++, at += WIDTH) {
          panel[at] = (float) (source[j] / scales[j]);
        }
      }
      shifts[k] = kernels.dot(source, centers, columns);
      Arrays.fill(gradientsByClass[k], 0);
    }
  }

  /** It needs the sum of each class's slopes, which follows the columns of its gradient. */
  @Override
  public void end(double[][] gradients) {
    for (int k = 0; k < gradients.length; k++) {
      double[] gradient = gradients[k];
      float[] scaled = gradientsByClass[k];
      double slopes = gradient[columns];
      for (int j = 0; j < columns; j++) {
        gradient[j] = scaled[j] * meanWeight / scales[j] + centers[j] * slopes;
      }
    }
  }

  @Override
  public void addMargins(double[][] coefficients, double[][] margins) {
    for (int i = 0; i < count; i++) {
      kernels.narrow(batch[i], centers, scales, rounded[i]);
      copyToStrips(i);
      Arrays.fill(marginsByRow[i], 0);
    }
    for (int block = 0, j = 0; j < columns; block++, j += depth) {
      int lines = Math.min(depth, columns - j);
      floats.addProduct(rounded, count, j, coefficientPanels[block], lines, marginsByRow);
    }
    for (int k = 0; k < margins.length; k++) {
      addClass(k, margins[k]);
    }
  }

  private void copyToStrips(int i) {
    for (int strip = 0; strip < strips.length; strip++) {
      System.arraycopy(rounded[i], strip * WIDTH, strips[strip], i * WIDTH, WIDTH);
    }
  }

  private void addClass(int k, double[] margins) {
    double shift = shifts[k];
    for (int i = 0; i < count; i++) {
      margins[i] += shift + marginsByRow[i][k];
    }
  }

  @Override
  public void addGradients(double[][] slopes, double[][] gradients) {
    for (int k = 0; k < slopes.length; k++) {
      round(slopes[k], slopesByClass[k]);
    }
    floats.addProduct(slopesByClass, slopes.length, 0, strips, count, gradientsByClass);
  }

  private void round(double[] slopes, float[] into) {
    double unit = 1 / meanWeight;
    for (int i = 0; i < count; i++) {
      into[i] = (float) (slopes[i] * unit + FLUSH) - FLUSH;
    }
  }
}
