package org.incnewton.internal.categories;

import java.util.Arrays;

/**
 * The pairs of levels of two categories that some row holds: the edges of a bipartite graph, and
 * the entries of the Hessian's block between the two. A level is numbered as its code plus one, so
 * that 0 stands for the rows without one. The cells are in the order of their first level.
 */
public final class CrossTable {
  final int firstLevels;
  final int secondLevels;

  /** By cell. */
  final int[] first;

  final int[] second;

  /** The cells of first level a are those from starts[a] to starts[a + 1]. */
  final int[] starts;

  private final int[] cellOfRow;

  /** The counts are of the codes from 0, as a data set gives them. */
  public CrossTable(int[] firstCodes, int firstCount, int[] secondCodes, int secondCount) {
    this(new RowGroups(firstCodes, firstCount), secondCodes, secondCount);
  }

  CrossTable(RowGroups groups, int[] secondCodes, int secondCount) {
    firstLevels = groups.count();
    secondLevels = secondCount + 1;
    starts = new int[firstLevels + 1];
    cellOfRow = new int[secondCodes.length];
    int[] latestCell = new int[secondLevels];
    Arrays.fill(latestCell, -1);
    for (int level = 0; level < firstLevels; level++) {
      starts[level + 1] = numberCells(groups, level, secondCodes, latestCell);
    }
    first = new int[starts[firstLevels]];
    second = new int[first.length];
    for (int level = 0; level < firstLevels; level++) {
      Arrays.fill(first, starts[level], starts[level + 1], level);
    }
    for (int row = 0; row < cellOfRow.length; row++) {
      second[cellOfRow[row]] = secondCodes[row] + 1;
    }
  }

  /** Gives each of a level's rows its cell, and returns the number of cells so far. */
  private int numberCells(RowGroups groups, int level, int[] secondCodes, int[] latestCell) {
    int start = starts[level];
    int end = start;
    for (int at = groups.starts[level]; at < groups.starts[level + 1]; at++) {
      int row = groups.rows[at];
      int other = secondCodes[row] + 1;
      if (latestCell[other] < start) {
        latestCell[other] = end++;
      }
      cellOfRow[row] = latestCell[other];
    }
    return end;
  }

  public int cells() {
    return first.length;
  }

  /** Each row's cell, which is shared and must not be written. */
  public int[] cellOfRow() {
    return cellOfRow;
  }
}
