package org.incnewton.internal.cpu.kernel;

/**
 * Kernels on whole arrays of floats, each of a multiple of {@link #WIDTH} entries. An instance has
 * scratch space, so each thread has its own.
 */
public interface FloatKernels {
  /** Two 256-bit vectors, and the entries in a line of a panel. */
  int WIDTH = 16;

  /** {@link #multiplyPanel} writes this many rows at a time. */
  int LINES = 5;

  /** The least multiple of {@link #WIDTH} that holds so many entries. */
  static int padded(int length) {
    return length + WIDTH - 1 & -WIDTH;
  }

  float dot(float[] a, float[] b);

  /** into[at] = row · a and into[at + 1] = row · b. */
  void dots(float[] row, float[] a, float[] b, float[] into, int at);

  /** target += multiplier × source. */
  void addScaled(float[] source, float multiplier, float[] target);

  /** first += a × source and second += b × source, for two different targets. */
  void addScaled(float[] source, float a, float[] first, float b, float[] second);

  /** sums += weight × row and squares += weight × row², entry by entry. */
  void addMoments(float[] row, float weight, float[] sums, float[] squares);

  /** Replaces (a, b) by (cosine × a − sine × b, sine × a + cosine × b). */
  void rotate(float[] a, float[] b, float cosine, float sine);

  /**
   * Overwrites {@link #WIDTH} entries of target[i], from {@code at}, with Σ rows[i][k] × panel line
   * k, for the {@link #LINES} rows from {@code first}.
   */
  void multiplyPanel(float[][] rows, int first, float[] panel, float[][] target, int at);
}
