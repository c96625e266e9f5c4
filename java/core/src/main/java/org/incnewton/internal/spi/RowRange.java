package org.incnewton.internal.spi;

/**
 * A block of rows: position p, from ≤ p &lt; to, stands for row (p × stride) mod total.
 *
 * <p>The stride is coprime to the total, so all positions together give every row once. A stride of
 * 1 is the stored order. Any other spreads the block evenly over the data, which is often sorted by
 * label.
 */
public record RowRange(int from, int to, int stride, int total) {
  private static final double GOLDEN_SECTION = 0.6180339887498949;

  public static RowRange all(int total) {
    return range(0, total, total);
  }

  public static RowRange range(int from, int to, int total) {
    return new RowRange(from, to, 1, total);
  }

  public static RowRange spread(int from, int to, int total) {
    int stride = Math.max(1, (int) (total * GOLDEN_SECTION));
    while (greatestCommonDivisor(stride, total) > 1) {
      stride++;
    }
    return new RowRange(from, to, stride, total);
  }

  public int count() {
    return to - from;
  }

  public int row(int position) {
    return stride == 1 ? position : (int) ((long) position * stride % total);
  }

  private static int greatestCommonDivisor(int a, int b) {
    return b == 0 ? a : greatestCommonDivisor(b, a % b);
  }
}
