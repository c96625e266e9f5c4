package org.incnewton.internal.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.task.Workers;

/**
 * Products with a sparse symmetric matrix, on several threads. A row of its triangle also adds to
 * the later rows' results, so each band of rows has a result of its own, and those are added up.
 */
public final class SymmetricProduct {
  /** A band has at least so many entries, and twice as many as its result, to repay adding that. */
  private static final int LEAST_ENTRIES = 1 << 15;

  private final SparsePattern pattern;
  private final Workers workers;

  /** Where each band starts, and then the dimension. */
  private final int[] bounds;

  /** The first band writes the product itself. */
  private final double[][] results;

  public SymmetricProduct(SparsePattern pattern, Workers workers) {
    this.pattern = pattern;
    this.workers = workers;
    int n = pattern.dimension();
    // The count depends on the pattern alone, so that any number of threads gives the same bits.
    int bands =
        Integer.highestOneBit(Math.max(1, pattern.entries() / Math.max(LEAST_ENTRIES, 2 * n)));
    bounds =
        IntStream.rangeClosed(0, bands)
            .map(
                band ->
                    Arrays.binarySearch(
                        pattern.starts, Workers.boundary(pattern.entries(), bands, band)))
            .map(found -> found < 0 ? ~found : found)
            .toArray();
    results = new double[bands][];
    Arrays.setAll(results, band -> new double[band == 0 ? 0 : n]);
  }

  /** Overwrites {@code product} with the matrix × {@code vector}. */
  public void multiply(double[] values, double[] vector, double[] product) {
    workers.run(
        results.length,
        (band, worker) ->
            pattern.multiplyBand(
                values,
                vector,
                band == 0 ? product : results[band],
                bounds[band],
                bounds[band + 1]));
    for (int band = 1; band < results.length; band++) {
      double[] result = results[band];
      for (int i = bounds[band]; i < result.length; i++) {
        product[i] += result[i];
      }
    }
  }
}
