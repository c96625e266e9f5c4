package org.incnewton.internal.spi;

import java.util.List;

/**
 * A user's sum, without its penalty. Its components are numbered through the parts in turn.
 *
 * @param unknowns the length of x
 */
public record SumProblem(int unknowns, List<Components> parts) {
  public int components() {
    return firstOf(parts.size());
  }

  /** The number of a part's first component. */
  public int firstOf(int part) {
    int first = 0;
    for (int earlier = 0; earlier < part; earlier++) {
      first = Math.addExact(first, parts.get(earlier).count());
    }
    return first;
  }
}
