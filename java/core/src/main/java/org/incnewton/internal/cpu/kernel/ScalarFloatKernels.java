package org.incnewton.internal.cpu.kernel;

/** {@link FloatKernels} in plain Java. */
final class ScalarFloatKernels implements FloatKernels {
  @Override
  public float dot(float[] a, float[] b) {
    float s0 = 0, s1 = 0, s2 = 0, s3 = 0;
    for (int j = 0; j < a.length; j += 4) {
      s0 += a[j] * b[j];
      s1 += a[j + 1] * b[j + 1];
      s2 += a[j + 2] * b[j + 2];
      s3 += a[j + 3] * b[j + 3];
    }
    return s0 + s1 + (s2 + s3);
  }

  @Override
  public void dots(float[] row, float[] a, float[] b, float[] into, int at) {
    into[at] = dot(row, a);
    into[at + 1] = dot(row, b);
  }

  @Override
  public void addScaled(float[] source, float multiplier, float[] target) {
    for (int j = 0; j < source.length; j++) {
      target[j] += multiplier * source[j];
    }
  }

  @Override
  public void addScaled(float[] source, float a, float[] first, float b, float[] second) {
    addScaled(source, a, first);
    addScaled(source, b, second);
  }

  @Override
  public void addMoments(float[][] rows, float[] weights, float[] sums, float[] squares) {
    for (int i = 0; i < rows.length; i++) {
      float[] row = rows[i];
      float weight = weights[i];
      for (int j = 0; j < row.length; j++) {
        float weighted = weight * row[j];
        sums[j] += weighted;
        squares[j] += weighted * row[j];
      }
    }
  }

  @Override
  public void rotate(float[] a, float[] b, float cosine, float sine) {
    for (int j = 0; j < a.length; j++) {
      float x = a[j];
      float y = b[j];
      a[j] = cosine * x - sine * y;
      b[j] = sine * x + cosine * y;
    }
  }

  @Override
  public void addProduct(
      float[][] rows, int count, int from, float[][] panels, int depth, float[][] target) {
    for (int p = 0; p < panels.length; p++) {
      for (int first = 0; first < count; first += LINES) {
        addTile(rows, first, from, panels[p], depth, target, p * WIDTH);
      }
    }
  }

  private static void addTile(
      float[][] rows, int first, int from, float[] panel, int depth, float[][] target, int at) {
    for (int i = first; i < first + LINES; i++) {
      float[] row = rows[i];
      for (int j = 0; j < WIDTH; j += 4) {
        float s0 = 0, s1 = 0, s2 = 0, s3 = 0;
        for (int k = 0; k < depth; k++) {
          s0 += row[from + k] * panel[k * WIDTH + j];
          s1 += row[from + k] * panel[k * WIDTH + j + 1];
          s2 += row[from + k] * panel[k * WIDTH + j + 2];
          s3 += row[from + k] * panel[k * WIDTH + j + 3];
        }
        target[i][at + j] += s0;
        target[i][at + j + 1] += s1;
        target[i][at + j + 2] += s2;
        target[i][at + j + 3] += s3;
      }
    }
  }
}
