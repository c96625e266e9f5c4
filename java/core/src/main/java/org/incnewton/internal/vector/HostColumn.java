package org.incnewton.internal.vector;

/**
 * {@link NumberColumn} on the host. It scales the values as it reads them, and so needs no copy.
 */
record HostColumn(double[] values, double center, double scale) implements NumberColumn {
  @Override
  public void addTo(Vector vector, double multiplier, int from, int to) {
    double[] entries = vector.edit();
    for (int i = from; i < to; i++) {
      entries[i] += (values[i] - center) * scale * multiplier;
    }
  }

  @Override
  public double dot(Vector vector) {
    double[] entries = vector.read();
    double even = 0;
    double odd = 0;
    int i = 0;
    for (; i + 1 < values.length; i += 2) {
      even += (values[i] - center) * scale * entries[i];
      odd += (values[i + 1] - center) * scale * entries[i + 1];
    }
    return even + odd + (i < values.length ? (values[i] - center) * scale * entries[i] : 0);
  }
}
