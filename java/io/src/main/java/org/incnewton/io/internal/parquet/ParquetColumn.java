package org.incnewton.io.internal.parquet;

import org.incnewton.io.internal.table.TableSample.Stored;

/**
 * One stored column: a value in each row, or a list of them.
 *
 * @param index its place among a row group's chunks
 * @param definition the definition level of a value that is there
 * @param listDefinition for a list, the least level at which it has an element; otherwise 0
 * @param problem why it cannot be read, such as "a map"; empty if it can
 */
record ParquetColumn(
    String name,
    int index,
    ValueType type,
    int definition,
    int listDefinition,
    boolean categorical,
    String problem) {
  boolean isList() {
    return listDefinition > 0;
  }

  /** Whether it is a list of texts or of integers, or else has only nulls to show. */
  boolean canHoldTags() {
    return type.isNull()
        ? problem.isEmpty()
        : isList() && (type.isText() || (type.isWhole() && !type.unit.isUnit()));
  }

  /** Whether each element of its lists is a column, unless they are read as tags. */
  boolean hasElements() {
    return isList() && problem.isEmpty();
  }

  ParquetColumn withType(ValueType other) {
    return new ParquetColumn(name, index, other, definition, listDefinition, categorical, problem);
  }

  Stored stored() {
    return problem.isEmpty() && !type.isNull() ? type.stored() : Stored.WRITTEN;
  }
}
