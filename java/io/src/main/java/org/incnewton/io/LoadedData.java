package org.incnewton.io;

import java.util.Objects;
import java.util.Optional;
import org.incnewton.Dataset;
import org.incnewton.InvalidInputException;
import org.incnewton.Targets;
import org.incnewton.io.internal.cache.Batch;

/** The rows of a file, or of a block of one, ready to fit. */
public final class LoadedData {
  private final Batch batch;

  LoadedData(Batch batch) {
    this.batch = batch;
  }

  /** The rows, with their weights and offsets, and with the encoding's categories absorbed. */
  public Dataset dataset() {
    int absorbed = encoding().absorbed().size();
    return absorbed == 0 ? batch.dataset() : batch.dataset().withAbsorbed(absorbed);
  }

  /**
   * The labels of {@link Encoding#targets}, where there are many. The data set's own are then
   * unused.
   */
  public Optional<Targets> targets() {
    return Optional.ofNullable(batch.targets());
  }

  public Encoding encoding() {
    return new Encoding(batch.schema());
  }

  /**
   * For each column of {@link DataReader#withClusters} and each row, its cluster, counted from 0.
   * The blocks of a stream number them alike. The arrays are not copied.
   */
  public int[][] clusters() {
    return batch.clusters();
  }

  /** How many rows were left out for a missing value. */
  public long droppedRows() {
    return batch.droppedRows();
  }

  /**
   * Which of the file's rows a row of {@link #dataset} is, counting those that were dropped. A
   * table's rows count from 1 and a matrix's from 0, as messages do.
   *
   * @throws IndexOutOfBoundsException if the data set has no such row
   */
  public long rowInFile(int row) {
    return batch.places().row(Objects.checkIndex(row, batch.places().size()));
  }

  /** Restates a fault that a fit found in {@link #dataset}, with the file, its row and column. */
  public InvalidInputException locate(InvalidInputException fault) {
    return batch.locate(fault);
  }
}
