package org.incnewton.internal.vector;

/** A centred and scaled column of numbers, for products with vectors that are as long. */
public interface NumberColumn {
  /** Adds a multiple of its entries from ≤ i &lt; to. */
  void addTo(Vector vector, double multiplier, int from, int to);

  double dot(Vector vector);
}
