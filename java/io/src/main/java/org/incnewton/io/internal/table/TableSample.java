package org.incnewton.io.internal.table;

import java.util.List;

/** The first rows of a table, which show what its columns hold. */
public interface TableSample {
  int ROWS = 300;

  /** What the file itself says of a column. */
  enum Stored {
    /** Nothing: its cells must show what they are. */
    WRITTEN,
    NUMBERS,
    /** Days since 1970. */
    DATES,
    CATEGORIES
  }

  int size();

  /** A column's cleaned cells, with an empty text for a missing one. */
  List<String> cells(int column);

  default Stored stored(int column) {
    return Stored.WRITTEN;
  }

  /** Those of the cells that the file stores as text, which alone can show a decimal mark. */
  default List<String> written(int column) {
    return stored(column) == Stored.WRITTEN ? cells(column) : List.of();
  }
}
