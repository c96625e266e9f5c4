package org.incnewton.io.internal.parquet;

import org.incnewton.io.internal.table.TableSample.Stored;

/**
 * One stored column: a value in each row, or a list of numbers.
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

  ParquetColumn withType(ValueType other) {
    return new ParquetColumn(name, index, other, definition, listDefinition, categorical, problem);
  }

  Stored stored() {
    return problem.isEmpty() && !type.isNull() ? type.stored() : Stored.WRITTEN;
  }
}
