package org.incnewton.internal.cpu.kernel;

/**
 * Kernels on whole arrays of floats, each of a multiple of {@link #WIDTH} entries. An instance has
 * scratch space, so each thread has its own.
 */
public interface FloatKernels {
  /** Two 256-bit vectors, and the entries in a line of a panel. */
  int WIDTH = 16;

  /** {@link #addProduct} writes this many rows at a time. */
  int LINES = 5;

  /** The least multiple of {@link #WIDTH} that holds so many entries. */
  static int padded(int length) {
    return length + WIDTH - 1 & -WIDTH;
  }

  /** Zeros, with room for the rows and entries that the kernels take beyond those asked for. */
  static float[][] allocate(int rows, int length) {
    return new float[(rows + LINES - 1) / LINES * LINES][padded(length)];
  }

  float dot(float[] a, float[] b);

  /** into[at] = row · a and into[at + 1] = row · b. */
  void dots(float[] row, float[] a, float[] b, float[] into, int at);

  /** target += multiplier × source. */
  void addScaled(float[] source, float multiplier, float[] target);

  /** first += a × source and second += b × source, for two different targets. */
  void addScaled(float[] source, float a, float[] first, float b, float[] second);

  /** sums += Σ weights[i] × rows[i], and squares likewise with rows[i]², for four rows. */
  void addMoments(float[][] rows, float[] weights, float[] sums, float[] squares);

  /** Replaces (a, b) by (cosine × a − sine × b, sine × a + cosine × b). */
  void rotate(float[] a, float[] b, float cosine, float sine);

  /**
   * Adds Σ rows[i][from + k] × line k of panel p, for k below {@code depth}, to the {@link #WIDTH}
   * entries of target[i] from p × {@link #WIDTH}, for every panel. The first {@code count} rows are
   * rounded up to a multiple of {@link #LINES}.
   */
  void addProduct(
      float[][] rows, int count, int from, float[][] panels, int depth, float[][] target);
}
