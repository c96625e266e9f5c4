package org.incnewton.internal.cpu.kernel;

/**
 * The kernels under {@link StripMatrix}, in one precision. A line is {@link #width} consecutive
 * entries, a tile is that many consecutive lines, and each {@code at} is an index into its array.
 *
 * @param <A> {@code float[]} or {@code double[]}
 */
public interface TileKernels<A> {
  /** {@link #multiplyAdd} writes this many lines at a time. */
  int GROUP = 4;

  /**
   * The partial sums that {@link #addLineProducts} keeps for a line: the most lanes in a vector.
   */
  int PARTIALS = 16;

  /** Three 512-bit vectors, and so a whole number of triples of shorter ones. */
  int width();

  /** {@link #multiplyAdd} writes this many entries of each line. It divides the width. */
  int span();

  /**
   * The best depth for {@link #multiplyAdd}, in whole tiles. A 32 KB cache holds 144 right lines;
   * with several spans to a line the left ones are read again too, and need room.
   */
  default int depth() {
    return span() == width() ? 144 : 96;
  }

  A allocate(int length);

  double get(A array, int at);

  void set(A array, int at, double value);

  /** target[targetAt + j] += multiplier × source[sourceAt + j], for j below length. */
  void addRange(
      double[] source, int sourceAt, double multiplier, A target, int targetAt, int length);

  /** Copies one line, rounding it if need be. */
  void storeLine(double[] source, int sourceAt, A target, int targetAt);

  /** line × = multiplier. */
  void scaleLine(A array, int at, double multiplier);

  /** The target line += multiplier × the source line. */
  void addLine(A source, int sourceAt, double multiplier, A target, int targetAt);

  /**
   * Target line i += sign × Σ (entry i of left line k) × right line k, for i below {@link #GROUP}
   * and k below depth, over one {@link #span}. Nearly all the arithmetic of a rank-k update and a
   * factorisation is here.
   */
  void multiplyAdd(
      A left, int leftAt, A right, int rightAt, int depth, double sign, A target, int targetAt);

  /**
   * The target line += sign × Σ weights[k] × strip line k, for k from {@code from} to {@code to}.
   */
  void combineLines(A strip, int from, int to, A weights, double sign, A target, int targetAt);

  /**
   * Adds (tile line i) · (the vector's line) to the sum of the {@link #PARTIALS} entries that start
   * at partials[i × PARTIALS], for each i.
   */
  void addLineProducts(A tile, int tileAt, A vector, int vectorAt, A partials);
}
