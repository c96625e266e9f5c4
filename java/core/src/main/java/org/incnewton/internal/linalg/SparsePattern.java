package org.incnewton.internal.linalg;

import java.util.Arrays;
import org.incnewton.internal.Nullable;

/**
 * Where a symmetric matrix may be non-zero: its upper triangle by rows, with the whole diagonal.
 * The values are the caller's, in an array of {@link #entries} that {@link #slot} indexes.
 */
public final class SparsePattern {
  /** The most entries of a pattern or of its factor, so that an array holds twice as many. */
  public static final int MOST_ENTRIES = (1 << 30) - 64;

  /** Row i has the slots from starts[i] to starts[i + 1], by rising column. */
  final int[] starts;

  final int[] columns;

  private SparsePattern(int[] starts, int[] columns) {
    this.starts = starts;
    this.columns = columns;
  }

  /**
   * Shares the arrays.
   *
   * @param starts where each row starts among the columns, and then their number
   * @param columns each row's in rising order, from its diagonal on
   */
  public static SparsePattern of(int[] starts, int[] columns) {
    return new SparsePattern(starts, columns);
  }

  public int dimension() {
    return starts.length - 1;
  }

  public int entries() {
    return columns.length;
  }

  public int diagonalSlot(int i) {
    return starts[i];
  }

  /** The slot of entry (i, j), which is also that of (j, i). It is negative if there is none. */
  public int slot(int i, int j) {
    int row = Math.min(i, j);
    return Arrays.binarySearch(columns, starts[row], starts[row + 1], Math.max(i, j));
  }

  /** Overwrites {@code product} with the matrix × {@code vector}. */
  public void multiply(double[] values, double[] vector, double[] product) {
    for (int i = dimension() - 1; i >= 0; i--) {
      double own = vector[i];
      double sum = values[starts[i]] * own;
      for (int slot = starts[i] + 1; slot < starts[i + 1]; slot++) {
        sum += values[slot] * vector[columns[slot]];
        product[columns[slot]] += values[slot] * own;
      }
      product[i] = sum;
    }
  }

  /** For each unknown, the others that share an entry with it, in rising order. */
  int[][] neighbours() {
    int[] counts = new int[dimension()];
    for (int i = 0; i < counts.length; i++) {
      counts[i] += starts[i + 1] - starts[i] - 1;
      for (int slot = starts[i] + 1; slot < starts[i + 1]; slot++) {
        counts[columns[slot]]++;
      }
    }
    int[][] lists = new int[counts.length][];
    Arrays.setAll(lists, i -> new int[counts[i]]);
    Arrays.fill(counts, 0);
    for (int i = 0; i < counts.length; i++) {
      for (int slot = starts[i] + 1; slot < starts[i + 1]; slot++) {
        int j = columns[slot];
        lists[i][counts[i]++] = j;
        lists[j][counts[j]++] = i;
      }
    }
    return lists;
  }

  /** Collects cliques: sets of unknowns of which every pair has an entry. */
  public static final class Builder {
    private final int dimension;

    /** Each clique's members, followed by −1. */
    private int[] members = new int[64];

    private int length;

    public Builder(int dimension) {
      this.dimension = dimension;
    }

    /** Copies the first {@code count} unknowns. Negative ones are skipped, and any may repeat. */
    public void addClique(int[] unknowns, int count) {
      if (count + 1 > members.length - length) {
        members = Arrays.copyOf(members, Math.addExact(length + length / 2, count + 1));
      }
      for (int k = 0; k < count; k++) {
        if (unknowns[k] >= 0) {
          members[length++] = unknowns[k];
        }
      }
      members[length++] = -1;
    }

    public SparsePattern build() {
      SparsePattern pattern = buildWithin(MOST_ENTRIES);
      if (pattern == null) {
        throw new IllegalStateException("a sparse matrix has over " + MOST_ENTRIES + " entries");
      }
      return pattern;
    }

    /** Null if the pattern has more entries than that, which is known before they are stored. */
    public @Nullable SparsePattern buildWithin(long mostEntries) {
      Memberships memberships = new Memberships();
      int[] starts = new int[dimension + 1];
      if (!memberships.visit(starts, null, Math.min(mostEntries, MOST_ENTRIES))) {
        return null;
      }
      // Each row's count becomes its start, one place on; filling the row moves that to its end.
      int total = 0;
      for (int i = 1; i <= dimension; i++) {
        int count = starts[i];
        starts[i] = total;
        total += count;
      }
      int[] columns = new int[total];
      memberships.visit(starts, columns, total);
      return new SparsePattern(starts, columns);
    }

    /** For each unknown, where in {@code members} its cliques start. */
    private final class Memberships {
      private final int[] firsts = new int[dimension + 2];
      private final int[] cliques;

      Memberships() {
        for (int at = 0; at < length; at++) {
          if (members[at] >= 0) {
            firsts[members[at] + 2]++;
          }
        }
        for (int j = 1; j < firsts.length; j++) {
          firsts[j] += firsts[j - 1];
        }
        cliques = new int[firsts[dimension + 1]];
        for (int at = 0, clique = 0; at < length; at++) {
          if (members[at] < 0) {
            clique = at + 1;
          } else {
            cliques[firsts[members[at] + 1]++] = clique;
          }
        }
      }

      /**
       * Meets each entry (i, j) once, by rising j, and steps ends[i + 1] on. It returns false once
       * there are too many.
       */
      boolean visit(int[] ends, @Nullable int[] columns, long mostEntries) {
        int[] lastColumn = new int[dimension];
        long entries = 0;
        for (int j = 0; j < dimension && entries <= mostEntries; j++) {
          lastColumn[j] = j;
          entries += enter(j, j, ends, columns);
          for (int k = firsts[j]; k < firsts[j + 1]; k++) {
            for (int at = cliques[k], i; (i = members[at]) >= 0; at++) {
              if (i < j && lastColumn[i] != j) {
                lastColumn[i] = j;
                entries += enter(i, j, ends, columns);
              }
            }
          }
        }
        return entries <= mostEntries;
      }

      private int enter(int i, int j, int[] ends, @Nullable int[] columns) {
        if (columns != null) {
          columns[ends[i + 1]] = j;
        }
        ends[i + 1]++;
        return 1;
      }
    }
  }
}
