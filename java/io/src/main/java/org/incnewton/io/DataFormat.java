package org.incnewton.io;

import java.util.Locale;

/**
 * The kinds of data file. Each may be compressed. A model of one kind reads any file of that kind.
 */
public enum DataFormat {
  /** Named columns: CSV and its relatives, Parquet, or a sheet of a workbook. */
  TABLE,
  /** Lines of {@code label index:value ...}. */
  LIBSVM,
  /** A NumPy, SciPy or safetensors matrix, whose labels are in a second file. */
  NPY;

  /** The name as the command and the model file write it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
