package org.incnewton.io.internal.numpy;

import java.util.List;
import org.incnewton.internal.data.NumberedNames;
import org.incnewton.io.DataFormat;
import org.incnewton.io.internal.Schema;

/** The columns of a NumPy matrix, with its own names or else numbered from 0. */
public record NpySchema(
    int columns,
    List<String> textLabels,
    boolean hasEvents,
    boolean hasOffsets,
    List<String> names,
    List<String> targets)
    implements Schema {
  public NpySchema(int columns, List<String> textLabels, boolean hasEvents) {
    this(columns, textLabels, hasEvents, false, List.of(), List.of());
  }

  public NpySchema withTextLabels(List<String> labels) {
    return new NpySchema(columns, labels, hasEvents, hasOffsets, names, targets);
  }

  @Override
  public int fileVersion() {
    return hasEvents || hasOffsets ? 3 : 1;
  }

  @Override
  public DataFormat format() {
    return DataFormat.NPY;
  }

  @Override
  public List<String> columnNames() {
    return names.isEmpty() ? new NumberedNames(columns, column -> column) : names;
  }
}
