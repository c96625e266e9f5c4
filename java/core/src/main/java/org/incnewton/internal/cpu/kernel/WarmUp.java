package org.incnewton.internal.cpu.kernel;

import java.util.Arrays;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.spi.LossBatch;

/**
 * Calls each vector kernel until the optimising compiler takes it. Before that, Vector API code
 * allocates an object per operation and runs about a hundred times more slowly.
 */
public final class WarmUp {
  /** The optimising compiler takes a method after some thousands of calls. */
  private static final int CALLS = 6000;

  /** Short rows reach that count soonest; the odd length also takes the paths for a row's end. */
  private static final int LENGTH = 35;

  private WarmUp() {}

  public static void run() {
    Kernels kernels = Kernels.BEST;
    RowKernels rowKernels = kernels.rows().get();
    double[][] rows = new double[4][LENGTH];
    double[][] vector = new double[1][LENGTH];
    double[][] perRow = new double[1][LossBatch.CAPACITY];
    double[] standardized = new double[2 * LENGTH];
    ColumnSums moments = new ColumnSums(vector[0]);
    for (int call = 0; call < CALLS; call++) {
      rowKernels.addMoments(rows, 4, moments);
      rowKernels.addDots(rows, 4, call % 2 == 0, vector[0], perRow[0]);
      rowKernels.addGradients(rows, 4, LENGTH, perRow, vector);
      rowKernels.dot(rows[0], vector[0], LENGTH);
      rowKernels.squaredNorm(rows[0], vector[0], vector[0]);
      rowKernels.standardize(rows[0], vector[0], vector[0], 1, standardized);
      Arrays.fill(perRow[0], 0);
    }
    run(kernels.floats(), standardized);
  }

  private static <A> void run(TileKernels<A> tiles, double[] line) {
    int width = tiles.width();
    A tile = tiles.allocate(width * width);
    for (int call = 0; call < CALLS; call++) {
      tiles.multiplyAdd(tile, 0, tile, 0, 4, 1, tile, 0);
      tiles.storeLine(line, 0, tile, 0);
      tiles.scaleLine(tile, 0, 1);
      tiles.addLine(tile, 0, 1, tile, width);
      tiles.combineLines(tile, 0, 4, tile, 1, tile, 0);
      if (call % 8 == 0) {
        tiles.addLineProducts(tile, 0, tile, 0, tile);
      }
    }
  }
}
