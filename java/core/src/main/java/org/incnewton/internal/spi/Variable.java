package org.incnewton.internal.spi;

import org.incnewton.internal.data.DenseRows;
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

  /** Its value for each of so many components, on the host. Passes have quicker ways. */
  default double[] values(double[] point, int components) {
    int[] indices = new int[this instanceof Dot dot ? dot.rows().longestRow() : 1];
    double[] entries = new double[indices.length];
    double[] values = new double[components];
    for (int i = 0; i < components; i++) {
      for (int at = 0, count = read(i, indices, entries); at < count; at++) {
        values[i] += entries[at] * point[unknown(indices[at])];
      }
    }
    return values;
  }

  /** Overwrites the arrays with a component's multiples of its unknowns, and counts them. */
  default int read(int component, int[] indices, double[] values) {
    if (this instanceof Dot dot) {
      return dot.rows().readRow(component, indices, values);
    }
    indices[0] = this instanceof Indexed indexed ? indexed.codes()[component] : 0;
    values[0] = 1;
    return 1;
  }

  default boolean isDenseDot() {
    return this instanceof Dot dot && dot.rows() instanceof DenseRows;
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
