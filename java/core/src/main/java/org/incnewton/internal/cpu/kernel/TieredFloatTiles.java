package org.incnewton.internal.cpu.kernel;

/** {@link TileKernels} on floats that change from scalar to vector as each {@link Kernel} says. */
final class TieredFloatTiles extends ScalarFloatTiles {
  private final VectorFloatTiles compiled = new VectorFloatTiles();

  TieredFloatTiles() {
    super(VectorFloatTiles.LANES, VectorFloatTiles.SPAN);
  }

  @Override
  public void storeLine(double[] source, int sourceAt, float[] target, int targetAt) {
    if (Kernel.FLOAT_STORE_LINE.isCompiled(WIDTH)) {
      compiled.storeLine(source, sourceAt, target, targetAt);
    } else {
      super.storeLine(source, sourceAt, target, targetAt);
    }
  }

  @Override
  public void scaleLine(float[] array, int at, double multiplier) {
    if (Kernel.FLOAT_SCALE_LINE.isCompiled(WIDTH)) {
      compiled.scaleLine(array, at, multiplier);
    } else {
      super.scaleLine(array, at, multiplier);
    }
  }

  @Override
  public void addLine(
      float[] source, int sourceAt, double multiplier, float[] target, int targetAt) {
    if (Kernel.FLOAT_ADD_LINE.isCompiled(WIDTH)) {
      compiled.addLine(source, sourceAt, multiplier, target, targetAt);
    } else {
      super.addLine(source, sourceAt, multiplier, target, targetAt);
    }
  }

  @Override
  public void multiplyAdd(
      float[] left,
      int leftAt,
      float[] right,
      int rightAt,
      int depth,
      double sign,
      float[] target,
      int targetAt) {
    if (Kernel.FLOAT_MULTIPLY_ADD.isCompiled(
        (long) depth * GROUP * span() / Kernel.TERMS_PER_ENTRY)) {
      compiled.multiplyAdd(left, leftAt, right, rightAt, depth, sign, target, targetAt);
    } else {
      super.multiplyAdd(left, leftAt, right, rightAt, depth, sign, target, targetAt);
    }
  }

  @Override
  public void combineLines(
      float[] strip, int from, int to, float[] weights, double sign, float[] target, int targetAt) {
    if (Kernel.FLOAT_COMBINE_LINES.isCompiled((long) (to - from) * WIDTH)) {
      compiled.combineLines(strip, from, to, weights, sign, target, targetAt);
    } else {
      super.combineLines(strip, from, to, weights, sign, target, targetAt);
    }
  }

  @Override
  public void addLineProducts(
      float[] tile, int tileAt, float[] vector, int vectorAt, float[] partials) {
    if (Kernel.FLOAT_LINE_PRODUCTS.isCompiled(WIDTH * WIDTH)) {
      compiled.addLineProducts(tile, tileAt, vector, vectorAt, partials);
    } else {
      super.addLineProducts(tile, tileAt, vector, vectorAt, partials);
    }
  }
}
