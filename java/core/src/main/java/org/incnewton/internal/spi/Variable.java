package org.incnewton.internal.spi;

import org.incnewton.internal.data.Design;

/** One argument z of a sum's components. It is linear in the unknowns x. */
public sealed interface Variable {
  /** How many unknowns it reads, over all the components. */
  int size();

  /** The place in x of one of those. */
  int unknown(int index);

  /** How many unknowns one component reads through it, on average. */
  default double usualEntries() {
    return 1;
  }

  /** z = x[unknown] for every component. */
  record Shared(int unknown) implements Variable {
    @Override
    public int size() {
      return 1;
    }

    @Override
    public int unknown(int index) {
      return unknown;
    }
  }

  /** z = x[first + codes[component]], where each code is below {@code size}. */
  record Indexed(int first, int size, int[] codes) implements Variable {
    @Override
    public int unknown(int index) {
      return first + index;
    }
  }

  /** z = Σ rows[component][j] × x[unknowns[j]]. The rows are dense or sparse, never coded. */
  record Dot(Design rows, int[] unknowns) implements Variable {
    @Override
    public int size() {
      return unknowns.length;
    }

    @Override
    public int unknown(int index) {
      return unknowns[index];
    }

    @Override
    public double usualEntries() {
      return (double) rows.entries() / Math.max(1, rows.rows());
    }
  }
}
