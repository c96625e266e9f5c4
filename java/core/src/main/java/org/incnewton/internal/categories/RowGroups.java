package org.incnewton.internal.categories;

/** The rows of each level of a category. Group 0 has the rows without a level. */
public final class RowGroups {
  /** The rows of group g, in rising order, are those from starts[g] to starts[g + 1]. */
  public final int[] rows;

  public final int[] starts;

  public RowGroups(int[] codes, int levels) {
    starts = new int[levels + 2];
    rows = new int[codes.length];
    countRows(codes);
    for (int group = 0; group <= levels; group++) {
      starts[group + 1] += starts[group];
    }
    placeRows(codes, starts.clone());
  }

  private void countRows(int[] codes) {
    for (int code : codes) {
      starts[code + 2]++;
    }
  }

  private void placeRows(int[] codes, int[] next) {
    for (int row = 0; row < codes.length; row++) {
      rows[next[codes[row] + 1]++] = row;
    }
  }

  public int count() {
    return starts.length - 1;
  }
}
