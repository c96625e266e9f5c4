package org.incnewton.io.internal.table;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/** Where a table's cells come from: text, a workbook, Parquet or memory. It is read once. */
public interface TableSource {
  /**
   * Finds the columns.
   *
   * @param expectedNames those that the settings or the model mention, which show a header
   */
  TableLayout layout(List<String> expectedNames, List<String> missingValues) throws IOException;

  /** Hands over all rows in blocks from a {@link BlockBuilder}, in order, on the calling thread. */
  void parse(TablePlan plan, Consumer<TableBlock> sink) throws IOException;
}
