package org.incnewton.internal.vector;

/** {@link Grouping} on the host. */
record HostGrouping(int[] codes) implements Grouping {
  /**
   * Neighbours often share a group, and each addition would wait for the last, so four distant
   * stretches of the members take turns.
   */
  @Override
  public void addSums(Vector byMember, Vector byGroup, int at) {
    double[] values = byMember.read();
    double[] sums = byGroup.edit();
    int quarter = codes.length / 4;
    for (int i = 0; i < quarter; i++) {
      sums[at + codes[i]] += values[i];
      sums[at + codes[i + quarter]] += values[i + quarter];
      sums[at + codes[i + 2 * quarter]] += values[i + 2 * quarter];
      sums[at + codes[i + 3 * quarter]] += values[i + 3 * quarter];
    }
    for (int i = 4 * quarter; i < codes.length; i++) {
      sums[at + codes[i]] += values[i];
    }
  }

  @Override
  public void addEntries(Vector byGroup, int at, Vector byMember, int from, int to) {
    double[] entries = byGroup.read();
    double[] values = byMember.edit();
    for (int i = from; i < to; i++) {
      values[i] += entries[at + codes[i]];
    }
  }

  @Override
  public void addProduct(
      Vector entries, Grouping columns, Vector vector, int vectorAt, Vector product, int at) {
    double[] values = entries.read();
    int[] sources = ((HostGrouping) columns).codes;
    double[] factors = vector.read();
    double[] sums = product.edit();
    for (int i = 0; i < codes.length; i++) {
      sums[at + codes[i]] += values[i] * factors[vectorAt + sources[i]];
    }
  }
}
