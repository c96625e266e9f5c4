package org.incnewton.io.internal.table;

import java.util.List;
import org.incnewton.io.internal.text.Notation;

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
    CATEGORIES,
    /** Lists, each of which is read as a {@link TagCell}. The sample has none of them. */
    TAGS
  }

  int size();

  /** A column's cleaned cells, with an empty text for a missing one. */
  List<String> cells(int column);

  default Stored stored(int column) {
    return Stored.WRITTEN;
  }

  /**
   * Whether the file's types say that a column is text. Its levels are then taken as they are
   * spelled, even 2.0 or NA.
   */
  default boolean storesText(int column) {
    return false;
  }

  /** The unit that the file gives a column's numbers, or else the plain notation. */
  default Notation unit(int column) {
    return Notation.PLAIN;
  }

  /** A category's levels in the file's own order, if it has one. */
  default List<String> storedLevels(int column) {
    return List.of();
  }

  /** Those of the cells that the file stores as text, which alone can show a decimal mark. */
  default List<String> written(int column) {
    return stored(column) == Stored.WRITTEN ? cells(column) : List.of();
  }
}
