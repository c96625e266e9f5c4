package org.incnewton.internal.vector;

/**
 * Members that each belong to one group, as rows do to the levels of a category. In a vector by
 * group, group 0 is at the place {@code at}.
 */
public interface Grouping {
  /** Adds each member's value to its group's entry. */
  void addSums(Vector byMember, Vector byGroup, int at);

  /** Adds to each of the members from ≤ i &lt; to its group's entry. */
  void addEntries(Vector byGroup, int at, Vector byMember, int from, int to);

  /**
   * Adds the product of a vector and the sparse matrix in which each member is an entry: its row is
   * its group here, and its column is its group in {@code columns}.
   */
  void addProduct(
      Vector entries, Grouping columns, Vector vector, int vectorAt, Vector product, int at);
}
