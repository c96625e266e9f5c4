package org.incnewton.io;

import java.util.List;
import java.util.Optional;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.design.FormulaSchema;

/**
 * How a file's columns, levels and labels became a data set. It is learned from the file that is
 * fitted, and makes other files mean the same. It is immutable.
 */
public final class Encoding {
  final Schema schema;

  Encoding(Schema schema) {
    this.schema = schema;
  }

  public DataFormat format() {
    return schema.format();
  }

  /**
   * A distinct name for each column of the data set: a table's column, {@code column=level}, a
   * LIBSVM index as the file writes it, or a NumPy column from 0. A table's numbers come before its
   * categories.
   */
  public List<String> columnNames() {
    return schema.columnNames();
  }

  /**
   * For each column, the name of its term: a category's for each of its levels, a formula's term
   * for each of its columns, and otherwise the column's own.
   */
  public List<String> columnTerms() {
    return schema.columnTerms();
  }

  /** The formula's terms that are splines of one number. */
  public List<SplineTerm> splines() {
    return SplineTerm.of(schema);
  }

  /** The levels that have no column, as {@code column=level}. The others are compared with them. */
  public List<String> referenceLevels() {
    return schema.referenceLevels();
  }

  /** The formula that made the columns, as it was given to {@link DataReader#withFormula}. */
  public Optional<String> formula() {
    return schema instanceof FormulaSchema formula ? Optional.of(formula.text()) : Optional.empty();
  }

  /** The absorbed categories, in the order of their columns. Every level has a column. */
  public List<String> absorbed() {
    return List.copyOf(schema.absorbedLevels().keySet());
  }

  /** How many of the data set's columns, counted from the last, are absorbed levels. */
  public int absorbedColumns() {
    return schema.absorbedLevels().values().stream().mapToInt(columns -> columns).sum();
  }

  /** A table's target column, or the left-hand side of a formula. */
  public Optional<String> target() {
    return schema.target();
  }

  /** The names of many targets; empty where there is one. */
  public List<String> targets() {
    return schema.targets();
  }

  /** The texts that the labels 0, 1, 2, ... stand for, in sorted order; empty for numbers. */
  public List<String> textLabels() {
    return schema.textLabels();
  }

  /**
   * A data set's label as the file would write it.
   *
   * @throws IndexOutOfBoundsException if the labels are texts, and none has this number
   */
  public String labelName(double label) {
    return schema.labelName(label);
  }
}
