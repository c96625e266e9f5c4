package org.incnewton.internal.cpu.sum;

import org.incnewton.internal.spi.Variable;

/** One component's variable as a sparse row over that variable's unknowns, whatever its kind. */
final class VariableRow {
  final int[] indices;
  final double[] values;
  private final Variable variable;

  VariableRow(Variable variable) {
    this.variable = variable;
    int longest = variable instanceof Variable.Dot dot ? dot.rows().longestRow() : 1;
    indices = new int[longest];
    values = new double[longest];
  }

  /** Fills the arrays, and counts their entries. */
  int read(int component) {
    return variable.read(component, indices, values);
  }
}
