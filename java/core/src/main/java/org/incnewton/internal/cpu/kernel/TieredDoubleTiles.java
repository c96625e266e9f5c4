package org.incnewton.internal.cpu.kernel;

/** {@link TileKernels} on doubles that change from scalar to vector as each {@link Kernel} says. */
final class TieredDoubleTiles extends ScalarDoubleTiles {
  private final VectorDoubleTiles compiled = new VectorDoubleTiles();

  TieredDoubleTiles() {
    super(VectorDoubleTiles.LANES, VectorDoubleTiles.SPAN);
  }

  @Override
  public void scaleLine(double[] array, int at, double multiplier) {
    if (Kernel.DOUBLE_SCALE_LINE.isCompiled(WIDTH)) {
      compiled.scaleLine(array, at, multiplier);
    } else {
      super.scaleLine(array, at, multiplier);
    }
  }

  @Override
  public void addLine(
      double[] source, int sourceAt, double multiplier, double[] target, int targetAt) {
    if (Kernel.DOUBLE_ADD_LINE.isCompiled(WIDTH)) {
      compiled.addLine(source, sourceAt, multiplier, target, targetAt);
    } else {
      super.addLine(source, sourceAt, multiplier, target, targetAt);
    }
  }

  @Override
  public void multiplyAdd(
      double[] left,
      int leftAt,
      double[] right,
      int rightAt,
      int depth,
      double sign,
      double[] target,
      int targetAt) {
    if (Kernel.DOUBLE_MULTIPLY_ADD.isCompiled(
        (long) depth * GROUP * span() / Kernel.TERMS_PER_ENTRY)) {
      compiled.multiplyAdd(left, leftAt, right, rightAt, depth, sign, target, targetAt);
    } else {
      super.multiplyAdd(left, leftAt, right, rightAt, depth, sign, target, targetAt);
    }
  }

  @Override
  public void combineLines(
      double[] strip,
      int from,
      int to,
      double[] weights,
      double sign,
      double[] target,
      int targetAt) {
    if (Kernel.DOUBLE_COMBINE_LINES.isCompiled((long) (to - from) * WIDTH)) {
      compiled.combineLines(strip, from, to, weights, sign, target, targetAt);
    } else {
      super.combineLines(strip, from, to, weights, sign, target, targetAt);
    }
  }

  @Override
  public void addLineProducts(
      double[] tile, int tileAt, double[] vector, int vectorAt, double[] partials) {
    if (Kernel.DOUBLE_LINE_PRODUCTS.isCompiled(WIDTH * WIDTH)) {
      compiled.addLineProducts(tile, tileAt, vector, vectorAt, partials);
    } else {
      super.addLineProducts(tile, tileAt, vector, vectorAt, partials);
    }
  }
}
