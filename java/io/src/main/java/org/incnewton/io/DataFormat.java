package org.incnewton.io;

import java.util.Locale;

/** The kinds of data file. Each may be gzipped. */
public enum DataFormat {
  /** CSV, TSV and their relatives. */
  TABLE,
  /** Lines of {@code label index:value ...}. */
  LIBSVM,
  /** A NumPy matrix, whose labels are in a second file. */
  NPY;

  /** The name as the command and the model file write it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
