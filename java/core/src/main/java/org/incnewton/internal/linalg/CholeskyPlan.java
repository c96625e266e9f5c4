package org.incnewton.internal.linalg;

import static org.incnewton.internal.linalg.EliminationTree.ROOT;

import java.util.Arrays;
import org.incnewton.internal.Nullable;

/**
 * The symbolic analysis of a sparse Cholesky factorisation UᵀU: a fill-reducing order, what the
 * factor will cost, and its layout. It depends on the pattern alone, and never changes.
 *
 * <p>Consecutive rows of U with nearly the same columns are a supernode, stored as one dense block
 * row after row. Its first columns are its own rows, and entries below the diagonal are unused.
 */
public final class CholeskyPlan {
  /** The most rows in a supernode, so that the part of one in use fits the first-level cache. */
  static final int MOST_ROWS = 96;

  /** A supernode takes in another row while at most this share of its entries are known zeros. */
  private static final double ZEROS = 0.1;

  final SparsePattern pattern;
  final EliminationTree tree;

  /** By supernode, with one more at the end: its first row, first column and first entry. */
  final int[] firstRows;

  final int[] firstColumns;
  final int[] offsets;

  /** The supernodes' columns, each one's in rising order. */
  final int[] columns;

  final int[] supernodeOfRow;

  /** Where each slot of the pattern lies in the factor. */
  final int[] destinations;

  private final double flops;

  private CholeskyPlan(
      SparsePattern pattern, int[][] neighbours, EliminationTree tree, int[] firstRows) {
    this.pattern = pattern;
    this.tree = tree;
    this.firstRows = firstRows;
    flops = flops(tree);
    firstColumns = new int[firstRows.length];
    offsets = new int[firstRows.length];
    supernodeOfRow = new int[pattern.dimension()];
    for (int s = 0; s < supernodes(); s++) {
      int width = width(tree, firstRows, s);
      firstColumns[s + 1] = firstColumns[s] + width;
      offsets[s + 1] = offsets[s] + rows(s) * width;
      Arrays.fill(supernodeOfRow, firstRows[s], firstRows[s + 1], s);
    }
    columns = findColumns(neighbours);
    destinations = findDestinations();
  }

  public static CholeskyPlan of(SparsePattern pattern) {
    CholeskyPlan plan = within(pattern, Double.POSITIVE_INFINITY);
    if (plan == null) {
      throw new IllegalStateException(
          "a sparse factor has over " + SparsePattern.MOST_ENTRIES + " entries");
    }
    return plan;
  }

  /** Null if a factorisation takes more operations than that, or is too large to index. */
  public static @Nullable CholeskyPlan within(SparsePattern pattern, double mostFlops) {
    int[] order = MinimumDegree.order(pattern, mostFlops);
    if (order == null) {
      return null;
    }
    int[][] neighbours = pattern.neighbours();
    EliminationTree tree = new EliminationTree(neighbours, order);
    int[] firstRows = findSupernodes(tree);
    long fill = 0;
    for (int s = 0; s + 1 < firstRows.length; s++) {
      fill += (long) (firstRows[s + 1] - firstRows[s]) * width(tree, firstRows, s);
    }
    return flops(tree) <= mostFlops && fill <= SparsePattern.MOST_ENTRIES
        ? new CholeskyPlan(pattern, neighbours, tree, firstRows)
        : null;
  }

  /** The floating-point operations of one factorisation: n³ / 3 for a full matrix. */
  public double flops() {
    return flops;
  }

  /** The entries that a factor stores. */
  public long fill() {
    return offsets[supernodes()];
  }

  int supernodes() {
    return firstRows.length - 1;
  }

  int rows(int supernode) {
    return firstRows[supernode + 1] - firstRows[supernode];
  }

  int width(int supernode) {
    return firstColumns[supernode + 1] - firstColumns[supernode];
  }

  /** The supernode's parent in the elimination tree, or {@link EliminationTree#ROOT}. */
  int parent(int supernode) {
    int row = tree.parents[firstRows[supernode + 1] - 1];
    return row == ROOT ? ROOT : supernodeOfRow[row];
  }

  /** Where a row's diagonal entry lies in the factor. */
  int diagonal(int row) {
    int s = supernodeOfRow[row];
    return offsets[s] + (row - firstRows[s]) * (width(s) + 1);
  }

  private static double flops(EliminationTree tree) {
    double sum = 0;
    for (int count : tree.counts) {
      sum += (double) count * count;
    }
    return sum;
  }

  private static int width(EliminationTree tree, int[] firstRows, int s) {
    return firstRows[s + 1] - firstRows[s] - 1 + tree.counts[firstRows[s + 1] - 1];
  }

  private static int[] findSupernodes(EliminationTree tree) {
    int size = tree.counts.length;
    int[] firsts = new int[size + 1];
    int count = 0;
    double entries = 0;
    for (int row = 0; row < size; row++) {
      int above = row == 0 ? 0 : row - firsts[count - 1];
      entries += tree.counts[row];
      double stored = (above + 1) * (tree.counts[row] + above / 2.0);
      boolean continues = above > 0 && above < MOST_ROWS && tree.parents[row - 1] == row;
      if (!continues || stored - entries > ZEROS * stored) {
        firsts[count++] = row;
        entries = tree.counts[row];
      }
    }
    firsts[count] = size;
    return Arrays.copyOf(firsts, count + 1);
  }

  /** Gives each column, in rising order, to the supernodes between its neighbours and itself. */
  private int[] findColumns(int[][] neighbours) {
    int[] found = new int[firstColumns[supernodes()]];
    int[] ends = firstColumns.clone();
    int[] lastColumns = new int[supernodes()];
    for (int column = 0; column < neighbours.length; column++) {
      int own = supernodeOfRow[column];
      found[ends[own]++] = column;
      lastColumns[own] = column;
      for (int neighbour : neighbours[tree.unknowns[column]]) {
        int row = tree.places[neighbour];
        if (row < column) {
          for (int s = supernodeOfRow[row]; lastColumns[s] != column; s = parent(s)) {
            lastColumns[s] = column;
            found[ends[s]++] = column;
          }
        }
      }
    }
    return found;
  }

  private int[] findDestinations() {
    int[] found = new int[pattern.entries()];
    for (int i = 0; i < pattern.dimension(); i++) {
      for (int slot = pattern.starts[i]; slot < pattern.starts[i + 1]; slot++) {
        int other = tree.places[pattern.columns[slot]];
        int row = Math.min(tree.places[i], other);
        int column = Math.max(tree.places[i], other);
        int s = supernodeOfRow[row];
        int own = firstColumns[s] + row - firstRows[s];
        int at =
            column < firstRows[s + 1]
                ? own + column - row
                : Arrays.binarySearch(columns, own, firstColumns[s + 1], column);
        found[slot] = diagonal(row) + at - own;
      }
    }
    return found;
  }
}
