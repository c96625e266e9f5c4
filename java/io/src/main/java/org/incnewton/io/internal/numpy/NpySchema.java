package org.incnewton.io.internal.numpy;

import java.util.List;
import org.incnewton.internal.data.NumberedNames;
import org.incnewton.io.DataFormat;
import org.incnewton.io.internal.Schema;

/** The columns of a NumPy matrix, named by their positions from 0. */
public record NpySchema(int columns, List<String> textLabels, boolean hasEvents) implements Schema {
  public NpySchema(int columns, List<String> textLabels) {
    this(columns, textLabels, false);
  }

  @Override
  public int fileVersion() {
    return hasEvents ? 3 : 1;
  }

  @Override
  public DataFormat format() {
    return DataFormat.NPY;
  }

  @Override
  public List<String> columnNames() {
    return new NumberedNames(columns, column -> column);
  }
}
