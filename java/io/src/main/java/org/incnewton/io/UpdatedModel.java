package org.incnewton.io;

import java.util.List;

/** The result of {@link ModelUpdater#update}. It is immutable. */
public final class UpdatedModel {
  private final SavedModel saved;
  private final long rows;
  private final long droppedRows;
  private final double rowsRemembered;
  private final List<String> warnings;

  UpdatedModel(
      SavedModel saved, long rows, long droppedRows, double rowsRemembered, List<String> warnings) {
    this.saved = saved;
    this.rows = rows;
    this.droppedRows = droppedRows;
    this.rowsRemembered = rowsRemembered;
    this.warnings = List.copyOf(warnings);
  }

  public SavedModel saved() {
    return saved;
  }

  /** How many new rows were learned. */
  public long rows() {
    return rows;
  }

  /** How many new rows were left out for a missing value. */
  public long droppedRows() {
    return droppedRows;
  }

  /** All the rows so far, each counted by what forgetting has left of it. */
  public double rowsRemembered() {
    return rowsRemembered;
  }

  /** Such as that the estimate has moved so far that all the rows should be fitted again. */
  public List<String> warnings() {
    return warnings;
  }
}
