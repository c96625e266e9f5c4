package org.incnewton.io.internal;

import java.util.List;
import org.incnewton.io.DataFormat;

/** How a file's contents map to a data set's columns and labels. A saved model keeps it. */
public sealed interface Schema permits TableSchema, LibsvmSchema, NpySchema {
  DataFormat format();

  /** One distinct name for each column of the data set. */
  List<String> columnNames();

  /** The texts that the labels 0, 1, 2, ... stand for; empty where the labels are numbers. */
  List<String> textLabels();
}
