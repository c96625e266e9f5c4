package org.incnewton.io.internal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.incnewton.io.DataFormat;

/** How a file's contents map to a data set's columns and labels. A saved model keeps it. */
public interface Schema {
  DataFormat format();

  /** One distinct name for each column of the data set. */
  List<String> columnNames();

  /** For each column, the term that it belongs to: a category, a formula's term, or itself. */
  default List<String> columnTerms() {
    return columnNames();
  }

  /** The texts that the labels 0, 1, 2, ... stand for; empty where the labels are numbers. */
  List<String> textLabels();

  /** A data set's label as the file would write it. */
  default String labelName(double label) {
    return textLabels().isEmpty() ? Wording.plain(label) : textLabels().get((int) label);
  }

  /** The column that holds the labels, where the format names one. */
  default Optional<String> target() {
    return Optional.empty();
  }

  /** The names of many targets, whose labels come beside the rows; otherwise empty. */
  default List<String> targets() {
    return List.of();
  }

  /** The column of a table whose lists of tags give the {@link #targets}, if one does. */
  default Optional<String> tagColumn() {
    return Optional.empty();
  }

  /** The levels that have no column, as {@code column=level}. */
  default List<String> referenceLevels() {
    return List.of();
  }

  /** The absorbed categories in the order of their columns, and how many columns each has. */
  default Map<String, Integer> absorbedLevels() {
    return Map.of();
  }

  /** Whether the labels are times, each with a flag that says whether it is an event. */
  default boolean hasEvents() {
    return false;
  }

  /** The oldest format of model file whose readers take the schema for what it is. */
  default int fileVersion() {
    return 1;
  }
}
