package org.incnewton;

import java.util.OptionalInt;

/** Data or a setting that cannot be used. The message is one line, with the place and the cause. */
public final class InvalidInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final int row;
  private final int column;
  private final String reason;

  /** A fault that has no row. */
  public InvalidInputException(String reason) {
    this("", -1, -1, reason);
  }

  private InvalidInputException(String place, int row, int column, String reason) {
    super(place + reason);
    this.row = row;
    this.column = column;
    this.reason = reason;
  }

  /** A fault in a row, counted from 0. */
  public static InvalidInputException inRow(int row, String reason) {
    return new InvalidInputException("row " + row + ": ", row, -1, reason);
  }

  /** A fault in a cell; rows and columns are counted from 0. */
  public static InvalidInputException inCell(int row, int column, String name, String reason) {
    return new InvalidInputException("row " + row + ", column " + name + ": ", row, column, reason);
  }

  /** The data set's row, counted from 0. */
  public OptionalInt row() {
    return row < 0 ? OptionalInt.empty() : OptionalInt.of(row);
  }

  /** The data set's column, counted from 0. */
  public OptionalInt column() {
    return column < 0 ? OptionalInt.empty() : OptionalInt.of(column);
  }

  /** The message without its place, for a caller that knows the place by another name. */
  public String reason() {
    return reason;
  }
}
