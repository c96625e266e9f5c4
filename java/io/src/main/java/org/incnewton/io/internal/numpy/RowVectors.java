package org.incnewton.io.internal.numpy;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.incnewton.Dataset;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.Batch;

/** A matrix's weights and offsets, each from a file of its own. They are held in memory. */
final class RowVectors {
  private static final int AT_A_TIME = 1 << 15;

  private final @Nullable double[] weights;
  private final @Nullable double[] offsets;

  RowVectors(long rows, ReadOptions options) throws IOException {
    // Where a matrix stands for a table, these settings name its columns.
    boolean files = options.numberColumns == null;
    weights =
        files && options.weights != null ? read(options.weights, rows, "weight", 0, options) : null;
    offsets =
        files && options.offset != null
            ? read(options.offset, rows, "offset", -Double.MAX_VALUE, options)
            : null;
  }

  private static double[] read(
      String file, long rows, String noun, double least, ReadOptions options) throws IOException {
    if (!new File(file).exists()) {
      throw new InvalidInputException(
          Wording.quote(file)
              + ": no such file; a matrix has its "
              + noun
              + "s in a file, one for each row");
    }
    try (RowValues values = RowValues.open(Path.of(file), rows, false, noun, options)) {
      if (values.holdsText()) {
        throw values.origin.error("it holds text, but each " + noun + " must be a number");
      }
      Limits.requireRoom(file, rows, (double) Double.BYTES * rows);
      double[] all = new double[(int) rows];
      for (long first = 0; first < rows; first += AT_A_TIME) {
        double[] run = values.nextNumbers((int) Math.min(AT_A_TIME, rows - first));
        System.arraycopy(run, 0, all, (int) first, run.length);
      }
      for (int row = 0; row < all.length; row++) {
        if (!(Double.isFinite(all[row]) && all[row] >= least)) {
          throw values.error(
              row,
              "the "
                  + noun
                  + " is "
                  + all[row]
                  + ", and must be finite"
                  + (least == 0 ? " and at least 0" : ""));
        }
      }
      return all;
    }
  }

  boolean hasOffsets() {
    return offsets != null;
  }

  /** Some rows of the matrix, with their own weights and offsets. */
  Batch addTo(Batch batch, boolean predicting) {
    double[] own = weights == null ? null : pick(weights, batch);
    Dataset data = own == null || predicting ? batch.dataset() : batch.dataset().withWeights(own);
    data = offsets == null ? data : data.withOffsets(pick(offsets, batch));
    return new Batch(
        batch.source(),
        batch.schema(),
        data,
        batch.places(),
        batch.droppedRows(),
        batch.labels(),
        own,
        batch.incomplete());
  }

  private static double[] pick(double[] all, Batch batch) {
    return IntStream.range(0, batch.dataset().rows())
        .mapToDouble(row -> all[(int) batch.places().row(row)])
        .toArray();
  }
}
