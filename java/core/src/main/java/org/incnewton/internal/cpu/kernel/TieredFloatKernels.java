package org.incnewton.internal.cpu.kernel;

/** {@link FloatKernels} that change from scalar to vector as each {@link Kernel} says. */
final class TieredFloatKernels implements FloatKernels {
  private final FloatKernels scalar = new ScalarFloatKernels(VectorFloatTiles.LANES);
  private final FloatKernels compiled = new VectorFloatKernels();

  private FloatKernels form(Kernel kernel, long entries) {
    return kernel.isCompiled(entries) ? compiled : scalar;
  }

  @Override
  public float dot(float[] a, float[] b) {
    return form(Kernel.FLOAT_DOT, a.length).dot(a, b);
  }

  @Override
  public void dots(float[] row, float[] a, float[] b, float[] into, int at) {
    form(Kernel.FLOAT_DOTS, 2L * row.length).dots(row, a, b, into, at);
  }

  @Override
  public void addScaled(float[] source, float multiplier, float[] target) {
    form(Kernel.FLOAT_ADD_SCALED, source.length).addScaled(source, multiplier, target);
  }

  @Override
  public void addScaled(float[] source, float a, float[] first, float b, float[] second) {
    form(Kernel.FLOAT_ADD_SCALED_TWICE, 2L * source.length).addScaled(source, a, first, b, second);
  }

  @Override
  public void addMoments(float[][] rows, float[] weights, float[] sums, float[] squares) {
    form(Kernel.FLOAT_ADD_MOMENTS, 4L * sums.length).addMoments(rows, weights, sums, squares);
  }

  @Override
  public void rotate(float[] a, float[] b, float cosine, float sine) {
    form(Kernel.FLOAT_ROTATE, 2L * a.length).rotate(a, b, cosine, sine);
  }

  @Override
  public void addProduct(
      float[][] rows, int count, int from, float[][] panels, int depth, float[][] target) {
    long terms = (long) depth * count * panels.length * WIDTH;
    form(Kernel.FLOAT_ADD_PRODUCT, terms / Kernel.TERMS_PER_ENTRY)
        .addProduct(rows, count, from, panels, depth, target);
  }
}
