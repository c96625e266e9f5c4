package org.incnewton.internal.cuda.sums;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.vectors.DeviceVector;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.internal.vector.SparseLdl;
import org.incnewton.internal.vector.Vector;

/**
 * Solves with a {@link SparseLdl} whose graph falls into many small connected components, as the
 * chains of each level's years do. Substitution is sequential, so a thread takes each component.
 */
final class ComponentSolver implements SparseAlgebra.Solver {
  /** One thread needs about as long for this many entries as a vector does to cross and return. */
  private static final int MOST_ENTRIES = 1024;

  private final SumDevice gpu;
  private final int components;
  private final long starts;
  private final long rows;
  private final long columns;
  private final long values;
  private final long inversePivots;

  /** Empty if a component is so large that the host is quicker. */
  static Optional<SparseAlgebra.Solver> of(Device device, SparseLdl factor) {
    int[] roots = rootsOfEntries(factor);
    int[] order = SegmentedSum.stableOrder(roots);
    int[] starts =
        IntStream.rangeClosed(0, order.length)
            .filter(at -> at == 0 || at == order.length || roots[order[at]] != roots[order[at - 1]])
            .toArray();
    boolean small =
        IntStream.range(1, starts.length).allMatch(k -> starts[k] - starts[k - 1] <= MOST_ENTRIES);
    return small
        ? Optional.of(new ComponentSolver(new SumDevice(device), factor, order, starts))
        : Optional.empty();
  }

  /** For each entry, one unknown that stands for its component. */
  private static int[] rootsOfEntries(SparseLdl factor) {
    int[] parents = IntStream.range(0, factor.inversePivots().length).toArray();
    for (int at = 0; at < factor.count(); at++) {
      int joined = root(parents, factor.rows()[at]);
      parents[root(parents, factor.columns()[at])] = joined;
    }
    return Arrays.stream(factor.rows(), 0, factor.count()).map(j -> root(parents, j)).toArray();
  }

  private static int root(int[] parents, int start) {
    int node = start;
    while (parents[node] != node) {
      parents[node] = parents[parents[node]];
      node = parents[node];
    }
    return node;
  }

  private ComponentSolver(SumDevice gpu, SparseLdl factor, int[] order, int[] firstEntries) {
    this.gpu = gpu;
    components = firstEntries.length - 1;
    starts = gpu.hold(firstEntries);
    rows = gpu.hold(Arrays.stream(order).map(at -> factor.rows()[at]).toArray());
    columns = gpu.hold(Arrays.stream(order).map(at -> factor.columns()[at]).toArray());
    values = gpu.hold(Arrays.stream(order).mapToDouble(at -> factor.values()[at]).toArray());
    inversePivots = gpu.hold(factor.inversePivots());
  }

  @Override
  public void solve(Vector vector) {
    DeviceVector own = (DeviceVector) vector;
    own.change(
        at ->
            gpu.launchSparse(
                "substitute", components, starts, rows, columns, values, components, 0, at));
    own.multiplyEach(inversePivots);
    own.change(
        at ->
            gpu.launchSparse(
                "substitute", components, starts, columns, rows, values, components, 1, at));
  }

  @Override
  public void close() {
    gpu.close();
  }
}
